using HlsmMlNet.Fitting;
using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Selection;
using static System.FormattableString;

namespace HlsmMlNet.Buckets;

/// <summary>
/// Makes the <see cref="BucketPlan"/> of a fit in buckets. Hyperparameters that the options leave open are chosen
/// by an in-memory fit to a sample of the nodes.
/// </summary>
internal sealed class BucketPlanner(
    SpooledNetwork network,
    BucketGrid grid,
    WorkFiles files,
    LatentSpaceOptions options,
    int seed
)
{
    private const int MostSearchedEdges = 1_000_000,
        MostSlices = 10_000_000;

    // With fewer edges than this for each node, a sample shows less structure than the whole has.
    private const double FewestEdgesPerNode = 1.5;

    // A count this many times the mean would outweigh all other edges of its nodes.
    private const double WildCount = 1000;

    public static BucketGrid GridOf(SpooledNetwork network, int buckets)
    {
        var (vocabulary, shape) = (network.Vocabulary, network.Vocabulary.Shape);
        int side = shape.Rows <= shape.Columns ? 0 : 1;
        OptionChecks.Require(
            2 * buckets <= shape.Size(side),
            $"{Option.Buckets} is {buckets}, but each needs two {vocabulary.Noun(side)}s, and there are {shape.Size(side):N0}. Use fewer."
        );
        OptionChecks.Require(
            !shape.IsTuple || (long)shape.Slices * shape.Size(3) <= MostSlices,
            $"{Option.Buckets} takes up to {MostSlices:N0} pairs of a layer and a time, and there are more. Group the times with a {Option.TimeBin} such as a week."
        );
        return new(shape, buckets);
    }

    public BucketPlan Plan(Tallies tallies, int sampleBuckets)
    {
        int edges = CountEdges(tallies);
        ValueScale scale = network.Summary.Values is null
            ? ValueScale.None
            : new(0, tallies.Total / edges) { IsWhole = tallies.AreWhole };
        bool isGiven = options is { Rank: not null, Penalty: not null };
        Window searched = Window.OfFirst(grid, isGiven ? sampleBuckets : MostSearchable(tallies, sampleBuckets));
        FitPlan samplePlan = PlanOf(searched);
        Choice choice = Fitter.Select(samplePlan);

        // An edge of four ids costs as much as two edges of two ids.
        int usualEpochs = MinibatchCosts.EpochsOfAdagrad(
            (int)Math.Min(grid.Shape.IsTuple ? 2L * edges : edges, int.MaxValue)
        );
        return new()
        {
            Version = BucketPlan.EngineVersion,
            Shape = StoredShape.Of(grid.Shape),
            Buckets = grid.Count,
            SampleBuckets = sampleBuckets,
            Edges = edges,
            Setting = choice.Setting,
            Path = [.. choice.Path],
            PenaltyScale = tallies.PenaltyScale(samplePlan.Family, scale),
            ValueScale = scale,
            Epochs = options.MaximumIterations ?? usualEpochs,
            Seed = seed,
            Warnings = [.. Warnings(tallies, scale, isGiven ? null : searched)],
        };
    }

    private int CountEdges(Tallies tallies)
    {
        if (tallies.Edges == 0)
            throw NetworkBuilder.NoneLeft();
        long most = grid.Shape.IsTuple && options.KeepEdges ? Array.MaxLength / grid.Shape.Order : Array.MaxLength;
        OptionChecks.Require(
            tallies.Edges >= Planner.FewestForMinibatches,
            $"{Option.Buckets} needs at least {Planner.FewestForMinibatches:N0} edges, and there are {tallies.Edges:N0}. Fit them in memory."
        );
        OptionChecks.Require(
            tallies.Edges <= most,
            $"A model of this kind has at most {most:N0} edges, and there are {tallies.Edges:N0}."
        );
        return (int)tallies.Edges;
    }

    /// <summary>The most buckets whose edges are quick to search on, and at least a pair.</summary>
    private int MostSearchable(Tallies tallies, int least)
    {
        int buckets = Math.Max(least, grid.IsOneSet ? Math.Min(2, grid.Count) : 1);
        while (buckets < grid.Count && tallies.EdgesIn(Window.OfFirst(grid, buckets + 1)) <= MostSearchedEdges)
            buckets++;
        return buckets;
    }

    private FitPlan PlanOf(Window window) =>
        Planner.Afresh(
            EdgeBlock.Read(files, window).Named(window, network.Vocabulary, network.Summary),
            options with
            {
                KeepOutliers = true,
            },
            seed
        );

    private IEnumerable<string> Warnings(Tallies tallies, ValueScale scale, Window? searched)
    {
        const int CellsPerEdgeIfSparse = 500;
        if (!grid.Shape.IsTuple && tallies.ObservedCells < CellsPerEdgeIfSparse * tallies.Edges)
            yield return $"{Option.Buckets} fits by minibatches, and this network is dense enough for the likelihood, which a fit in memory would use and which is usually more accurate.";
        if (
            searched is not null
            && searched.Shape.Rows < grid.Shape.Rows
            && tallies.EdgesIn(searched) < FewestEdgesPerNode * searched.Shape.Rows
        )
            yield return Invariant(
                $"The settings were chosen on a sample of {searched.Shape.Rows:N0} nodes with only {tallies.EdgesIn(searched):N0} edges, which says little. Give {Option.Rank} and {Option.Penalty} yourself, or use fewer buckets."
            );
        if (tallies.LargestCount > WildCount * scale.Unit && !options.KeepOutliers)
            yield return Invariant(
                $"The largest count is {tallies.LargestCount:N0}, where the mean is {scale.Unit:G3}, and a fit in buckets screens no outliers. Cap such counts, or give {Option.KeepOutliers} to fit them as they are."
            );
    }
}
