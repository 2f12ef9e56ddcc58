using Microsoft.ML;
using static HlsmMlNet.Benchmarks.Bench;

namespace HlsmMlNet.Benchmarks;

/// <summary>Lists for users, beside the independent graph filter and NumPy, and lists for visitors.</summary>
internal static class RecommendSuite
{
    private const string Given = "--solver als --rank 128 --penalty 2";

    public static void Lists()
    {
        Header("Recall@20 / NDCG@20", "set | options | graph filter | hlsm | fit | all lists | NumPy's lists");
        (string Set, string Options)[] runs =
        [
            ("gowalla", Given),
            ("gowalla", ""),
            ("gowalla", "--neighborhood"),
            ("lastfm", ""),
            ("lastfm", "--neighborhood"),
        ];
        foreach (var (set, options) in runs)
        {
            Measured duel = Duel("recommend_duel.py", [Data(set), .. Words(options)]);
            string Grades(string side) => $"{duel[side, "recall"]:.0000} / {duel[side, "ndcg"]:.0000}";
            Row(
                set,
                options == "" ? "none" : $"`{options}`",
                Grades("baseline"),
                Grades("hlsm"),
                $"{duel["seconds", "fit"]} s",
                $"{duel["seconds", "recommend"]} s",
                $"{duel["seconds", "numpy"]} s"
            );
        }
    }

    /// <summary>Needs a Python that can import the library implicit.</summary>
    public static void Implicit()
    {
        Header(
            "Beside implicit on gowalla: Recall@20 / NDCG@20",
            "options | implicit | its fit | hlsm | its process | ratio"
        );
        foreach (string options in (string[])[Given, "", "--neighborhood"])
        {
            Measured duel = Duel("implicit_duel.py", [Data("gowalla"), .. Words(options)]);
            string Grades(string side) =>
                $"{duel[side, "recall"]:.0000} / {duel[side, "ndcg"]:.0000} | {duel[side, "seconds"]} s";
            Row(
                options == "" ? "none" : $"`{options}`",
                Grades("implicit"),
                Grades("hlsm"),
                $"{duel["hlsm", "seconds"] / duel["implicit", "seconds"]:F2}"
            );
        }
    }

    /// <summary>Every tenth user of gowalla is a visitor to a fit without them, and a user of a fit with them.</summary>
    public static void Visitors()
    {
        Edge[] training = Sales("train"),
            test = Sales("test");
        HashSet<string> visitors = [.. training.Select(sale => sale.Source).Distinct().Where((_, at) => at % 10 == 0)];
        LatentSpaceModel with = Fit(training),
            without = Fit([.. training.Where(sale => !visitors.Contains(sale.Source))]);
        ILookup<string, string> had = training.ToLookup(sale => sale.Source, sale => sale.Target),
            wanted = test.Where(sale => visitors.Contains(sale.Source))
                .ToLookup(sale => sale.Source, sale => sale.Target);
        double Recall(Func<string, Recommendations> list) =>
            wanted.Average(user => (double)list(user.Key).Count(item => user.Contains(item.Id)) / user.Count());
        double fitted = Recall(user => with.Recommend(user, 20)),
            visiting = Recall(user => without.RecommendFor(had[user], 20));
        LatentSpaceModel updated = without.Update(training.Where(sale => visitors.Contains(sale.Source)));

        string[][] baskets =
        [
            .. had.Where(user => user.Count() >= 20).Take(2000).Select(user => user.Take(20).ToArray()),
        ];
        long before = GC.GetAllocatedBytesForCurrentThread();
        double seconds = SpeedSuite.Seconds(() => Array.ForEach(baskets, basket => without.RecommendFor(basket, 20)));
        long bytes = (GC.GetAllocatedBytesForCurrentThread() - before) / baskets.Length;
        Header(
            $"Visitors to gowalla, at `{Given}`",
            "Recall@20 when fitted | as visitors | share | after an update | a list from 20 items | allocated"
        );
        Row(
            $"{fitted:.0000}",
            $"{visiting:.0000}",
            $"{visiting / fitted:P0}",
            $"{Recall(user => updated.Recommend(user, 20)):.0000}",
            $"{1e3 * seconds / baskets.Length:F2} ms",
            $"{bytes / 1e3:F1} KB"
        );
    }

    private static Edge[] Sales(string part) =>
        [
            .. new MLContext()
                .Data.LoadNetwork(Data($"gowalla/{part}.csv.gz"), new() { Kind = NetworkKind.Bipartite })
                .Edges,
        ];

    private static LatentSpaceModel Fit(Edge[] sales)
    {
        var ml = new MLContext(seed: 1);
        return ml
            .BinaryClassification.Trainers.LatentSpace(
                NetworkColumns.Bipartite(nameof(Edge.Source), nameof(Edge.Target)),
                new()
                {
                    Solver = Solver.LeastSquares,
                    Rank = 128,
                    Penalty = 2,
                }
            )
            .Fit(ml.Data.LoadFromEnumerable(sales))
            .Model;
    }
}
