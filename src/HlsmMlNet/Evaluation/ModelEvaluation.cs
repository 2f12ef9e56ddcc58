using HlsmMlNet.Evaluation;
using static System.FormattableString;
using Metrics = System.Collections.Generic.IReadOnlyDictionary<string, double>;

namespace HlsmMlNet;

/// <summary>A test row with the model's prediction.</summary>
/// <param name="Ids">An id for each column, or a hyperedge's members.</param>
/// <param name="Observed">Its value, or 1 for an edge and 0 for a non-edge.</param>
/// <param name="Score">Its score.</param>
/// <param name="Expected">Its expected value, or the probability of an edge.</param>
public readonly record struct TestedRow(IReadOnlyList<string> Ids, float Observed, float Score, float Expected);

/// <summary>How well a model predicts some test rows, beside baselines. It comes from <see cref="LatentSpaceTransformer.Evaluate"/>.</summary>
public sealed class ModelEvaluation
{
    private readonly Lazy<IReadOnlyDictionary<string, Metrics>> byLayer;

    internal ModelEvaluation(Metrics metrics, Func<IReadOnlyDictionary<string, Metrics>> byLayer) =>
        (Metrics, this.byLayer) = (metrics, new(byLayer));

    /// <summary>
    /// The metrics under the names that hlsm evaluate prints: auc and averagePrecision for labelled rows, rmse and mae for values, and mrr and
    /// hitsAt10 for edges alone. Those of the baseline begin with degrees or offsets.
    /// </summary>
    public Metrics Metrics { get; }

    /// <summary>The main metrics of each layer or time that has the rows to measure them.</summary>
    public IReadOnlyDictionary<string, Metrics> ByLayer => byLayer.Value;

    /// <summary>The scored rows. Empty if the rows were ranked, and for the mean of several runs.</summary>
    public IReadOnlyList<TestedRow> Rows { get; internal init; } = [];

    /// <summary>The ROC and precision-recall curves, if the rows have labels.</summary>
    public ScoreCurve? Curve { get; internal init; }

    /// <summary>The top-k metrics of a forecast, if they were asked for.</summary>
    public RecommendationMetrics? Lists { get; internal set; }

    /// <summary>Why the metrics may mislead, such as test rows that the model was fitted to, with the remedy.</summary>
    public IReadOnlyList<string> Warnings { get; internal set; } = [];

    /// <summary>Notes on what the test does not cover: unknown ids, repeated rows and untested layers.</summary>
    public IReadOnlyList<string> Notes => [.. Untested()];

    /// <summary>
    /// The mean of several runs, with the standard deviation of their AUC or RMSE. Each layer's mean is over the runs that could measure it.
    /// </summary>
    public static ModelEvaluation Mean(IReadOnlyCollection<ModelEvaluation> runs)
    {
        Fitting.OptionChecks.Within("The number of runs", runs.Count, 1);
        Dictionary<string, double> mean = MeanOf(runs.Select(run => run.Metrics));
        if (
            runs.Count > 1
            && Array.Find(["auc", "rmse", "mrr"], name => runs.All(run => run.Metrics.ContainsKey(name))) is { } main
        )
            mean[$"{main}Deviation"] = Math.Sqrt(
                runs.Sum(run => Math.Pow(run.Metrics[main] - mean[main], 2)) / (runs.Count - 1)
            );
        Dictionary<string, Metrics> layers = runs.SelectMany(run => run.ByLayer)
            .GroupBy(layer => layer.Key, layer => layer.Value)
            .ToDictionary(layer => layer.Key, Metrics (layer) => MeanOf(layer));
        return new(mean, () => layers) { Warnings = [.. runs.SelectMany(run => run.Warnings).Distinct()] };
    }

    /// <summary>A line for each metric, and then any warnings.</summary>
    public override string ToString() =>
        string.Join(
            '\n',
            [.. Metrics.Select(metric => Invariant($"{metric.Key}: {metric.Value:0.####}")), .. Warnings]
        );

    private static Dictionary<string, double> MeanOf(IEnumerable<Metrics> runs) =>
        runs.SelectMany(run => run)
            .GroupBy(metric => metric.Key, metric => metric.Value)
            .ToDictionary(metric => metric.Key, metric => metric.Average());

    private IEnumerable<string> Untested()
    {
        if (Metrics.GetValueOrDefault(Measures.UnknownIdRows) is > 0 and var rows)
            yield return Invariant(
                $"{rows:#,0.#} test rows have an id that had no edge in the fit. They count in the metrics."
            );
        if (Metrics.TryGetValue(Measures.RepeatedRows, out double repeated))
            yield return Invariant($"{repeated:N0} test rows repeat an earlier one's cell. Each cell is ranked once.");
        if (Metrics.TryGetValue(Measures.RankedEdges, out double ranked))
            yield return Invariant(
                $"The MRR and the hits are of {ranked:N0} of the {Metrics[Measures.TestEdges]:N0} test hyperedges. Test rows without labels are ranked in full."
            );
        if (Metrics.GetValueOrDefault(Measures.UntestedLayers) is > 0 and var layers)
            yield return Invariant(
                $"{layers:#,0.#} layers or times got no test edge, so the metrics say little about them."
            );
    }
}
