using HlsmMlNet.Model;

namespace HlsmMlNet.Buckets;

/// <summary>The disk space that a fit in buckets needs in its work folder.</summary>
internal static class DiskEstimate
{
    /// <summary>A row in its bin, and then in its block.</summary>
    public const double BytesToSortARow = 16 + 12;

    /// <summary>The most that is added to the blocks, when the state of so many rounds is there already.</summary>
    public static double Bytes(Layout layout, BucketPlan plan, int writtenStates)
    {
        // While a round is written, the one before is reaching the disk, and the one before that is still the checkpoint.
        // In the end there are the last round, its rows in order, and the model.
        const int States = 3;
        double state = sizeof(float) * (layout.Length + (double)layout.Shape.Rows + layout.Shape.Columns),
            sample = state * plan.SampleBuckets / plan.Buckets;

        // The model's edges are sorted through bins, and then written.
        double edges = plan.Edges * (layout.Shape.IsTuple ? 48.0 : 28.0);
        return ((States - writtenStates) * state) + sample + edges;
    }
}
