using BenchmarkDotNet.Attributes;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Benchmarks;

/// <summary>Scoring at rank 16 with 10,000 text ids. Times are for one row.</summary>
[MemoryDiagnoser]
public class ServingBenchmarks
{
    private const int Rows = 100_000;

    private readonly Labelled[] rows;
    private readonly IDataView view;
    private readonly LatentSpaceTransformer scorer;
    private readonly ITransformer machine;
    private readonly PredictionEngine<Labelled, Prediction> engine;
    private Prediction prediction = new();

    public ServingBenchmarks()
    {
        var ml = new MLContext(seed: 1);
        var random = new Random(1);
        rows =
        [
            .. Enumerable
                .Range(0, Rows)
                .Select(_ => new Labelled(
                    $"node-{random.Next(10_000)}",
                    $"node-{random.Next(10_000)}",
                    $"layer-{random.Next(20)}",
                    random.Next(2) == 0
                )),
        ];
        view = ml.Data.LoadFromEnumerable(rows);
        var options = new LatentSpaceOptions
        {
            Rank = 16,
            Penalty = 1,
            MaximumIterations = 5,
            UnlistedCells = UnlistedCells.NonEdges,
        };
        scorer = ml
            .BinaryClassification.Trainers.LatentSpace(
                NetworkColumns.Multilayer("Source", "Target", "Layer", directed: true),
                options
            )
            .Fit(ml.Data.LoadFromEnumerable(rows.Where(row => row.Label)));
        machine = FactorizationMachine.Pipeline(ml, dimensions: 16, passes: 1).Fit(view);
        engine = ml.Model.CreatePredictionEngine<Labelled, Prediction>(scorer);
    }

    [Benchmark(OperationsPerInvoke = Rows)]
    public void PredictionEngine()
    {
        foreach (Labelled row in rows)
            engine.Predict(row, ref prediction);
    }

    [Benchmark(OperationsPerInvoke = Rows)]
    public float Transform() => scorer.Transform(view).GetColumn<float>("Probability").Sum();

    [Benchmark(OperationsPerInvoke = Rows)]
    public float FactorizationMachineTransform() => machine.Transform(view).GetColumn<float>("Probability").Sum();

    [GlobalCleanup]
    public void Cleanup() => engine.Dispose();

    public sealed class Prediction
    {
        public float Score { get; set; }

        public float Probability { get; set; }

        public bool PredictedLabel { get; set; }

        public bool UnknownId { get; set; }
    }
}
