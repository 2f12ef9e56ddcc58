// What comes next? Readers work through series of five books, so a list should follow the latest one.
using HlsmMlNet;
using Microsoft.ML;

var ml = new MLContext(seed: 1);
var random = new Random(1);
Reading[] readings =
[
    .. from reader in Enumerable.Range(0, 600)
    let books = Enumerable
        .Range(0, 3)
        .SelectMany(_ => Enumerable.Range(5 * random.Next(30), random.Next(2, 6)))
        .ToArray()
    from day in Enumerable.Range(0, books.Length)
    select new Reading($"reader{reader}", $"book{books[day]}", day),
];

var columns = NetworkColumns.Bipartite("Reader", "Book").WithSequence("Day");
var split = ml.Data.SplitLastByUser(ml.Data.LoadFromEnumerable(readings), columns, "Day");
LatentSpaceTransformer scorer = ml
    .BinaryClassification.Trainers.LatentSpace(columns, new() { Neighborhood = true })
    .Fit(split.TrainSet);
Console.WriteLine(
    $"The first guess is right for {scorer.EvaluateRecommendations(split.TestSet, count: 1).HitRate:P0} of the readers."
);

Console.WriteLine($"After book10 and book20: {scorer.Model.RecommendFor(["book10", "book20"])[0].Id}");
Console.WriteLine($"After book20 and book10: {scorer.Model.RecommendFor(["book20", "book10"])[0].Id}");

// An update moves a reader's history on.
LatentSpaceModel later = scorer.Model.Update([
    ["reader0", "book145"],
]);
string next = later.Recommend("reader0")[0].Id;
Console.WriteLine($"Next for reader0: {next}, because of {later.Because("reader0", next)[0].Id}");

if (args is [var path])
    ml.Model.Save(scorer, split.TrainSet.Schema, path);

internal sealed record Reading(string Reader, string Book, int Day);
