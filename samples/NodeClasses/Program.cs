// The topics of papers, from their citations and the topics of a few of them.
using HlsmMlNet;
using Microsoft.ML;

var ml = new MLContext(seed: 1);
var random = new Random(1);
string[] topics = ["biology", "physics", "history"];
Paper[] papers = [.. Enumerable.Range(0, 600).Select(number => new Paper($"paper{number}", topics[number % 3]))];

// Each paper cites three others, mostly of its own topic.
var citations =
    from number in Enumerable.Range(0, papers.Length)
    from _ in Enumerable.Range(0, 3)
    let cited = random.Next(5) == 0 ? random.Next(600) : (3 * random.Next(200)) + (number % 3)
    select new { papers[number].Id, Cited = papers[cited].Id };
LatentSpaceTransformer scorer = ml
    .BinaryClassification.Trainers.LatentSpace(NetworkColumns.Pairs("Id", "Cited"), new() { Rank = 8, Penalty = 1 })
    .Fit(ml.Data.LoadFromEnumerable(citations.ToArray()));

// The table of papers has the id column "Id" alone, so it gets the embedding of that.
var classifier = ml
    .Transforms.LatentPositionsFrom("Features", scorer, LatentFeatures.Embedding)
    .Append(ml.Transforms.Conversion.MapValueToKey("Label", "Topic"))
    .Append(ml.MulticlassClassification.Trainers.LbfgsMaximumEntropy(l1Regularization: 0, l2Regularization: 0.1f))
    .Fit(ml.Data.LoadFromEnumerable(papers[..60]));

var metrics = ml.MulticlassClassification.Evaluate(classifier.Transform(ml.Data.LoadFromEnumerable(papers[60..])));
Console.WriteLine($"From 60 papers, the share of the other 540 that get the right topic: {metrics.MicroAccuracy:F2}");

internal sealed record Paper(string Id, string Topic);
