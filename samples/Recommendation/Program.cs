// Recommends items from a table of who bought what.
using HlsmMlNet;
using Microsoft.ML;

string[][] tastes =
[
    ["tent", "stove", "boots", "map", "lantern", "rope"],
    ["flour", "yeast", "whisk", "apron", "scales", "tin"],
];
var random = new Random(1);
Purchase[] purchases =
[
    .. from user in Enumerable.Range(0, 60)
    from item in tastes[user % 2].OrderBy(_ => random.Next()).Take(4)
    select new Purchase($"user{user}", item),
];

var ml = new MLContext(seed: 1);
var columns = NetworkColumns.Bipartite(nameof(Purchase.User), nameof(Purchase.Item));
LatentSpaceModel model = ml
    .BinaryClassification.Trainers.LatentSpace(columns)
    .Fit(ml.Data.LoadFromEnumerable(purchases))
    .Model;

Console.WriteLine(
    $"For user0, who camps: {string.Join(' ', model.TopTargets("user0", count: 2).Select(link => link.Target))}"
);
Console.WriteLine(
    $"Like flour: {string.Join(' ', model.Similar("flour", 2, NetworkMode.Targets).Select(item => item.Id))}"
);

internal sealed record Purchase(string User, string Item);
