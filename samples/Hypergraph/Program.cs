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
        .Select(post => new Post([.. topics[post % 2].OrderBy(_ => random.Next()).Take(random.Next(2, 4))])),
];

var ml = new MLContext(seed: 1);
LatentSpaceModel model = ml
    .BinaryClassification.Trainers.LatentSpace(
        NetworkColumns.Hyperedges(nameof(Post.Tags)),
        new() { Rank = 2, Penalty = 1 }
    )
    .Fit(ml.Data.LoadFromEnumerable(posts))
    .Model;

Clustering communities = model.ClusterNodes(2);
Console.WriteLine($"With linq: {string.Join(' ', communities.Members(communities["linq"]))}");
foreach (
    string[] tags in (string[][])
        [
            ["linq", "span"],
            ["linq", "pip"],
            ["pandas", "numpy", "pip", "flask"],
        ]
)
    Console.WriteLine($"P({string.Join(", ", tags)}): {model.Probability(model.ScoreHyperedge(tags)):F3}");

internal sealed record Post(string[] Tags);
