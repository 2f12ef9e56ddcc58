using HlsmMlNet.Anomalies;
using HlsmMlNet.Checks;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;
using HlsmMlNet.Recommending;
using HlsmMlNet.Structure;
using HlsmMlNet.Uncertainty;
using HlsmMlNet.Updates;

namespace HlsmMlNet;

/// <summary>A fit in memory, and what <see cref="LatentSpaceModel"/> works out from it. The costly parts are made on first use.</summary>
internal sealed class ModelParts
{
    private readonly Clustering?[] communities = new Clustering?[2];

    public ModelParts(Fitted fit, CellSet? edges, RowPriors? priors = null)
    {
        (Fit, Edges, Known, Priors) = (fit, edges, fit.Known(edges), priors ?? new(fit));
        Predictor = new(fit, edges);
        Ranker = new(Predictor);
        (Recommender, VisitorFoldIn) = (new(fit, Ranker, Known), new(fit, Predictor));
        IntervalFactor = fit.IntervalFactor ?? new(() => IntervalBootstrap.Factor(fit, edges));
        Posterior = LaplacePosterior.Of(fit with { IntervalFactor = IntervalFactor }, Predictor, Known);
    }

    /// <summary>Those of a dynamic network were found by its fit.</summary>
    public IReadOnlyList<ChangePoint> ChangePoints =>
        field ??=
            Fit.Vocabulary.Kind == NetworkKind.Dynamic ? Fit.ChangePoints : TupleChangePoints.Detect(Fit, Known!.Edges);

    public RowJudge RowJudge => field ??= new(Fit, Predictor, Posterior!, Known!.Edges);

    public Fitted Fit { get; }
    public CellSet? Edges { get; }
    public KnownRows? Known { get; }
    public Predictor Predictor { get; }
    public Ranker Ranker { get; }
    public Recommender Recommender { get; }
    public VisitorFoldIn VisitorFoldIn { get; }
    public LaplacePosterior? Posterior { get; }

    public RowPriors Priors { get; }

    public Lazy<double> IntervalFactor { get; }

    public NodePaths Paths => field ??= new(Fit, Predictor.Scorer, Known!.Edges);

    /// <summary>A mode's communities, in the number that was chosen. They are kept, since each comparison of times needs them.</summary>
    public Clustering Communities(int mode, Func<int, int?, Clustering> find) => communities[mode] ??= find(mode, null);
}
