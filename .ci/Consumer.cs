// The app that .ci/packages builds. "train MODEL" fits and saves, "load MODEL" loads, and both print some scores.
using HlsmMlNet;
using Microsoft.ML;
using Microsoft.ML.Data;

var ml = new MLContext(seed: 1);
IDataView edges = ml.Data.LoadFromEnumerable(Simulate.Multilayer(nodes: 20, layers: 4).Edges);
if (args[0] == "train")
{
    var scorer = ml
        .BinaryClassification.Trainers.LatentSpace(
            NetworkColumns.Multilayer("Source", "Target", "Layer"),
            new() { Rank = 3, Penalty = 1 }
        )
        .Fit(edges);
    ml.Model.Save(scorer, edges.Schema, args[1]);
    Print(scorer);
}
else
{
    Print((LatentSpaceTransformer)ml.Model.Load(args[1], out _));
}

void Print(LatentSpaceTransformer scorer) =>
    Console.WriteLine(string.Join(' ', scorer.Transform(edges).GetColumn<float>("Score").Take(20)));
