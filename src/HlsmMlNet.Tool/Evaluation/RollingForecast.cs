using Microsoft.ML;

namespace HlsmMlNet.Tool.Evaluation;

/// <summary>Forecasts each test time in turn. The model is fitted once, and is given the edges of each time after its forecast.</summary>
internal static class RollingForecast
{
    public static Assessment Assess(LatentSpaceTransformer scorer, IDataView past, IDataView future) =>
        scorer.Model.HasValues() ? OfValues(scorer, future) : OfEdges(scorer, past, future);

    private static Assessment OfValues(LatentSpaceTransformer scorer, IDataView future)
    {
        TestedValue[] tested = TestedValue.Of(scorer, future);
        Func<string[], int> timeOf = Clock(scorer.Model, tested.Select(cell => cell.Ids));
        LatentSpaceModel model = scorer.Model;
        List<TestedValue> forecasts = [];
        foreach (IGrouping<int, TestedValue> time in tested.GroupBy(cell => timeOf(cell.Ids)).OrderBy(time => time.Key))
        {
            forecasts.AddRange(
                time.Select(cell => cell with { Expected = model.Score(cell.Ids[0], cell.Ids[1], cell.Ids[2]) })
            );
            model = model.WithLaterValues(
                time.Select(cell => new ValuedEdge(cell.Ids[0], cell.Ids[1], cell.Ids[2], cell.Observed))
            );
        }

        return Assessment.OfValues(scorer, future, [.. forecasts]);
    }

    private static Assessment OfEdges(LatentSpaceTransformer scorer, IDataView past, IDataView future)
    {
        TestedCell[] known = [.. TestedCell.Of(scorer, past).Where(cell => cell.IsEdge)],
            tested = TestedCell.Of(scorer, future);
        Func<string[], int> clock = Clock(scorer.Model, tested.Select(cell => cell.Ids));
        int TimeOf(TestedCell cell) => clock(cell.Ids);
        bool isOrdered = scorer.Columns.Directed || scorer.Columns.Kind == NetworkKind.General;
        (string, string) Pair(TestedCell cell) =>
            isOrdered || string.CompareOrdinal(cell.Ids[0], cell.Ids[1]) < 0
                ? (cell.Ids[0], cell.Ids[1])
                : (cell.Ids[1], cell.Ids[0]);

        Dictionary<(string, string), int> lastLinked = [];
        foreach (TestedCell edge in known.OrderBy(TimeOf))
            lastLinked[Pair(edge)] = TimeOf(edge);

        LatentSpaceModel model = scorer.Model;
        List<(TestedCell Cell, int? Since)> forecasts = [];
        foreach (IGrouping<int, TestedCell> time in tested.GroupBy(TimeOf).OrderBy(time => time.Key))
        {
            foreach (TestedCell cell in time)
            {
                float score = model.Score(cell.Ids[0], cell.Ids[1], cell.Ids[2]);
                int? since = lastLinked.TryGetValue(Pair(cell), out int last) ? time.Key - last : null;
                forecasts.Add((cell with { Score = score, Probability = model.Probability(score) }, since));
            }

            TestedCell[] edges = [.. time.Where(cell => cell.IsEdge)];
            model = model.WithLaterEdges(edges.Select(AsEdge));
            Array.ForEach(edges, edge => lastLinked[Pair(edge)] = time.Key);
        }

        Assessment result = Assessment.OfCells(scorer, future, new TestRows([.. forecasts.Select(one => one.Cell)]));
        Add(result, "newPairs", forecasts.Where(one => one.Since is null).Select(one => one.Cell));
        Add(result, "repeatedPairs", forecasts.Where(one => one.Since is not null).Select(one => one.Cell));
        Add(result, "sameAsLastTime", forecasts.Select(one => one.Cell with { Score = one.Since == 1 ? 1 : 0 }));
        return result;
    }

    private static Edge AsEdge(TestedCell cell) => new(cell.Ids[0], cell.Ids[1], cell.Ids[2]);

    /// <summary>The place of a cell's time among all times, as the model orders and bins them.</summary>
    private static Func<string[], int> Clock(LatentSpaceModel model, IEnumerable<string[]> tested)
    {
        string[][] times = [.. tested.DistinctBy(ids => ids[2])];
        LatentSpaceModel all = model.HasValues()
            ? model
                .DegreesAlone()
                .WithLaterValues(times.Select(ids => new ValuedEdge(ids[0], ids[1], ids[2], float.NaN)))
            : model.DegreesAlone().WithLaterEdges(times.Select(ids => new Edge(ids[0], ids[1], ids[2])));
        return ids => all.IndexOf(NetworkMode.Layers, ids[2]);
    }

    /// <summary>Adds the metrics of some of the cells, if those have both edges and non-edges.</summary>
    private static void Add(Assessment result, string name, IEnumerable<TestedCell> some)
    {
        TestedCell[] cells = [.. some];
        if (cells.DistinctBy(cell => cell.IsEdge).Count() < 2)
            return;
        ScoreCurve curve = new TestRows(cells).Curve;
        (result.Overall[$"{name}Auc"], result.Overall[$"{name}AveragePrecision"]) = (curve.Auc, curve.AveragePrecision);
    }
}
