namespace HlsmMlNet;

/// <summary>The metrics of users' lists, as the report and hlsm evaluate name them.</summary>
internal static class ListMeasures
{
    public static (string Key, string Title, Func<RecommendationMetrics, double> Of)[] All { get; } =
    [
        ("recall", "Recall", metrics => metrics.Recall),
        ("precision", "Precision", metrics => metrics.Precision),
        ("ndcg", "NDCG", metrics => metrics.Ndcg),
        ("map", "MAP", metrics => metrics.MeanAveragePrecision),
        ("hitRate", "Hit rate", metrics => metrics.HitRate),
        ("coverage", "Coverage", metrics => metrics.Coverage),
    ];
}
