// Loads a model and prints its type and its scores of some rows. It names no type of HlsmMlNet, so ML.NET has to find
// the assembly by itself.
using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

var ml = new MLContext();
ITransformer model = ml.Model.Load(args[0], out _);
IDataView rows = ml.Data.LoadFromTextFile(
    args[1],
    [new("Source", DataKind.String, 0), new("Target", DataKind.String, 1), new("Layer", DataKind.String, 2)]
);
Console.WriteLine((model is IEnumerable<ITransformer> chain ? chain.First() : model).GetType().Name);
foreach (float score in model.Transform(rows).GetColumn<float>("Score"))
    Console.WriteLine(score.ToString(CultureInfo.InvariantCulture));
