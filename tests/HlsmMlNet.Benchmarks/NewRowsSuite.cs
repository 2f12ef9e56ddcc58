using System.Diagnostics;
using Microsoft.ML;
using static HlsmMlNet.Benchmarks.Bench;

namespace HlsmMlNet.Benchmarks;

/// <summary>What Update recovers of the gain of a refit, and what it costs.</summary>
internal static class NewRowsSuite
{
    private static readonly MLContext Ml = new(seed: 1);
    private static readonly NetworkColumns Sales = NetworkColumns.Bipartite("Source", "Target");

    public static void Run()
    {
        Header(
            "Rows that were withheld from the fit, and then added",
            "set | before | updated | refitted | recovered | seconds to update | to refit"
        );
        Users();
        Rows(
            "jf17k-3",
            new()
            {
                NodeColumns = ["entity1", "entity2", "entity3"],
                LayerColumn = "relation",
                Directed = true,
            },
            rows => Shuffled(rows).Take(rows.Length / 5)
        );
        Rows(
            "icews14",
            new()
            {
                LayerColumn = "relation",
                TimeColumn = "time",
                Directed = true,
            },
            rows => rows.OrderByDescending(ids => ids[^1].PadLeft(10), StringComparer.Ordinal).Take(rows.Length / 5)
        );
        OneUser();
    }

    /// <summary>Recall@20 for a quarter of the users, 70% of whose rows were withheld.</summary>
    private static void Users()
    {
        var random = new Random(SplitSeed);
        Edge[] all = Edges(Data("lastfm/train.csv.gz")),
            test = Edges(Data("lastfm/test.csv.gz"));

        HashSet<string> late = [.. all.Select(row => row.Source).Distinct().Where(_ => random.NextDouble() < 0.25)];
        Edge[] withheld = Array.FindAll(all, row => late.Contains(row.Source) && random.NextDouble() < 0.7);
        ILookup<string, string> had = all.ToLookup(row => row.Source, row => row.Target);

        // No model may offer what a user has had, so that only the positions differ.
        double Recall(LatentSpaceModel model) =>
            test.Where(row => late.Contains(row.Source))
                .GroupBy(row => row.Source, row => row.Target)
                .Average(wanted =>
                    model
                        .Recommend(wanted.Key, 20, new() { Except = had[wanted.Key] })
                        .Count(item => wanted.Contains(item.Id)) / (double)wanted.Count()
                );
        LatentSpaceModel Fit(IEnumerable<Edge> rows) =>
            Trainer(Sales, new() { Rank = 64, Penalty = 1 }).Fit(Ml.Data.LoadFromEnumerable(rows)).Model;
        Compare(
            "lastfm, Recall@20",
            Fit(all.Except(withheld)),
            model => model.Update(withheld),
            () => Fit(all),
            Recall
        );
    }

    /// <summary>The filtered MRR of the test rows.</summary>
    private static void Rows(
        string name,
        NetworkFileOptions reading,
        Func<IReadOnlyList<string>[], IEnumerable<IReadOnlyList<string>>> withhold
    )
    {
        NetworkFile Read(string part) => Ml.Data.LoadNetwork(Data($"{name}/{part}.csv.gz"), reading);
        IReadOnlyList<string>[] all = [.. Read("train").Rows.Select(row => row.Ids)],
            withheld = [.. withhold(all)],
            test = [.. Read("test").Rows.Select(row => row.Ids)];
        LatentSpaceModel Fit(IEnumerable<IReadOnlyList<string>> rows)
        {
            File.WriteAllLines(
                Work("rows.csv"),
                rows.Prepend(Read("valid").Columns.Names).Select(ids => string.Join(',', ids))
            );
            NetworkFile file = Ml.Data.LoadNetwork(Work("rows.csv"), reading);
            return Trainer(file.Columns, new() { Rank = 64, Penalty = 2 }).Fit(file).Model;
        }

        Compare(
            $"{name}, MRR",
            Fit(all.Except(withheld)),
            model => model.Update(withheld),
            () => Fit(all),
            model => model.EvaluateCompletion(test, all).MeanReciprocalRank
        );
    }

    private static void OneUser()
    {
        Edge[] test = Edges(Data("gowalla/test.csv.gz"));
        Header(
            "One user's update of a gowalla model, in milliseconds",
            "rank | the first | one row, median | all their test rows, median | a new user, median"
        );
        foreach (int rank in (int[])[64, 256])
        {
            LatentSpaceModel model = Trainer(
                    Sales,
                    new()
                    {
                        Rank = rank,
                        Penalty = 1,
                        MaximumIterations = 2,
                    }
                )
                .Fit(Ml.Data.LoadFromEnumerable(Edges(Data("gowalla/train.csv.gz"))))
                .Model;
            Edge[][] users =
            [
                .. test.GroupBy(row => row.Source).Select(own => own.ToArray()).Where((_, at) => at % 100 == 0),
            ];
            double Milliseconds(IEnumerable<Edge> rows) => 1000 * Timed(() => model = model.Update(rows)).Seconds;
            Row(
                rank,
                $"{Milliseconds(users[0]):F0}",
                $"{users[1..150].Select(own => Milliseconds(own[..1])).Median():F1}",
                $"{users[150..].Select(Milliseconds).Median():F1}",
                $"{users[..9].Select(own => Milliseconds(own.Select(row => row with { Source = $"new {row.Source}" }))).Median():F0}"
            );
        }
    }

    private static void Compare(
        string name,
        LatentSpaceModel before,
        Func<LatentSpaceModel, LatentSpaceModel> update,
        Func<LatentSpaceModel> refit,
        Func<LatentSpaceModel, double> grade
    )
    {
        var (updated, refitted) = (Timed(() => update(before)), Timed(refit));
        var (least, reached, most) = (grade(before), grade(updated.Model), grade(refitted.Model));
        Row(
            name,
            $"{least:.000}",
            $"{reached:.000}",
            $"{most:.000}",
            $"{(reached - least) / (most - least):P0}",
            $"{updated.Seconds:F1}",
            $"{refitted.Seconds:F1}"
        );
    }

    private static (LatentSpaceModel Model, double Seconds) Timed(Func<LatentSpaceModel> work)
    {
        long started = Stopwatch.GetTimestamp();
        return (work(), Stopwatch.GetElapsedTime(started).TotalSeconds);
    }

    private static T[] Shuffled<T>(T[] rows)
    {
        T[] copy = [.. rows];
        new Random(SplitSeed).Shuffle(copy);
        return copy;
    }

    private static LatentSpaceTrainer Trainer(NetworkColumns columns, LatentSpaceOptions options) =>
        Ml.BinaryClassification.Trainers.LatentSpace(columns, options with { Seed = 1 });
}
