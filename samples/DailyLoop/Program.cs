// A day of watching traffic: load yesterday's model, judge today's rows, add them, forecast tomorrow, and save.
using HlsmMlNet;
using Microsoft.ML;

// Simulated days. On day 12 one pair has a burst, on day 13 a node falls silent, and on day 14 a node joins as a twin of n2.
ILookup<int, ValuedEdge> days = Simulate
    .Values(EdgeValues.Counts, nodes: 30, times: 15)
    .Values.ToLookup(row => int.Parse(row.Layer, provider: null));
ValuedEdge[] RowsOf(int day) =>
    day switch
    {
        12 => [.. days[day], new("n3", "n8", "12", 400)],
        13 => [.. days[day].Where(row => row.Source != "n5" && row.Target != "n5")],
        14 => [.. days[day], .. days[day].Where(row => row.Source == "n2").Select(row => row with { Source = "twin" })],
        _ => [.. days[day]],
    };

var ml = new MLContext(seed: 1);
string path = Path.Combine(Directory.CreateTempSubdirectory().FullName, "traffic.zip");
var columns = NetworkColumns.Dynamic(nameof(ValuedEdge.Source), nameof(ValuedEdge.Target), nameof(ValuedEdge.Layer));
IDataView past = ml.Data.LoadFromEnumerable(Enumerable.Range(0, 12).SelectMany(RowsOf));
Save(ml.Regression.Trainers.LatentSpace(columns, nameof(ValuedEdge.Value), EdgeValues.Counts).Fit(past));

for (int day = 12; day < 15; day++)
{
    var scorer = (LatentSpaceTransformer)ml.Model.Load(path, out _);
    IDataView today = ml.Data.LoadFromEnumerable(RowsOf(day));
    var alarms = new SurpriseOptions { FalseAlarmRate = 1e-4, Count = 1 };
    foreach (ObservedCell cell in scorer.FindSurprises(today, alarms))
        Console.WriteLine(
            $"Day {day}: {cell.Ids[0]} and {cell.Ids[1]} had {cell.Observed}, and not {cell.Lower} to {cell.Upper}"
        );
    SurpriseList<ObservedId> changed = scorer.FindSurprisesBy(nameof(ValuedEdge.Source), today, alarms);
    foreach (ObservedId node in changed)
        Console.WriteLine($"Day {day}: {node.Id} changed, with {node.Observed} where {node.Expected:F0} were expected");
    foreach (string warning in changed.Warnings)
        Console.WriteLine($"Day {day}: {warning}");

    scorer = scorer.Update(today);
    string[] tomorrow = [day < 14 ? "n2" : "twin", "n7", $"{day + 1}"];
    var (lower, upper) = scorer.Model.Confidence(tomorrow);
    Console.WriteLine(
        $"Tomorrow {tomorrow[0]} and n7 expect {scorer.Model.Score(tomorrow):F1}, within {lower:F1} to {upper:F1}"
    );
    Save(scorer);
}

Directory.Delete(Path.GetDirectoryName(path)!, recursive: true);

// Written beside its place and then renamed, so that a crash leaves yesterday's model whole.
void Save(ITransformer scorer)
{
    ml.Model.Save(scorer, past.Schema, $"{path}.new");
    File.Move($"{path}.new", path, overwrite: true);
}
