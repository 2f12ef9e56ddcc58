using Microsoft.ML;
using static HlsmMlNet.Benchmarks.Bench;

namespace HlsmMlNet.Benchmarks;

/// <summary>Confidence and surprises of tuples and whole hyperedges, with default options, on simulations.</summary>
internal static class RowMonitoringSuite
{
    private const int Groups = 10,
        Planted = 20,
        Rows = 40_000;

    public static void Confidence()
    {
        Header(
            "90% intervals of dense tuples",
            "ids | outcomes | rows | hold the true score | root mean square error of the scores | rank, penalty | the fit"
        );
        (int[] Sizes, int Rank, double Level, EdgeValues? Values)[] networks =
        [
            ([20, 20, 15, 10], 2, -1, null),
            ([40, 30, 10, 8], 3, -2, null),
            ([12, 12, 10, 8, 6], 2, 0, null),
            ([60, 50, 20, 10], 4, -2.5, null),
            ([30, 20, 15, 10], 3, 0, EdgeValues.Counts),
            ([40, 30, 15, 10], 3, 3, EdgeValues.Real),
        ];
        foreach (var (seed, (sizes, rank, level, values)) in networks.Index())
        {
            var (truth, random) = (new PlantedTuples(sizes, rank, level, 100 * SplitSeed + seed), new Random(seed));
            LatentSpaceModel model = Fit(truth.Draw(values, random), truth.Columns, values);
            double OnScale(float score) => values == EdgeValues.Counts ? 2 * Math.Log(score) : score;
            (double True, string[] Ids)[] cells =
            [
                .. random
                    .GetItems<int[]>([.. truth.Cells], 4000)
                    .Select(cell => (truth.Score(cell), PlantedTuples.Names(cell))),
            ];
            double held = cells.Average(cell =>
                model.Confidence(cell.Ids) is var (lower, upper)
                && OnScale(lower) <= cell.True
                && cell.True <= OnScale(upper)
                    ? 100.0
                    : 0
            );
            double error = Math.Sqrt(cells.Average(cell => Math.Pow(OnScale(model.Score(cell.Ids)) - cell.True, 2)));

            Row(
                string.Join(" × ", sizes),
                values?.ToString() ?? "Edges",
                $"{model.Summary.Network.Edges:N0}",
                $"{held:F1}%",
                $"{error:F3}",
                $"{model.Summary.Rank}, {model.Summary.Penalty}",
                $"{model.Summary.Seconds:F1} s"
            );
        }
    }

    public static void Surprises()
    {
        Header(
            $"{Planted} planted rows among {Rows:N0}",
            $"shape | planted rows in the first {Planted}, fitted | the same, new | flagged at 0.1% where nothing is amiss, fitted | the same, new"
        );
        (string Name, NetworkColumns Columns)[] shapes =
        [
            ("four ids", NetworkColumns.General("A", "B", "C", "D")),
            ("three ids and a day", NetworkColumns.General("A", "B", "C").WithTime("D")),
            ("ordered triples", NetworkColumns.Tuples(["A", "B", "C"])),
            ("whole sets", NetworkColumns.Hyperedges("Members")),
        ];
        foreach (var (name, columns) in shapes)
        {
            var random = new Random(100 * SplitSeed);
            PlantedRow[] Draw(int count, bool areOdd, bool areNew) =>
                [.. Enumerable.Range(0, count).Select(_ => GroupRow(name, random, areOdd, areNew))];
            PlantedRow[] usual = Draw(Rows, false, false),
                odd = Draw(Planted, true, false),
                later = Draw(Rows, false, true),
                oddLater = Draw(Planted, true, true);
            LatentSpaceModel clean = Fit(usual, columns, null),
                spiked = Fit([.. usual, .. odd], columns, null);
            int First(LatentSpaceModel model, PlantedRow[] planted, PlantedRow[]? news) =>
                model
                    .FindSurprises(new() { Count = Planted, NewRows = news?.Select(row => row.Members) })
                    .Count(found => planted.Any(row => row.Members.ToHashSet().SetEquals(found.Ids)));
            double Flagged(PlantedRow[]? news) =>
                100.0
                * clean
                    .FindSurprises(new() { FalseAlarmRate = 0.001, NewRows = news?.Select(row => row.Members) })
                    .Count
                / Rows;
            Row(
                name,
                $"{First(spiked, odd, null)}",
                $"{First(clean, oddLater, [.. later, .. oddLater])}",
                $"{Flagged(null):F3}%",
                $"{Flagged(later):F3}%"
            );
        }
    }

    /// <summary>The ids of a usual row are all of one group, in which some are busier than others. Those of an odd one are each of another.</summary>
    private static PlantedRow GroupRow(string shape, Random random, bool isOdd, bool isNew)
    {
        int group = random.Next(Groups);
        string Id(string prefix, int place, int inGroup) =>
            $"{prefix}{((group + (isOdd ? place : 0)) % Groups) + (Groups * (int)(inGroup * Math.Pow(random.NextDouble(), 1.5)))}";
        string[] Own(int count) =>
            [.. Enumerable.Range(0, count).Select(place => Id($"{"abcd"[place]}", place, 60 >> place))];
        string[] Nodes(int count) => [.. Enumerable.Range(0, count).Select(place => Id("n", place, 60))];
        string[] ids = shape switch
        {
            "four ids" => Own(4),
            "three ids and a day" => [.. Own(3), $"{random.Next(20) + (isNew ? 20 : 0)}"],
            "ordered triples" => Nodes(3),
            _ => [.. Nodes(random.Next(isOdd ? 3 : 2, 7)).Distinct()],
        };
        return ids.Length > 1 ? new(ids) : GroupRow(shape, random, isOdd, isNew);
    }

    private static LatentSpaceModel Fit(PlantedRow[] rows, NetworkColumns columns, EdgeValues? values)
    {
        var ml = new MLContext(1);

        LatentSpaceTrainer trainer = values is { } kind
            ? ml.Regression.Trainers.LatentSpace(columns, "Value", kind)
            : ml.BinaryClassification.Trainers.LatentSpace(columns);
        return trainer.Fit(ml.Data.LoadFromEnumerable(rows)).Model;
    }
}
