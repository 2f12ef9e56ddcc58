// Forecasts who will write to whom next week, and keeps the forecast current without a refit.
using HlsmMlNet;
using Microsoft.ML;

// Each week some conversations start, and most of last week's go on.
var random = new Random(1);
List<Edge[]> weeks =
[
    [],
];
for (int week = 1; week <= 16; week++)
{
    IEnumerable<Edge> started = Enumerable
        .Range(0, 25)
        .Select(_ => new Edge($"s{random.Next(30)}", $"r{random.Next(30)}", ""));
    IEnumerable<Edge> continued = weeks[^1].Where(_ => random.NextDouble() < 0.8);
    weeks.Add([.. continued.Concat(started).Select(mail => mail with { Layer = $"{week}" }).Distinct()]);
}

var ml = new MLContext(seed: 1);
var columns = NetworkColumns.Dynamic(nameof(Edge.Source), nameof(Edge.Target), nameof(Edge.Layer), directed: true);
LatentSpaceModel model = ml
    .BinaryClassification.Trainers.LatentSpace(columns, new() { Neighborhood = true })
    .Fit(ml.Data.LoadFromEnumerable(weeks[..14].SelectMany(mails => mails)))
    .Model;

for (int week = 14; week <= 16; week++)
{
    Edge Guess(Edge mail) => mail with { Target = model.Complete([mail.Source, null, mail.Layer], 1)[0].Id };
    Edge[] guesses = [.. weeks[week].DistinctBy(mail => mail.Source).Select(Guess)];
    int right = guesses.Count(weeks[week].Contains);
    Console.WriteLine($"Week {week}: the first guess is right for {100 * right / guesses.Length}% of the senders");
    model = model.Update(weeks[week]);
}

ScorePart reason = model.Explain(weeks[16][0].Source, weeks[16][0].Target, "17").MaxBy(part => part.Contribution)!;
Console.WriteLine($"The strongest reason for one of next week's: {reason.Description}");
