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
        priors = AttributePlanning.Priors(plan, lists.Edges);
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
        return ranks == carried.Layout.Ranks ? carried : EdgeListStart.Resized(carried, FreshStart(ranks));
    }

    public void LearnFromHeldOut(Parameters fit) => Learned = calibrator.Learn(fit, Validation);

    public Choice Calibrate(Choice choice, Parameters fit)
    {
        var (line, terms, spread) = calibrator.Apply(Learned ?? calibrator.Learn(fit, Validation), fit);
        return choice with { Calibration = line, EdgeListTerms = terms, Spread = spread };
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
}
