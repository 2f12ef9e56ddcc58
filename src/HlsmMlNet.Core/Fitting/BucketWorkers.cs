namespace HlsmMlNet;

/// <summary>Other processes that train the pairs of buckets of a fit. The package HlsmMlNet.Cluster implements this class.</summary>
public abstract class BucketWorkers
{
    private protected BucketWorkers() { }

    /// <summary>Returns when each of a round's pairs has been trained at least once.</summary>
    /// <param name="pairs">They share no bucket. The larger ones come first.</param>
    /// <param name="trainHere">Trains a pair in this process.</param>
    /// <param name="cancellation">Stops the round.</param>
    internal abstract void Train(
        IReadOnlyList<PairTask> pairs,
        Action<PairTask> trainHere,
        CancellationToken cancellation
    );
}

/// <summary>One pair of buckets in one round of a fit. With the work folder, it is all that a worker needs.</summary>
internal readonly record struct PairTask(Guid Fit, int Round, int Pair);
