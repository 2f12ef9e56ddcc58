using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Microsoft.ML;
using static HlsmMlNet.Benchmarks.Bench;

namespace HlsmMlNet.Benchmarks;

/// <summary>Whether effects, checks of fit and comparisons of times say what is true of simulated networks.</summary>
internal static class InferenceSuite
{
    private static readonly NetworkColumns Layers = NetworkColumns.Multilayer("Source", "Target", "Layer");
    private static readonly LatentSpaceOptions OneThread = new() { Seed = 1, Threads = 1 };

    public static void Effects()
    {
        const int Runs = 100;
        Header(
            $"Effects of 1 and −0.5 in {Runs} networks of 80 nodes and 4 layers",
            "positions | the first covariate | 95% intervals hold | bias"
        );
        foreach (var (rank, correlation) in ((int, double)[])[(2, 0), (4, 0), (2, 0.6)])
        {
            (double Truth, Effect Effect)[] effects =
            [
                .. ParallelEnumerable.Range(1, Runs).SelectMany(seed => SimulatedEffects(rank, correlation, seed)),
            ];
            Row(
                $"rank {rank}",
                correlation == 0 ? "independent" : $"correlated with them at {correlation}",
                $"{effects.Average(own => own.Effect.Lower <= own.Truth && own.Truth <= own.Effect.Upper ? 1.0 : 0):P1}",
                $"{effects.Average(own => (own.Effect.Estimate / own.Truth) - 1):P1}"
            );
        }
    }

    public static void Trade()
    {
        Measured fit = Hlsm(
            "fit",
            Data("trade-1990s/edges.csv"),
            "--directed",
            "--link",
            "probit",
            "--covariates",
            Data("trade-1990s/pairs.csv"),
            "--out",
            Work("trade.zip")
        );
        Console.WriteLine($"trade-1990s: {fit}\n{Hlsm("effects", Work("trade.zip")).Output}");
    }

    /// <summary>Each run draws a network from the fit of a real one, fits that afresh, and checks that fit.</summary>
    public static void Checks()
    {
        const int Runs = 20;
        Header(
            $"Of {Runs} networks drawn from a fit, those flagged",
            "fit | flagged in the real network | flagged draws"
        );
        (string Set, bool Directed, LatentSpaceOptions Options)[] cases =
        [
            ("physicians", true, OneThread with { Plain = true, Rank = 4, Penalty = 1, SharedPositions = false }),
            ("aucs", false, OneThread),
        ];
        foreach (var (set, directed, options) in cases)
        {
            var ml = new MLContext(seed: 1);
            NetworkFile file = ml.Data.LoadNetwork(Data($"{set}/edges.csv"), new() { Directed = directed });
            LatentSpaceTrainer trainer = ml.BinaryClassification.Trainers.LatentSpace(file.Columns, options);
            LatentSpaceTransformer scorer = trainer.Fit(file);
            IEnumerable<string> flagged = ParallelEnumerable
                .Range(1, Runs)
                .SelectMany(seed => trainer.Fit(scorer.Sample(seed)).Model.CheckFit(seed))
                .GroupBy(
                    result => result.Name,
                    (name, results) => $"{name} {results.Count(result => result.IsFlagged)}"
                )
                .AsEnumerable()
                .Order();
            Row(
                set,
                string.Join(
                    ", ",
                    scorer.Model.CheckFit().Where(result => result.IsFlagged).Select(result => result.Name)
                ),
                string.Join(", ", flagged)
            );
        }
    }

    /// <summary>Five weeks are fitted, and five more are judged and added day by day. The last day is a Saturday with ten times its traffic.</summary>
    public static void Cycles()
    {
        const int Runs = 10,
            Fitted = 35,
            Days = 69,
            Tenfold = Days - 1;
        Header(
            $"Days flagged at 1% in {Runs} networks whose weekends have a fifth of the traffic",
            "cycle found | weekdays | weekends | a tenfold Saturday comes first"
        );
        var runs = ParallelEnumerable
            .Range(1, Runs)
            .Select(seed =>
            {
                PlantedNetwork usual = PlantedNetwork.LowRank(60, Days, 2, -2.5, seed, drift: 0);
                double Level(int day) => Math.Log((day % 7 >= 5 ? 0.2 : 1) * (day == Tenfold ? 10 : 1));
                ILookup<int, Edge> days = (usual with { Score = (i, j, day) => usual.Score(i, j, day) + Level(day) })
                    .Draw(seed)
                    .ToLookup(edge => int.Parse(edge.Layer, provider: null));
                LatentSpaceModel model = Fit(
                    days.Where(day => day.Key < Fitted).SelectMany(day => day),
                    NetworkColumns.Dynamic("Source", "Target", "Layer")
                );
                List<(int Day, ObservedId Verdict)> judged = [];
                for (int day = Fitted; day < Days; model = model.Update(days[day++]))
                    judged.Add((day, model.FindSurprisesBy(NetworkMode.Layers, new() { NewEdges = days[day] })[0]));
                return (model.Summary.Cycle, Judged: judged);
            })
            .ToArray();
        string Flagged(bool ofWeekends) =>
            $"{runs.SelectMany(run => run.Judged).Where(own => own.Day != Tenfold && own.Day % 7 >= 5 == ofWeekends).Average(own => own.Verdict.TailProbability < 0.01 ? 1.0 : 0):P1}";
        Row(
            runs.Count(run => run.Cycle == 7),
            Flagged(false),
            Flagged(true),
            runs.Count(run => run.Judged.MaxBy(own => own.Verdict.Deviation).Day == Tenfold)
        );
    }

    public static void Movers()
    {
        const int Runs = 10,
            Movers = 5,
            Times = 16;
        Header(
            $"{Movers} nodes change their community halfway, in {Runs} networks",
            "nodes | edges of a node at each time | movers among the first five"
        );
        foreach (var (nodes, degree) in ((int, int)[])[(60, 10), (200, 5)])
        {
            double found = ParallelEnumerable
                .Range(1, Runs)
                .Average(seed =>
                {
                    PlantedNetwork still = PlantedNetwork.Blocks(nodes + Movers + 1, Times, 3, degree * Times, seed);
                    int Place(int node, int time) => node < Movers && time >= Times / 2 ? node + 1 : node;
                    PlantedNetwork moving = new(
                        nodes,
                        Times,
                        (i, j, time) => still.Score(Place(i, time), Place(j, time), time)
                    );
                    NetworkChange change = Fit(moving.Draw(seed), NetworkColumns.Dynamic("Source", "Target", "Layer"))
                        .WhatChanged($"{Times / 2}");
                    return change.Movers.Take(Movers).Count(mover => int.Parse(mover.Id[1..], provider: null) < Movers);
                });
            Row(nodes, degree, $"{found:F1}");
        }
    }

    private static LatentSpaceModel Fit(IEnumerable<Edge> edges, NetworkColumns columns)
    {
        var ml = new MLContext();
        return ml
            .BinaryClassification.Trainers.LatentSpace(columns, OneThread)
            .Fit(ml.Data.LoadFromEnumerable(edges))
            .Model;
    }

    /// <summary>The first covariate is a normal number, and the second is 0 or 1.</summary>
    private static IEnumerable<(double, Effect)> SimulatedEffects(int rank, double correlation, int seed)
    {
        const int Nodes = 80;
        double[] truth = [1, -0.5];
        var (latent, random, ml) = (
            PlantedNetwork.LowRank(Nodes, 4, rank, -1.5, seed),
            new Random(seed + 1000),
            new MLContext()
        );
        (int I, int J)[] all = [.. from j in Enumerable.Range(0, Nodes) from i in Enumerable.Range(0, j) select (i, j)];
        var (mean, deviation) = all.Select(pair => latent.Score(pair.I, pair.J, 0)).MeanStandardDeviation();
        float Number(int i, int j) =>
            (float)(
                (correlation * (latent.Score(i, j, 0) - mean) / deviation)
                + Normal.Sample(random, 0, Math.Sqrt(1 - (correlation * correlation)))
            );
        var pairs = all.ToDictionary(
            pair => pair,
            pair => new
            {
                Source = $"n{pair.I}",
                Target = $"n{pair.J}",
                Number = Number(pair.I, pair.J),
                Flag = (float)random.Next(2),
            }
        );
        List<Edge> edges = (
            latent with
            {
                Score = (i, j, k) =>
                    latent.Score(i, j, k) + (truth[0] * pairs[(i, j)].Number) + (truth[1] * pairs[(i, j)].Flag),
            }
        ).Draw(seed);

        // The effects have a model of their own, so a given penalty spares the search and changes none of them.
        LatentSpaceTrainer trainer = ml.BinaryClassification.Trainers.LatentSpace(
            Layers,
            OneThread with
            {
                Rank = 16,
                Penalty = 2,
                MaximumIterations = 1,
            }
        );
        return truth.Zip(
            trainer
                .WithCovariates(ml.Data.LoadFromEnumerable(pairs.Values))
                .Fit(ml.Data.LoadFromEnumerable(edges))
                .Model.Effects()
        );
    }
}
