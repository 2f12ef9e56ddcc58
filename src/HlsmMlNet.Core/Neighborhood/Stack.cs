using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;

namespace HlsmMlNet.Neighborhood;

/// <summary>
/// Stacking weights, which combine the latent score and the features into one score. Their layout is part of the model's format.
/// </summary>
/// <param name="Features">The features that count.</param>
/// <param name="Weights">The weight of the latent score, a constant, and then the weights of each feature's terms.</param>
/// <param name="ByLayer">The same for the layers that have weights of their own, by id.</param>
internal sealed record Stack(
    [property: JsonPropertyName("Clues")] NeighborhoodFeature[] Features,
    float[] Weights,
    Dictionary<string, float[]> ByLayer
)
{
    public const int Latent = 0,
        Constant = 1,
        FirstTerm = 2;

    /// <summary>The power of the damped paths, if the features have them.</summary>
    public double? Damping { get; init; }

    public static int Width(NeighborhoodFeature[] features) =>
        FirstTerm + (NeighborhoodFeatures.TermsEach * features.Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Score(float[] weights, float latent, ReadOnlySpan<float> counts)
    {
        float score = (weights[Latent] * latent) + weights[Constant];
        for (int place = 0; place < Features.Length; place++)
            score += Contribution(weights, place, counts);
        return score;
    }

    /// <summary>Adds the <see cref="Contribution"/> of one feature to many scores.</summary>
    public void AddContributions(float[] weights, int place, ReadOnlySpan<float> counts, Span<float> scores) =>
        NeighborhoodFeatures.AddTerms(
            Features[place],
            weights[FirstTerm + (2 * place)],
            weights[FirstTerm + (2 * place) + 1],
            counts,
            scores
        );

    /// <summary>What the feature at a place of <see cref="Features"/> adds to the score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Contribution(float[] weights, int place, ReadOnlySpan<float> counts)
    {
        var (grade, step) = NeighborhoodFeatures.Terms(Features[place], counts[(int)Features[place]]);
        return (weights[FirstTerm + (2 * place)] * grade) + (weights[FirstTerm + (2 * place) + 1] * step);
    }
}

/// <summary>A model's weights for the layers that it was fitted to, and for later times.</summary>
internal sealed record Stacks(Stack Within, Stack? Ahead);
