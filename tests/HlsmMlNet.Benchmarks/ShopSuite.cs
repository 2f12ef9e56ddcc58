using Microsoft.ML;
using static HlsmMlNet.Benchmarks.Bench;

namespace HlsmMlNet.Benchmarks;

/// <summary>A shop's own data: what comes next, and what a table of categories adds.</summary>
internal static class ShopSuite
{
    public static void NextItems()
    {
        Header(
            "HR@10 / NDCG@10 of each user's last item",
            "set | counts | NumPy recipe | its fit | hlsm | its process"
        );
        foreach (string set in (string[])["beauty", "sports", "lastfm-sequences"])
        {
            Measured duel = Duel(
                "sequence_duel.py",
                Directory.GetFiles(Data(set), "events.csv*").Single(),
                "--recipe",
                "--sequence",
                "step",
                "--neighborhood"
            );
            string Grades(string side) => $"{duel[side, "hitRate"]:.000} / {duel[side, "ndcg"]:.000}";
            Row(
                set,
                Grades("baseline"),
                Grades("recipe"),
                $"{duel["recipe", "seconds"]} s",
                Grades("hlsm"),
                $"{duel["hlsm", "seconds"]} s"
            );
        }
    }

    /// <summary>On beauty: the time of a session's list, and a fit whose order is shuffled beside one without order.</summary>
    public static void Sessions()
    {
        var (training, test) = Beauty();
        var random = new Random(1);
        NetworkColumns plain = NetworkColumns.Bipartite("User", "Item"),
            ordered = plain.WithSequence("Step");
        LatentSpaceModel model = Fit(training, ordered),
            shuffled = Fit([.. training.Select(sale => sale with { Step = random.Next() })], ordered),
            without = Fit(training, plain);
        string[][] sessions =
        [
            .. training.GroupBy(sale => sale.User, sale => sale.Item).Take(3000).Select(items => items.ToArray()),
        ];
        double Milliseconds() =>
            1e3
            * SpeedSuite.Seconds(() => Array.ForEach(sessions, session => model.RecommendFor(session)))
            / sessions.Length;
        Milliseconds();
        Header("Sessions on beauty", "items | a session's list | HR@10 with the order shuffled | without order");
        Row(
            $"{model.Ids("Item").Count:N0}",
            $"{Milliseconds():F2} ms",
            $"{HitRate(shuffled, test, null):.0000}",
            $"{HitRate(without, test, null):.0000}"
        );
    }

    public static void Categories()
    {
        var (training, test) = Beauty();
        var ml = new MLContext(seed: 1);
        Relation buys = new("buys", ml.Data.LoadFromEnumerable(training), ("user", "User"), ("item", "Item"));
        NetworkFile file = ml.Data.LoadNetwork(
            Data("beauty/categories.csv.gz"),
            new() { Kind = NetworkKind.Bipartite }
        );
        Relation categories = new("in", file, ("item", file.Columns.Names[0]), ("category", file.Columns.Names[1]));
        Dictionary<string, int> events = training.CountBy(sale => sale.Item).ToDictionary();
        Sale[] typed =
        [
            .. test.Select(sale => new Sale(
                $"user:{sale.User}",
                $"item:{sale.Item}",
                events.GetValueOrDefault(sale.Item)
            )),
        ];
        Header(
            "Recall@10 of the last items of beauty",
            "relations | options | all items | items with at most five events"
        );
        foreach (bool neighborhood in (bool[])[false, true])
        {
            foreach (
                Relation[] relations in (Relation[][])
                    [
                        [buys],
                        [buys, categories],
                    ]
            )
            {
                var (rows, columns) = ml.Data.CombineRelations(relations);
                LatentSpaceModel model = ml
                    .BinaryClassification.Trainers.LatentSpace(
                        columns,
                        new()
                        {
                            TargetRelation = "buys",
                            Seed = 1,
                            Neighborhood = neighborhood,
                        }
                    )
                    .Fit(rows)
                    .Model;
                Row(
                    string.Join(", ", relations.Select(relation => relation.Name)),
                    neighborhood ? "`--neighborhood`" : "none",
                    $"{HitRate(model, typed, "buys"):.0000}",
                    $"{HitRate(model, [.. typed.Where(sale => sale.Step <= 5)], "buys"):.0000}"
                );
            }
        }
    }

    private static (Sale[] Training, Sale[] Test) Beauty()
    {
        NetworkFile file = new MLContext().Data.LoadNetwork(
            Data("beauty/events.csv.gz"),
            new() { SequenceColumn = "step" }
        );
        Sale[][] users =
        [
            .. file
                .Edges.GroupBy(edge => edge.Source)
                .Select(own => own.Select((edge, step) => new Sale(edge.Source, edge.Target, step)).ToArray()),
        ];
        return ([.. users.SelectMany(own => own[..^1])], [.. users.Select(own => own[^1])]);
    }

    private static LatentSpaceModel Fit(Sale[] sales, NetworkColumns columns)
    {
        var ml = new MLContext(seed: 1);
        return ml
            .BinaryClassification.Trainers.LatentSpace(columns, new() { Neighborhood = true })
            .Fit(ml.Data.LoadFromEnumerable(sales))
            .Model;
    }

    private static double HitRate(LatentSpaceModel model, Sale[] test, string? context) =>
        model
            .RecommendAll(10, new() { Context = context }, test.Select(sale => sale.User))
            .Zip(test, (list, sale) => list.Any(item => item.Id == sale.Item) ? 1.0 : 0)
            .Average();

    private sealed record Sale(string User, string Item, int Step);
}
