// Fit a link predictor, evaluate it with ML.NET's own metrics, save it, load it and score a row.
using HlsmMlNet;
using Microsoft.ML;

var ml = new MLContext(seed: 1);
IDataView edges = ml.Data.LoadFromEnumerable(Simulate.Multilayer(nodes: 60, layers: 12).Edges);
var columns = NetworkColumns.Multilayer("Source", "Target", "Layer");

// The split holds out edges and non-edges, so data that has only edges can be evaluated.
var split = ml.Data.SplitLinks(edges, columns);
LatentSpaceTransformer scorer = ml.BinaryClassification.Trainers.LatentSpace(columns).Fit(split.TrainSet);
Console.WriteLine(scorer.Model.Summary);
Console.WriteLine($"AUC: {ml.BinaryClassification.Evaluate(scorer.Transform(split.TestSet)).AreaUnderRocCurve:F3}");

string path = args is [var given] ? given : Path.Combine(Directory.CreateTempSubdirectory().FullName, "model.zip");
ml.Model.Save(scorer, edges.Schema, path);
ITransformer loaded = ml.Model.Load(path, out _);
using var engine = ml.Model.CreatePredictionEngine<Edge, Prediction>(loaded);
Console.WriteLine($"P(n1 - n2 in l0): {engine.Predict(new Edge("n1", "n2", "l0")).Probability:F3}");
Console.WriteLine($"Saved {path}");

internal sealed class Prediction
{
    public float Probability { get; set; }
}
