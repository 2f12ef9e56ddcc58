using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Checks;

/// <summary>Fits a model's own setting to other rows over the same cells, such as a network drawn from it.</summary>
internal static class Refits
{
    // A refit only has to be as good as a statistic of its draws can tell.
    private const int Iterations = 150;
    private const double Tolerance = 1e-4;

    public static Fitted Like(Fitted fit, CellSet? edges, IRowSet rows, int seed)
    {
        var options = new LatentSpaceOptions
        {
            Link = fit.Link,
            LinkScale = fit.LinkScale,
            Plain = fit.Parameters.Layout.Ranks.Plain,
            Neighborhood = fit.Stacks is not null,
            SampleNonEdges = fit.EdgeListTerms is null ? fit.Summary.SampledNonEdges : null,
            KeepOutliers = true,
            Threads = fit.Threads,
        };
        NamedNetwork data = NetworkOf(fit, edges, rows);
        FitPlan plan = Planner.Like(Planner.Afresh(data, options, seed), fit) with
        {
            AttributeFeatures = fit.AttributeFeatures,
        };
        bool needsHeldOut = fit.Calibration != Calibration.None || fit.Values is not null || options.Neighborhood;
        if (!plan.Sampled)
            plan = plan with
            {
                Iterations = Iterations,
                Tolerance = Tolerance,
                Search = needsHeldOut ? plan.Search : Search.None,
            };
        return Fitter.Run(plan).Fit with
        {
            Unobserved = fit.Unobserved,
            ListedNonEdges = fit.ListedNonEdges is null ? null : data.ListedNonEdges(),
            KnownLists = data.Lists,
        };
    }

    /// <summary>The network that has some rows as its edges, and observes the cells that a fit did.</summary>
    public static NamedNetwork NetworkOf(Fitted fit, CellSet? edges, IRowSet rows)
    {
        NetworkSummary summary = fit.Summary.Network with { Edges = rows.Count };
        IRowSet? listed = NetworkSampler.ListedCells(fit, edges);
        if (rows is EdgeList list)
            return NamedNetwork.Of(
                fit.Vocabulary,
                new(list, (listed as EdgeList)?.Except(list) ?? EdgeList.Empty, EdgeList.Empty),
                summary
            );
        var (shape, cells) = (fit.Vocabulary.Shape, ((CellRows)rows).Cells);
        return new(
            fit.Vocabulary,
            listed is CellRows all
                ? Network.Listed(shape, cells, all.Cells.Except(cells))
                : Network.Complete(shape, cells, fit.Unobserved),
            summary
        );
    }

    /// <summary>What a model keeps of some rows beside its fit.</summary>
    public static CellSet CellsOf(IRowSet rows, Shape shape) =>
        (rows as CellRows)?.Cells ?? CellSet.Empty(shape.Slices);
}
