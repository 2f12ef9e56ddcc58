using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;
using HlsmMlNet.Recommending;
using HlsmMlNet.Uncertainty;
using HlsmMlNet.Updates;

namespace HlsmMlNet;

/// <summary>A fit in memory, and what <see cref="LatentSpaceModel"/> works out from it. The costly parts are made on first use.</summary>
internal sealed class ModelParts
{
    public ModelParts(Fitted fit, CellSet? edges, RowPriors? priors = null)
    {
        Priors = priors ?? new(fit);
        (Fit, Edges, Predictor) = (fit, edges, new(fit, edges));
        var fibers = new FiberScorer(fit, Predictor);
        (Ranker, FilteredRanking) = (new(fit, Predictor, fibers), new(fit.Vocabulary, Predictor, fibers));
        (Recommender, VisitorFoldIn) = (new(fit, Predictor, edges), new(fit, Predictor));
        Posterior = fit.Exposures is null ? null : new(fit, Predictor);
    }

    public Fitted Fit { get; }

    public CellSet? Edges { get; }

    public Predictor Predictor { get; }

    public Ranker Ranker { get; }

    public FilteredRanking FilteredRanking { get; }

    public Recommender Recommender { get; }

    public VisitorFoldIn VisitorFoldIn { get; }

    public LaplacePosterior? Posterior { get; }

    public RowPriors Priors { get; }
}
