using Microsoft.ML;
using Microsoft.ML.Data;
using static HlsmMlNet.Benchmarks.Bench;

namespace HlsmMlNet.Benchmarks;

/// <summary>Continuing and folding in, against a fit from scratch.</summary>
internal static class UpdateSuite
{
    private static readonly MLContext Ml = new(seed: 1);
    private static readonly NetworkColumns Directed = NetworkColumns.Multilayer(
        "Source",
        "Target",
        "Layer",
        directed: true
    );

    public static void Run()
    {
        Header(
            "After 5% more edges: passes to the cold fit's objective",
            "set | cold fit with defaults | cold fit with its settings given | continued"
        );
        foreach (string name in (string[])["comtrade", "kinships-rescal", "enron-month"])
            Continue(name);
        FoldIn();
    }

    private static void Continue(string name)
    {
        Edge[] edges = Edges(Data($"{name}/edges.csv"));
        new Random(1).Shuffle(edges);
        LatentSpaceModel earlier = Trainer(new())
            .Fit(Ml.Data.LoadFromEnumerable(edges[..(int)(edges.Length / 1.05)]))
            .Model;
        FitSummary chosen = earlier.Summary;
        IDataView all = Ml.Data.LoadFromEnumerable(edges);
        FitSummary cold = Trainer(
                new()
                {
                    Rank = chosen.Rank,
                    PairwiseRank = chosen.PairwiseRank,
                    Penalty = chosen.Penalty,
                    PairwisePenalty = chosen.PairwisePenalty,
                    SharedPositions = chosen.SharedPositions,
                }
            )
            .Fit(all)
            .Model.Summary;
        FitSummary warm = Trainer(new()).Fit(all, earlier).Model.Summary;
        string Reach(double slack) =>
            warm.Objectives.TakeWhile(value => value > cold.Objective * (1 + slack)).Count() is var iterations
            && iterations <= warm.Iterations
                ? $"{Trainer(new() { MaximumIterations = iterations }).Fit(all, earlier).Model.Summary.Passes}"
                : "never";
        Row(
            name,
            Trainer(new()).Fit(all).Model.Summary.Passes,
            cold.Passes,
            $"{Reach(1e-3)} to within 0.1%, {Reach(1e-4)} to within 0.01%, {warm.Passes} to converge"
        );
    }

    private static void FoldIn()
    {
        string split = Split($"comtrade-{SplitSeed}", Data("comtrade/edges.csv"), "directed", SplitSeed);
        Edge[] train = Edges($"{split}/train.csv"),
            hidden = Edges($"{split}/hidden.csv");
        bool[] labels = [.. Ml.Data.LoadNetwork($"{split}/test.csv").GetColumn<bool>("Label")];
        string[] late = [.. train.Select(edge => edge.Source).Distinct().Order().Where((_, at) => at % 10 == 3)];
        bool IsLate(Edge cell) => late.Contains(cell.Source) || late.Contains(cell.Target);
        LatentSpaceModel Fit(Func<Edge, bool> keep) =>
            Trainer(new())
                .Fit(
                    Ml.Data.LoadFromEnumerable(
                        train
                            .Where(keep)
                            .Select(cell => new
                            {
                                cell.Source,
                                cell.Target,
                                cell.Layer,
                                Label = 1f,
                            })
                            .Concat(
                                hidden
                                    .Where(keep)
                                    .Select(cell => new
                                    {
                                        cell.Source,
                                        cell.Target,
                                        cell.Layer,
                                        Label = float.NaN,
                                    })
                            )
                    )
                )
                .Model;
        string Auc(LatentSpaceModel model) =>
            $"{new ScoreCurve(hidden.Zip(labels).Where(cell => IsLate(cell.First)).Select(cell => (model.Score(cell.First.Source, cell.First.Target, cell.First.Layer), cell.Second))).Auc:F4}";

        LatentSpaceModel without = Fit(cell => !IsLate(cell));
        Header($"comtrade: held-out AUC on the cells of {late.Length} countries", "unknown | folded in | full refit");
        Row(
            Auc(without),
            Auc(late.Aggregate(without, (model, node) => model.FoldIn(NetworkMode.Nodes, node, train, hidden))),
            Auc(Fit(_ => true))
        );
    }

    private static LatentSpaceTrainer Trainer(LatentSpaceOptions options) =>
        Ml.BinaryClassification.Trainers.LatentSpace(Directed, options with { Seed = 1 });
}
