using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Objectives;

namespace HlsmMlNet.Analysis;

/// <summary>The baseline that knows how busy each id is, and nothing of who links to whom.</summary>
internal static class DegreeModel
{
    public static Fitted Of(Fitted fit, CellSet edges)
    {
        Shape shape = fit.Vocabulary.Shape;
        var parameters = new Parameters(new Layout(shape, new Ranks(1, 1, 1, Pairwise: 0)));
        new Margins(Network.Complete(shape, edges), fit.Family).SetOffsets(parameters);
        FitSummary summary = new()
        {
            Network = fit.Summary.Network,
            Rank = (1, 1, 1),
            PairwiseRank = 0,
            Objectives = [double.NaN],
            Decay = fit.Summary.Decay,
            Seed = fit.Summary.Seed,
        };
        return fit with { Parameters = parameters, Calibration = Calibration.None, Stacks = null, Summary = summary };
    }
}
