using HlsmMlNet.FullBatch;
using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Training;

namespace HlsmMlNet.Selection;

/// <summary>How held-out edges rank.</summary>
/// <param name="TypicalRank">
/// (mean of 1/√rank)⁻². Like the MRR it weighs the top ranks most, but it is less noisy and still responds to low-ranked edges. Lower is better.
/// </param>
/// <param name="MeanReciprocalRank">The mean reciprocal rank (MRR), which is reported because it is the standard metric.</param>
internal readonly record struct RankingMetrics(double TypicalRank, double MeanReciprocalRank)
{
    /// <summary>The metrics of some ranks, each of which counts by its weight.</summary>
    public static RankingMetrics Of(float[] ranks, float[] weights)
    {
        double Mean(Func<double, double> of) =>
            ranks.Zip(weights, (rank, weight) => weight * of(rank)).Sum() / weights.Sum();
        return new(Math.Pow(Mean(rank => 1 / Math.Sqrt(rank)), -2), Mean(rank => 1 / rank));
    }
}

/// <summary>Edges to train on by minibatches, and others on which the fit is evaluated. Costs are in the units of <see cref="Workload"/>.</summary>
internal interface IValidationSplit
{
    /// <summary>The edges of the whole network.</summary>
    int Edges { get; }

    /// <summary>The most epochs of the last fit, unless the user gives them.</summary>
    int UsualEpochs { get; }

    /// <summary>The typical rank that guessing gets.</summary>
    double ChanceRank { get; }

    IMinibatchObjective Objective(Setting setting);

    RankingMetrics Evaluate(Parameters fit);

    double EpochCost(Ranks ranks);

    double EvaluationCost(Ranks ranks);

    bool FitsInMemory(Ranks ranks);
}
