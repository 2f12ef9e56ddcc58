using HlsmMlNet.Testing;
using Microsoft.ML;
using static HlsmMlNet.Benchmarks.Bench;

namespace HlsmMlNet.Benchmarks;

/// <summary>Embeddings for the classes of nodes, and out-of-fold features for a label of the user's own.</summary>
internal static class FeatureSuite
{
    public static void Classes()
    {
        Header("Accuracy from a tenth of the nodes", "set | baseline | hlsm | slots");
        foreach (string[] set in ((string[])["cora", "cora --words", "wiki", "usa-airports"]).Select(Words))
        {
            Measured duel = Duel("features_duel.py", [Data(set[0]), .. set[1..]]);
            Row(string.Join(' ', set), $"{duel["baseline"]:.000}", $"{duel["hlsm"]:.000}", duel["width"]);
        }
    }

    /// <summary>Embeddings of the million nodes, beside their fit. Each has a process of its own.</summary>
    public static void Scale()
    {
        Header("A million nodes", "what | cost");
        string edges = ScaleSuite.Simulated(1_000_000, 10_000_000);
        Row("the fit", Hlsm(["fit", edges, .. Words("--rank 16 --penalty 3 --out"), Work("model.zip")]));
        Measured embedding = Self("embed", Work("model.zip"));
        Row($"loading the model, and {embedding.Output.Trim()} slots for each node", embedding);
    }

    public static int Embed(string model)
    {
        Console.WriteLine(Load(model).Embedding().Names.Count);
        return 0;
    }

    public static void OwnLabel()
    {
        Header(
            "FastTree on payments: AUC",
            "ids | terms | `Append`: training | new rows | `AppendOutOfFold`: training | new rows | noise, cross-validated | seconds"
        );
        var ml = new MLContext(seed: 1);
        IDataView Rows(int seed) => ml.Data.LoadFromEnumerable(Payments.Draw(20_000, accounts: 1_500, seed));
        var (past, fresh) = (Rows(SplitSeed), Rows(SplitSeed + 100));
        IEstimator<ITransformer> Trees(string label) =>
            ml
                .Transforms.Concatenate("Features", "Features", "Amount")
                .Append(
                    ml.BinaryClassification.Trainers.FastTree(label, numberOfLeaves: 10, minimumExampleCountPerLeaf: 50)
                );
        string Aucs(ITransformer model) =>
            string.Join(
                " | ",
                ((IDataView[])[past, fresh]).Select(rows =>
                    $"{ml.BinaryClassification.Evaluate(model.Transform(rows)).AreaUnderRocCurve:.000}"
                )
            );
        foreach (
            NetworkColumns columns in (NetworkColumns[])
                [
                    NetworkColumns.General("Account", "Device", "Merchant"),
                    NetworkColumns.General("Account", "Device", "Merchant", "Place"),
                ]
        )
        {
            foreach (bool terms in (bool[])[false, true])
            {
                LatentPositionsEstimator positions = ml.Transforms.LatentPositions(
                    "Features",
                    columns.WithoutLabel(),
                    new() { Neighborhood = terms, Seed = 1 }
                );
                string plain = Aucs(positions.Append(Trees("Label")).Fit(past)),
                    folded = "";
                double seconds = SpeedSuite.Seconds(() =>
                    folded = Aucs(positions.AppendOutOfFold(Trees("Label")).Fit(past))
                );
                double noise = ml
                    .BinaryClassification.CrossValidate(
                        past,
                        positions.AppendOutOfFold(Trees("Coin"), folds: 3),
                        numberOfFolds: 2,
                        labelColumnName: "Coin"
                    )
                    .Average(fold => fold.Metrics.AreaUnderRocCurve);
                Row(columns.Names.Count, terms ? "yes" : "no", plain, folded, $"{noise:.000}", $"{seconds:F0}");
            }
        }
    }
}
