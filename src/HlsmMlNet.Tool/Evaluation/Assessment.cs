using HlsmMlNet.Tool.Files;

namespace HlsmMlNet.Tool.Evaluation;

/// <summary>What hlsm evaluate prints: the metrics of single rows, those of users' lists, or both.</summary>
internal sealed record Assessment(ModelEvaluation? Rows, RecommendationMetrics? Lists = null)
{
    public const int UsualListLength = 20;

    public Dictionary<string, double> Overall()
    {
        Dictionary<string, double> metrics = Rows is null ? [] : new(Rows.Metrics);
        if (Lists is null)
            return metrics;
        foreach (var (key, _, of) in ListMeasures.All)
            metrics[$"{key}At{Lists.Count}"] = of(Lists);
        foreach (var (key, _, of) in ListMeasures.All)
            metrics[$"popular{char.ToUpperInvariant(key[0])}{key[1..]}At{Lists.Count}"] = of(Lists.MostPopular!);
        metrics["testLists"] = Lists.Lists;
        return metrics;
    }

    public static void Print(IReadOnlyDictionary<string, double> metrics, TextWriter output) =>
        Csv.Write(
            output,
            ["metric", "value"],
            metrics.Select(metric => new object[] { metric.Key, Math.Round(metric.Value, 6) })
        );

    public void Print(bool byLayer, bool asJson, TextWriter output)
    {
        var layers = byLayer
            ? new SortedDictionary<string, IReadOnlyDictionary<string, double>>(
                Rows!.ByLayer.ToDictionary(),
                StringComparer.Ordinal
            )
            : null;
        if (asJson)
        {
            Dictionary<string, object> all = Overall()
                .ToDictionary(metric => metric.Key, object (metric) => metric.Value);
            if (layers is not null)
                all["layers"] = layers;
            Json.Write(output, all);
        }
        else if (layers is null)
        {
            Print(Overall(), output);
        }
        else
        {
            // No layer has the empty id, so it can stand for all of them together.
            layers[""] = Overall();
            Csv.Write(
                output,
                ["layer", "metric", "value"],
                from layer in layers
                from metric in layer.Value
                select new object[] { layer.Key, metric.Key, Math.Round(metric.Value, 6) }
            );
        }
    }

    /// <summary>Says what could not be used or tested.</summary>
    public void Tell(Terminal terminal)
    {
        foreach (string warning in Rows?.Warnings ?? [])
            terminal.Warn(warning);
        foreach (string note in (string[])[.. Lists?.Warnings ?? [], .. Rows?.Notes ?? []])
            terminal.Say(note);
    }
}
