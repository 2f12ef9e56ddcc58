// Predicts the number of trips between two places in an hour, and finds the hour that was out of the ordinary.
using HlsmMlNet;
using Microsoft.ML;

Flow[] flows =
[
    .. Simulate
        .Values(EdgeValues.Counts, nodes: 30, times: 24, dispersion: 2)
        .Values.Select(row => new Flow(row.Source, row.Target, row.Layer, row.Value)),
    new("n3", "n8", "17", Trips: 90), // a concert lets out
];

var ml = new MLContext(seed: 1);
IDataView rows = ml.Data.LoadFromEnumerable(flows);
var columns = NetworkColumns.Dynamic(nameof(Flow.From), nameof(Flow.To), nameof(Flow.Hour));
LatentSpaceTrainer trainer = ml.Regression.Trainers.LatentSpace(columns, nameof(Flow.Trips), EdgeValues.Counts);

var split = ml.Data.SplitLinks(rows, columns.WithValues(nameof(Flow.Trips), EdgeValues.Counts));
var metrics = ml.Regression.Evaluate(trainer.Fit(split.TrainSet).Transform(split.TestSet), nameof(Flow.Trips));
Console.WriteLine($"R² on held-out cells: {metrics.RSquared:F2}");

ObservedCell odd = trainer.Fit(rows).Model.FindSurprises()[0];
Console.WriteLine(
    $"{odd.Ids[0]} to {odd.Ids[1]} at {odd.Ids[2]}: {odd.Observed} trips, where {odd.Expected:F1} ({odd.Lower} to {odd.Upper}) were expected"
);

internal sealed record Flow(string From, string To, string Hour, float Trips);
