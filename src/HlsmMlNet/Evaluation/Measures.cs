using HlsmMlNet.Losses;
using Metrics = System.Collections.Generic.Dictionary<string, double>;

namespace HlsmMlNet.Evaluation;

/// <summary>The metrics of scored rows and of ranks, by name.</summary>
internal static class Measures
{
    public const string UnknownIdRows = "unknownIdRows",
        UntestedLayers = "untestedLayers",
        RepeatedRows = "repeatedRows",
        TestEdges = "testEdges",
        RankedEdges = "rankedEdges",
        TestCells = "testCells";

    public static ScoreCurve Curve(IEnumerable<TestedRow> rows) =>
        new(rows.Select(row => (row.Score, row.Observed == 1)));

    public static bool HaveBothLabels(IEnumerable<TestedRow> rows) =>
        rows.DistinctBy(row => row.Observed).Skip(1).Any();

    /// <summary>The log-loss is in nats. A probability that has rounded to certainty counts as the nearest that has not.</summary>
    public static Metrics OfLabels(TestedRow[] rows, ScoreCurve curve) =>
        new()
        {
            ["auc"] = curve.Auc,
            ["averagePrecision"] = curve.AveragePrecision,
            ["logLoss"] = rows.Average(row =>
                -Math.Log(row.Observed == 1 ? Math.Max(row.Expected, 1e-38) : Math.Max(1.0 - row.Expected, 3e-8))
            ),
            ["meanProbability"] = rows.Average(row => (double)row.Expected),
            ["edgeRate"] = rows.Average(row => (double)row.Observed),
            [TestCells] = rows.Length,
        };

    public static Metrics OfValues(TestedRow[] rows, Family family) =>
        new()
        {
            ["rmse"] = Math.Sqrt(rows.Average(row => Math.Pow((double)row.Observed - row.Expected, 2))),
            ["mae"] = rows.Average(row => Math.Abs((double)row.Observed - row.Expected)),
            ["deviance"] =
                2
                * rows.Average(row =>
                    family.HalfDeviance(
                        row.Observed,
                        family == Family.Poisson ? Math.Max(row.Expected, 1e-30) : row.Expected
                    )
                ),
        };

    public static Metrics OfRanks(IReadOnlyList<double> ranks)
    {
        var metrics = new LinkRankingMetrics(ranks.Average(rank => 1 / rank), ranks);
        return new()
        {
            ["mrr"] = metrics.MeanReciprocalRank,
            ["hitsAt1"] = metrics.HitsAt(1),
            ["hitsAt3"] = metrics.HitsAt(3),
            ["hitsAt10"] = metrics.HitsAt(10),
        };
    }

    /// <summary>Adds some more metrics, or only those of the given names, with a word before each name.</summary>
    public static void Add(this Metrics metrics, string prefix, Metrics more, params string[] only)
    {
        foreach (var (name, value) in more.Where(metric => only.Length == 0 || only.Contains(metric.Key)))
            metrics[prefix == "" ? name : $"{prefix}{char.ToUpperInvariant(name[0])}{name[1..]}"] = value;
    }

    public static void Add(this Metrics metrics, string prefix, ScoreCurve curve) =>
        metrics.Add(prefix, new Metrics { ["auc"] = curve.Auc, ["averagePrecision"] = curve.AveragePrecision });
}
