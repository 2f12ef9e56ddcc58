using Microsoft.ML;
using Metrics = System.Collections.Generic.Dictionary<string, double>;

namespace HlsmMlNet.Tool.Evaluation;

/// <summary>The top-k metrics of users' lists, under their printed names.</summary>
internal static class ListAssessment
{
    public const int UsualCount = 20;

    public static (string Key, string Title, Func<RecommendationMetrics, double> Of)[] Measures { get; } =
    [
        ("recall", "Recall", metrics => metrics.Recall),
        ("precision", "Precision", metrics => metrics.Precision),
        ("ndcg", "NDCG", metrics => metrics.Ndcg),
        ("map", "MAP", metrics => metrics.MeanAveragePrecision),
        ("hitRate", "Hit rate", metrics => metrics.HitRate),
        ("coverage", "Coverage", metrics => metrics.Coverage),
    ];

    /// <summary>Grades the lists, and says what could not be used.</summary>
    public static RecommendationMetrics Grade(
        LatentSpaceTransformer scorer,
        IDataView test,
        int count,
        Terminal terminal
    )
    {
        RecommendationMetrics lists = scorer.EvaluateRecommendations(test, count);
        foreach (string warning in lists.Warnings)
            terminal.Say(warning);
        return lists;
    }

    /// <summary>An assessment with the metrics of lists after its own.</summary>
    public static Assessment With(this Assessment other, RecommendationMetrics lists)
    {
        Metrics metrics = new(other.Overall);
        foreach (var (key, _, of) in Measures)
            metrics[$"{key}At{lists.Count}"] = of(lists);
        foreach (var (key, _, of) in Measures)
            metrics[Assessment.Prefixed("popular", $"{key}At{lists.Count}")] = of(lists.MostPopular!);
        metrics["testLists"] = lists.Lists;
        return other with { Overall = metrics };
    }
}
