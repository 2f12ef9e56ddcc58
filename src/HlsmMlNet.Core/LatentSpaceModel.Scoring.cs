using System.Runtime.CompilerServices;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;
using HlsmMlNet.Uncertainty;
using MathNet.Numerics.Distributions;

namespace HlsmMlNet;

// Scores, intervals and explanations of single rows.
public sealed partial class LatentSpaceModel
{
    /// <summary>
    /// The score of a row: the log-odds of an edge, or the expected value. An unknown id scores as the average member of its column, and a
    /// time after the last is forecast.
    /// </summary>
    /// <param name="ids">An id for each column of the fit, or the members of a hyperedge in any order.</param>
    public float Score(params IReadOnlyList<string> ids) =>
        Predictor.Output(Predictor.Score(Vocabulary.Find(Row(ids))));

    /// <summary>The probability of an edge at a score.</summary>
    public float Probability(float score)
    {
        if (Values is not null)
            Require(ModelFeature.Probability);
        return Predictor.Probability(score);
    }

    /// <summary>
    /// The prediction interval: the range in which a value falls with probability <paramref name="level"/>, given its score.
    /// Its width is estimated on held-out cells. Integer counts get the integer bounds whose coverage is nearest to the level.
    /// </summary>
    public (float Lower, float Upper) Interval(float score, double level = 0.9)
    {
        Require(ModelFeature.Interval);
        OptionChecks.Within("The level", level, 0.01, 0.9999);
        var (lower, upper) = new Intervals(Fit).Around(score, level);
        return ((float)lower, (float)upper);
    }

    /// <summary>
    /// The confidence interval of a row's score, by a Laplace approximation: it holds the true score with probability <paramref name="level"/>.
    /// It measures how well the data determine the score. For the range in which a single value falls, use <see cref="Interval"/>.
    /// </summary>
    [OverloadResolutionPriority(-1)]
    public (float Lower, float Upper) Confidence(IReadOnlyList<string> ids, double level = 0.9) =>
        RequirePosterior().Interval(Vocabulary.Find(Row(ids)), Reach(level));

    /// <summary>
    /// Splits a row's score into additive parts: its ids' offsets (degree effects), their positions, and any
    /// neighbourhood terms that are not zero. For counts, the parts add up to the log of the score.
    /// </summary>
    [OverloadResolutionPriority(-1)]
    public IReadOnlyList<ScorePart> Explain(params IReadOnlyList<string> ids)
    {
        string[] row = Row(ids);
        OptionChecks.Within("The number of distinct members", row.Length, 2, IsOfCells ? 3 : int.MaxValue);
        return new Explainer(Vocabulary, Predictor).Explain(row, namesRoles: IsOfCells);
    }

    /// <summary>Whether a row is among the model's edges. Its score then says nothing of how well the model predicts.</summary>
    public bool HasRow(params IReadOnlyList<string> ids) => Known.HasEdge(Vocabulary.Find(Row(ids)));

    /// <summary>The standard errors that an interval of a level has on each side.</summary>
    internal static double Reach(double level)
    {
        OptionChecks.Within("The level", level, 0.01, 0.9999);
        return Normal.InvCDF(0, 1, (1 + level) / 2);
    }

    internal LaplacePosterior RequirePosterior()
    {
        Require(ModelFeature.Confidence);
        return Posterior!;
    }
}
