namespace HlsmMlNet;

/// <summary>
/// Top-k metrics: how well lists of <paramref name="Count"/> items, chosen from all items, retrieve the held-out
/// ones. All except the coverage are means over the users.
/// </summary>
/// <param name="Count">The length of a list, k.</param>
/// <param name="Lists">The number of lists evaluated: one for each known user with a test item, in each context.</param>
/// <param name="Recall">The share of a user's test items that are on the list.</param>
/// <param name="Precision">The share of the k places that hold a test item.</param>
/// <param name="Ndcg">
/// Normalised discounted cumulative gain (NDCG): the sum of 1 / log₂(rank + 1) over the test items on the list,
/// divided by that of a perfect list.
/// </param>
/// <param name="MeanAveragePrecision">
/// MAP: the sum of the precisions at the ranks of the test items, divided by the smaller of k and the number of test items.
/// </param>
/// <param name="HitRate">The share of the lists with a test item.</param>
/// <param name="Coverage">The share of the items that are on some list.</param>
public sealed record RecommendationMetrics(
    int Count,
    int Lists,
    double Recall,
    double Precision,
    double Ndcg,
    double MeanAveragePrecision,
    double HitRate,
    double Coverage
)
{
    /// <summary>
    /// The metrics of a baseline that recommends the most popular items that each user has not had. It is null on
    /// that baseline's own result, and for a model that did not keep its edges.
    /// </summary>
    public RecommendationMetrics? MostPopular { get; init; }

    /// <summary>The test rows that were left out or could not be found, with their numbers.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
