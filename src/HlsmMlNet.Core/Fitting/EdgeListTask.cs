using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Selection;
using HlsmMlNet.Training;

namespace HlsmMlNet.Fitting;

/// <summary>Whole hyperedges or tuples, for the minibatch trainer.</summary>
internal sealed class EdgeListTask : IMinibatchTask
{
    private readonly FitPlan plan;
    private readonly Vocabulary vocabulary;
    private readonly EdgeLists lists;
    private readonly DistinctColumns[] distinct;
    private readonly RowWeights[]? priors;
    private readonly EdgeListCalibrator calibrator;

    // The structure of a graph with all its layers and times pooled, where a fit would have too few steps to find it.
    private readonly Lazy<Matrix?> pooled;

    public EdgeListTask(FitPlan plan)
    {
        (this.plan, vocabulary) = (plan, plan.Data.Vocabulary);
        lists = plan.Data.Lists! with { Edges = plan.Scale.Apply(plan.Data.Lists!.Edges) };
        MemoryEstimate.Require(LayoutOf(plan.Space.First.Ranks), lists.Edges);
        distinct = vocabulary.Shape.IsTuple ? DistinctColumns.Of(lists.Edges, vocabulary.Shape) : [];
        priors = plan.AttributeFeatures.Any(own => own is not null)
            ? [.. vocabulary.Shape.AllModes.Select(Prior)]
            : null;
        calibrator = new EdgeListCalibrator(plan, lists, distinct);
        pooled = new(() =>
            vocabulary.Kind == NetworkKind.DynamicMultilayer && plan is { Earlier: null, Start: not StartMethod.Random }
                ? Diffused()
                : null
        );
    }

    /// <summary>What held-out edges or an earlier fit told, once they have.</summary>
    public EdgeListCalibration? Learned { get; set; }

    public IValidationSplit Split => Validation;

    public MinibatchMoves Moves => new EdgeListMoves(plan.Space, vocabulary.Shape);

    public int UsualEpochs => EdgeListCosts.Epochs(lists.Edges);

    public bool HasEdgesToPutBack => plan.Earlier is null && !Validation.IsWhole;

    private EdgeListSplit Validation =>
        field ??= new(
            vocabulary,
            lists.Edges,
            plan.Validation?.Lists is { } given ? plan.Scale.Apply(given.Edges) : null,
            Objective,
            calibrator.RawScorer,
            plan.Workers,
            plan.Seed
        );

    public IMinibatchObjective WholeObjective(Setting setting) =>
        Objective(EdgeListCosts.Sampler(vocabulary, lists.Edges, plan.Seed), setting);

    public Parameters FreshStart(Ranks ranks) =>
        EdgeListStart.Fresh(LayoutOf(ranks), pooled.Value, plan.Workers, plan.Seed);

    public Parameters CarryOver(Fitted earlier, Ranks ranks)
    {
        Parameters carried = WarmStart.Reindex(earlier.Parameters, earlier.Vocabulary, vocabulary);
        Learned = calibrator.Implied(earlier, carried);
        return ranks == carried.Layout.Ranks ? carried : Resized(carried, ranks);
    }

    public void LearnFromHeldOut(Parameters fit) => Learned = calibrator.Learn(fit, Validation);

    public Choice Calibrate(Choice choice, Parameters fit)
    {
        var (line, terms, spread) = calibrator.Apply(Learned ?? calibrator.Learn(fit, Validation), fit);
        return choice with { Calibration = line, EdgeListTerms = terms, Spread = spread };
    }

    /// <summary>The leading coordinates of a fit, in a fresh start of another rank.</summary>
    private Parameters Resized(Parameters old, Ranks ranks)
    {
        Parameters start = FreshStart(ranks);
        int halves = vocabulary.Shape.IsTuple ? 2 : 1;
        foreach (int mode in vocabulary.Shape.AllModes)
        {
            old.Offset(mode).CopyTo(start.Offset(mode));
            Matrix from = EdgeListStart.Positions(old, vocabulary.Shape.IdMode(mode)),
                to = EdgeListStart.Positions(start, vocabulary.Shape.IdMode(mode));
            int kept = Math.Min(from.Columns, to.Columns) / halves;
            for (int half = 0; half < halves; half++)
                from.ColumnRange(half * from.Columns / halves, kept)
                    .CopyTo(to.ColumnRange(half * to.Columns / halves, kept));
        }

        return start;
    }

    private Matrix? Diffused()
    {
        EdgeList edges = Validation.Training;
        int[] Ends(int place) => [.. Enumerable.Range(0, edges.Count).Select(edge => edges[edge][place])];
        var graph = new PooledEdges(vocabulary.Shape, Ends(0), Ends(1), plan.Workers);
        int epochs = Math.Min(plan.Iterations ?? UsualEpochs, UsualEpochs);
        return Diffusion.Run(LayoutOf(plan.Space.First.Ranks), graph, epochs, plan.Workers, plan.Seed)?[0];
    }

    private Layout LayoutOf(Ranks ranks) => new(vocabulary.Shape, ranks);

    private EdgeListObjective Objective(EdgeListSampler sampler, Setting setting) =>
        EdgeListObjective.For(sampler, LayoutOf(setting.Ranks), setting.Penalty, priors, distinct);

    /// <summary>An id pays the penalty for each of its edges.</summary>
    private RowWeights Prior(int mode)
    {
        Shape shape = vocabulary.Shape;
        double[] degrees = lists.Edges.Degrees(shape.Size(mode), place =>
            shape.IdMode(shape.ModeAt(place)) == shape.IdMode(mode)
        );
        return new(
            Array.ConvertAll(degrees, degree => degree + 0.5),
            plan.AttributeFeatures[shape.IdMode(mode)]?.Points
        );
    }
}
