using HlsmMlNet.Columns;
using HlsmMlNet.Networks;
using Microsoft.ML;
using Microsoft.ML.Data;
using static System.FormattableString;
using Metrics = System.Collections.Generic.Dictionary<string, double>;

namespace HlsmMlNet.Evaluation;

/// <summary>Measures one model on test rows, beside the baseline of degrees alone, and checks that it has not seen them.</summary>
internal sealed class Evaluator(LatentSpaceTransformer scorer)
{
    // Each member of a set is ranked against all nodes, and this many sets already give the MRR to about 0.01.
    private const int MostRankedSets = 2000;

    private readonly LatentSpaceModel model = scorer.Model;
    private readonly LatentSpaceModel? baseline = scorer.Model.KeepsEdges ? scorer.Model.Details.DegreesAlone() : null;
    private readonly Coverage coverage = new(scorer.Model);

    public ModelEvaluation Evaluate(IDataView test, IEnumerable<IDataView> otherKnown)
    {
        if (Labels.Find(test.Schema, scorer.Columns) is null && model.Values is null)
            return OfEdges(test, otherKnown);
        ModelEvaluation result = OfScored(Scored(test));
        if (otherKnown.Any())
            result.Warnings =
            [
                .. result.Warnings,
                $"{Option.OtherKnown} is not used: it filters ranks, and test rows with labels or values are scored, not ranked.",
            ];
        return result;
    }

    /// <summary>The rows that have a label or a value, with their scores.</summary>
    public TestedRow[] Scored(IDataView test)
    {
        if (Labels.Find(test.Schema, scorer.Columns) is null)
            throw new InvalidDataException(
                model.Values is null
                    ? "The test rows have no label column. Make them with SplitLinksByTime, which adds non-edges."
                    : "The test rows have no column of values. Give them the one that the network has."
            );
        TestedRow[] rows =
        [
            .. scorer
                .Binding.ReadAll(test)
                .Zip(scorer.Transform(test).GetColumn<float>(ScoreMap.Score), (row, score) =>
                    Tested(row.Ids, row.Value, score)
                )
                .Where(row => !float.IsNaN(row.Observed)),
        ];
        return rows.Length > 0
            ? rows
            : throw new InvalidDataException($"No test row has a {(model.Values is null ? "label" : "value")}.");
    }

    public TestedRow Tested(IReadOnlyList<string> ids, float observed, float score) =>
        new(ids, observed, score, model.Values is null ? model.Probability(score) : score);

    /// <summary>The evaluation of scored rows, with any <paramref name="more"/> metrics after its own.</summary>
    public ModelEvaluation OfScored(TestedRow[] rows, Metrics? more = null)
    {
        TestedRow[]? ofBaseline = baseline is null
            ? null
            : Array.ConvertAll(rows, row => Tested(row.Ids, row.Observed, baseline.Score(row.Ids)));
        IReadOnlyList<string>[] edges =
        [
            .. rows.Where(row => model.Values.LabelOf(row.Observed) == Label.Edge).Select(row => row.Ids),
        ];
        ScoreCurve? curve = model.Values is null ? Measures.Curve(rows) : null;
        Metrics metrics = curve is null ? OfValues(rows, ofBaseline) : OfLabels(rows, curve, ofBaseline, edges);
        metrics[Measures.UnknownIdRows] = rows.Count(row => coverage.HasUnknownId(row.Ids));
        metrics[Measures.UntestedLayers] = coverage.LayersWithout(curve is null ? rows.Select(row => row.Ids) : edges);
        metrics.Add("", more ?? []);

        IReadOnlyDictionary<string, double> OfLayer(TestedRow[] own) =>
            curve is null ? Measures.OfValues(own, model.Fit.Family) : Measures.OfLabels(own, Measures.Curve(own));
        return new(metrics, () =>
            coverage
                .ByLayer(rows, row => row.Ids)
                .Where(layer => curve is null || Measures.HaveBothLabels(layer))
                .ToDictionary(layer => layer.Key, layer => OfLayer([.. layer]))
        )
        {
            Rows = rows,
            Curve = curve,
            Warnings = [.. Leak(edges)],
        };
    }

    private Metrics OfValues(TestedRow[] rows, TestedRow[]? ofBaseline)
    {
        Metrics metrics = Measures.OfValues(rows, model.Fit.Family);
        if (ofBaseline is not null)
            metrics.Add("offsets", Measures.OfValues(ofBaseline, model.Fit.Family));
        metrics["intervalCoverage"] = rows.Average(row =>
            model.Interval(row.Expected) is var (lower, upper) && row.Observed >= lower && row.Observed <= upper
                ? 1.0
                : 0
        );
        metrics[Measures.TestCells] = rows.Length;
        return metrics;
    }

    /// <summary>The members of whole hyperedges are ranked too, since a random set is an easy rival.</summary>
    private Metrics OfLabels(TestedRow[] rows, ScoreCurve curve, TestedRow[]? ofBaseline, IReadOnlyList<string>[] edges)
    {
        Metrics metrics = Measures.OfLabels(rows, curve);
        if (ofBaseline is not null)
            metrics.Add("degrees", Measures.Curve(ofBaseline));
        string[][] sets = model.Summary.Network.HyperedgeForm == HyperedgeForm.Whole ? Rankable(edges) : [];
        int count = Math.Min(sets.Length, MostRankedSets);
        if (count == 0)
            return metrics;
        metrics.Add(
            "",
            Ranked([.. Enumerable.Range(0, count).Select(at => sets[(long)at * sets.Length / count])], sets).Metrics
        );
        metrics[Measures.TestEdges] = sets.Length;
        if (count < sets.Length)
            metrics[Measures.RankedEdges] = count;
        return metrics;
    }

    private ModelEvaluation OfEdges(IDataView test, IEnumerable<IDataView> otherKnown)
    {
        IEnumerable<IReadOnlyList<string>> Edges(IDataView rows) =>
            scorer.Binding.ReadAll(rows).Where(row => row.Value > 0).Select(row => row.Ids);
        IReadOnlyList<string>[] given = [.. Edges(test)];
        string[][] rankable = Rankable(given);
        var (metrics, ranks, rows) = Ranked(rankable, otherKnown.Any() ? Rankable(otherKnown.SelectMany(Edges)) : null);
        metrics[Measures.UnknownIdRows] = rows.Count(coverage.HasUnknownId);
        metrics[Measures.UntestedLayers] = coverage.LayersWithout(rows);

        // Where there are layers, every row has as many ranks.
        int each = ranks.Ranks.Count / rows.Length;
        IReadOnlyDictionary<string, double> OfLayer(double[] own) =>
            new Metrics(Measures.OfRanks(own)) { [Measures.TestEdges] = own.Length / each };
        return new(metrics, () =>
            coverage
                .ByLayer(ranks.Ranks.Index(), rank => rows[rank.Index / each])
                .ToDictionary(layer => layer.Key, layer => OfLayer([.. layer.Select(rank => rank.Item)]))
        )
        {
            Warnings = [.. Unranked(given.Length - rankable.Length), .. ranks.Warnings, .. Leak(rows)],
        };
    }

    /// <summary>A cell's target and source are ranked, as in the literature on knowledge graphs, and every node of a tuple or a set.</summary>
    private (Metrics Metrics, LinkRankingMetrics Ranks, string[][] Rows) Ranked(string[][] test, string[][]? known)
    {
        Func<int, IEnumerable<int>> places = model.IsOfCells ? _ => [1, 0] : model.Vocabulary.RankedPlaces;
        var (ranks, rows) = model.Ranks(test, known, places, default);
        Metrics metrics = Measures.OfRanks(ranks.Ranks);
        metrics.Add("unfiltered", Measures.OfRanks(ranks.Unfiltered!.Ranks));
        if (baseline is not null)
            metrics.Add(
                "degrees",
                Measures.OfRanks(baseline.Ranks(test, known, places, default).Metrics.Ranks),
                "mrr",
                "hitsAt10"
            );
        metrics[Measures.TestEdges] = rows.Length;
        if (ranks.RepeatedRows > 0)
            metrics[Measures.RepeatedRows] = ranks.RepeatedRows;
        return (metrics, ranks, rows);
    }

    private string[][] Rankable(IEnumerable<IReadOnlyList<string>> rows) =>
        model.IsHypergraph
            ?
            [
                .. rows.Select(ids => ids.Where(id => id != "").Distinct().ToArray())
                    .Where(set => set.Length > 1 && !IsSplit(set)),
            ]
            : [.. rows.Where(ids => !ids.Contains("")).Select(ids => ids.ToArray())];

    private bool IsSplit(IReadOnlyList<string> ids) => ids.Count > 3 && model.IsOfCells;

    private IEnumerable<string> Unranked(int count)
    {
        string cause = model.Summary.Network.HyperedgeForm switch
        {
            null => "have an empty id",
            HyperedgeForm.Whole => "have only one member",
            _ =>
                "are neither pairs nor triples, and this fit is of triples. A split holds out and tests hyperedges of any size",
        };
        return count == 0 ? [] : [Invariant($"{count:N0} test rows are not ranked, since they {cause}.")];
    }

    /// <summary>Other hyperedges may have brought all triples of a larger set, so such a set is not counted.</summary>
    private IEnumerable<string> Leak(IEnumerable<IReadOnlyList<string>> edges) =>
        model.KeepsEdges && edges.Count(ids => !IsSplit(ids) && model.HasRow(ids)) is > 0 and int fitted
            ?
            [
                Invariant(
                    $"The model was fitted to {fitted:N0} of the test {(model.Values is null ? "edges" : "rows")}, so the metrics flatter it. Leave them out of the fit, with {Option.Unobserved}."
                ),
            ]
            : [];
}
