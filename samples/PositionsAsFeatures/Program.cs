// Latent positions as the features of another trainer.
using HlsmMlNet;
using Microsoft.ML;

var ml = new MLContext(seed: 1);
IDataView edges = ml.Data.LoadFromEnumerable(Simulate.Multilayer(nodes: 60, layers: 12).Edges);
var columns = NetworkColumns.Multilayer("Source", "Target", "Layer");
var split = ml.Data.SplitLinks(edges, columns);

// With Append, the classifier would learn from the very cells that the positions were fitted to, and trust them too much.
var pipeline = ml
    .Transforms.LatentPositions("Features", columns, new() { Rank = 4 })
    .AppendOnHeldOutCells(
        ml.BinaryClassification.Trainers.SdcaLogisticRegression(l2Regularization: 0.01f, maximumNumberOfIterations: 30)
    );

var metrics = ml.BinaryClassification.Evaluate(pipeline.Fit(split.TrainSet).Transform(split.TestSet));
Console.WriteLine($"AUC: {metrics.AreaUnderRocCurve:F3}, log-loss: {metrics.LogLoss:F3} bits");
