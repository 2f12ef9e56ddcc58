using System.Runtime.CompilerServices;

namespace HlsmMlNet.Minibatch;

/// <summary>
/// The logQ correction of sampled softmax (Bengio and Senécal 2008): minus the log of an id's probability of
/// being in a batch. Adding it to the id's score corrects for the ids that were not sampled. An id is absent with
/// chance e^−x, where each of its edges and each of its entries in the unigram table adds to the rate x.
/// </summary>
internal static class LogQCorrection
{
    // A batch that has all edges would give an infinite rate.
    private const double MostRate = 30;

    /// <summary>What one edge adds to an id's rate, where a batch has this share of the edges.</summary>
    public static double RateOfAnEdge(double batchShare) => Math.Min(-Math.Log(1 - batchShare), MostRate);

    /// <summary>Turns rates into corrections, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FromRates(Span<float> rates)
    {
        // 1 / (1 − e^−x) is 1/x + 1/2 where single precision cannot take the difference.
        foreach (ref float x in rates)
            x = MathF.Log(x < 0.1f ? (1 / x) + 0.5f : 1 / (1 - MathF.Exp(-x)));
    }
}
