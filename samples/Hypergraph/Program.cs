// Tags that occur together, in sets of mixed sizes.
using HlsmMlNet;
using Microsoft.ML;

string[][] topics =
[
    ["linq", "roslyn", "nuget", "async", "span", "blazor"],
    ["pandas", "numpy", "pip", "django", "pytest", "flask"],
];
var random = new Random(1);
Post[] posts =
[
    .. Enumerable
        .Range(0, 40)
        .Select(post => new Post([.. topics[post % 2].OrderBy(_ => random.Next()).Take(random.Next(2, 6))])),
];

var ml = new MLContext(seed: 1);
LatentSpaceModel model = ml
    .BinaryClassification.Trainers.LatentSpace(NetworkColumns.Hyperedges(nameof(Post.Tags)))
    .Fit(ml.Data.LoadFromEnumerable(posts))
    .Model;

Clustering communities = model.Cluster(count: 2);
Console.WriteLine($"With linq: {string.Join(' ', communities.Members(communities["linq"]))}");
string[] started = ["pandas", "numpy", "pip"];
Console.WriteLine(
    $"After {string.Join(", ", started)}: {model.Complete([.. started, null], 1, includeKnown: true)[0].Id}"
);

string[][] asked =
[
    ["linq", "span"],
    ["linq", "pip"],
    ["pandas", "numpy", "pip", "flask"],
];
foreach (string[] tags in asked)
    Console.WriteLine($"P({string.Join(", ", tags)}): {model.Probability(model.Score(tags)):F3}");

internal sealed record Post(string[] Tags);
