// How much does distance matter? Towns trade less the further apart they are, and more within their own hidden bloc.
using HlsmMlNet;
using Microsoft.ML;

var ml = new MLContext(seed: 1);
var random = new Random(1);
double[] places = [.. Enumerable.Range(0, 80).Select(_ => 4 * random.NextDouble())];
var pairs = (
    from i in Enumerable.Range(0, 80)
    from j in Enumerable.Range(0, i)
    select (SameBloc: i % 3 == j % 3, Row: new Pair($"town{i}", $"town{j}", (float)Math.Abs(places[i] - places[j])))
).ToArray();
bool Trades(bool sameBloc, float distance) =>
    random.NextDouble() < 1 / (1 + Math.Exp(distance - (sameBloc ? 2 : -0.5)));
Pair[] edges = [.. pairs.Where(pair => Trades(pair.SameBloc, pair.Row.Distance)).Select(pair => pair.Row)];

LatentSpaceModel model = ml
    .BinaryClassification.Trainers.LatentSpace(NetworkColumns.Pairs("From", "To"))
    .WithCovariates(ml.Data.LoadFromEnumerable(pairs.Select(pair => pair.Row)))
    .Fit(ml.Data.LoadFromEnumerable(edges))
    .Model;

Effect effect = model.Effects()[0];
Console.WriteLine(
    $"A unit of distance changes the log-odds by {effect.Estimate:F2}, from {effect.Lower:F2} to {effect.Upper:F2}. The truth is -1."
);
foreach (CheckedStatistic statistic in model.CheckFit())
    Console.WriteLine(statistic.Finding);

internal sealed record Pair(string From, string To, float Distance);
