using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace HlsmMlNet.Benchmarks;

/// <summary>ML.NET's stock answer to the same job: a field-aware factorization machine on one-hot ids.</summary>
internal static class FactorizationMachine
{
    public static IEstimator<ITransformer> Pipeline(MLContext ml, int dimensions, int passes) =>
        ml
            .Transforms.Categorical.OneHotEncoding([new("A", "Source"), new("B", "Target"), new("C", "Layer")])
            .Append(
                ml.BinaryClassification.Trainers.FieldAwareFactorizationMachine(
                    new FieldAwareFactorizationMachineTrainer.Options
                    {
                        FeatureColumnName = "A",
                        ExtraFeatureColumns = ["B", "C"],
                        LatentDimension = dimensions,
                        NumberOfIterations = passes,
                        LambdaLatent = 1e-5f,
                        LambdaLinear = 1e-5f,
                    }
                )
            );

    /// <summary>Fits every observed cell of a split (FOLDER SHAPE [--loops]) and prints the scores of its hidden ones.</summary>
    public static int Run(string[] arguments)
    {
        var ml = new MLContext(seed: 1);
        bool directed = arguments[1] == "directed",
            loops = arguments.Contains("--loops");
        Edge[] Read(string name) => [.. ml.Data.LoadNetwork($"{arguments[0]}/{name}.csv").Edges];
        Edge[] Orders(Edge cell) =>
            directed ? [cell] : [cell, cell with { Source = cell.Target, Target = cell.Source }];
        Edge[] test = Read("hidden");
        HashSet<Edge> edges = [.. Read("train").SelectMany(Orders)],
            hidden = [.. test.SelectMany(Orders)];
        string[] nodes = [.. edges.Concat(hidden).SelectMany(cell => (string[])[cell.Source, cell.Target]).Distinct()],
            layers = [.. edges.Concat(hidden).Select(cell => cell.Layer).Distinct()];
        Labelled[] rows =
        [
            .. from source in nodes
            from target in nodes
            from layer in layers
            let cell = new Edge(source, target, layer)
            where (loops || source != target) && !hidden.Contains(cell)
            select new Labelled(source, target, layer, edges.Contains(cell)),
        ];
        new Random(1).Shuffle(rows);

        ITransformer model = Pipeline(ml, dimensions: 32, passes: 20).Fit(ml.Data.LoadFromEnumerable(rows));
        Console.WriteLine(
            "score\n" + string.Join('\n', model.Transform(ml.Data.LoadFromEnumerable(test)).GetColumn<float>("Score"))
        );
        return 0;
    }
}

public sealed record Labelled(string Source, string Target, string Layer, bool Label);
