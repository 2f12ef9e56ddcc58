// Suggests citations for a paper that nobody has cited yet, from its title.
using HlsmMlNet;
using Microsoft.ML;

string[][] fields =
[
    ["graph", "network", "node", "link", "community"],
    ["protein", "gene", "cell", "enzyme", "tissue"],
    ["galaxy", "star", "orbit", "comet", "nebula"],
];
var random = new Random(1);
Paper[] papers =
[
    .. Enumerable.Range(0, 90).Select(id => new Paper($"p{id}", string.Join(' ', random.GetItems(fields[id % 3], 3)))),
];
Citation[] citations =
[
    .. from id in Enumerable.Range(0, 90)
    from turn in Enumerable.Range(0, 3)
    select new Citation($"p{id}", $"p{(id + (3 * random.Next(1, 30))) % 90}"),
];

var ml = new MLContext(seed: 1);
IDataView known = ml.Data.LoadFromEnumerable(papers);
ITransformer words = ml.Transforms.Text.FeaturizeText("Features", nameof(Paper.Title)).Fit(known);
LatentSpaceTransformer scorer = ml
    .BinaryClassification.Trainers.LatentSpace(NetworkColumns.Pairs(nameof(Citation.From), nameof(Citation.To)))
    .WithAttributes(NetworkMode.Nodes, words.Transform(known))
    .Fit(ml.Data.LoadFromEnumerable(citations));

IDataView draft = words.Transform(ml.Data.LoadFromEnumerable([new Paper("draft", "A comet in orbit")]));
foreach (ScoredId cited in scorer.WithNewIds(NetworkMode.Nodes, draft).Model.Complete(["draft", null], count: 3))
    Console.WriteLine($"Cite: {Array.Find(papers, paper => paper.Id == cited.Id)?.Title}");

internal sealed record Paper(string Id, string Title);

internal sealed record Citation(string From, string To);
