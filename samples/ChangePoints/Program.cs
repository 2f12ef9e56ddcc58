// Find the times at which a dynamic network changes, and forecast from the latest regime.
using HlsmMlNet;
using Microsoft.ML;

var ml = new MLContext(seed: 1);
SimulatedNetwork truth = Simulate.Dynamic(nodes: 50, times: 40, regimes: 4);
LatentSpaceModel model = ml
    .BinaryClassification.Trainers.LatentSpace(NetworkColumns.Dynamic("Source", "Target", "Layer"), new() { Rank = 8 })
    .Fit(ml.Data.LoadFromEnumerable(truth.Edges))
    .Model;

Console.WriteLine($"Planted: {string.Join(' ', truth.ChangePoints)}");
foreach (ChangePoint change in model.ChangePoints())
    Console.WriteLine($"Found {change.Time}, at {change.Strength:F0} standard errors");
Console.WriteLine($"Likeliest partner of n1 at time 40: {model.Complete(["n1", null, "40"], count: 1)[0].Id}");
