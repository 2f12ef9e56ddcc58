// A shop's three tables as one network. Each table numbers its rows from 1, so user 7, item 7 and category 7 must stay apart.
using HlsmMlNet;
using Microsoft.ML;

var ml = new MLContext(seed: 1);
var random = new Random(1);
int OfSameTaste(int key, int count) => 1 + ((key - 1) % 8) + (8 * random.Next(count / 8));
IDataView Table(int keys, int rowsEach, Func<int, int> other) =>
    ml.Data.LoadFromEnumerable([
        .. from key in Enumerable.Range(1, keys)
        from _ in Enumerable.Range(0, rowsEach)
        select new Pair(key, other(key)),
    ]);

var (rows, columns) = ml.Data.CombineRelations(
    new Relation("buys", Table(160, 5, user => OfSameTaste(user, 96)), ("user", "Key"), ("item", "Other")),
    new Relation("follows", Table(160, 3, user => OfSameTaste(user, 160)), ("user", "Key"), ("user", "Other")),
    new Relation("in", Table(96, 1, item => OfSameTaste(item, 8)), ("item", "Key"), ("category", "Other"))
);

var split = ml.Data.SplitLinks(rows, columns);
LatentSpaceTransformer scorer = ml
    .BinaryClassification.Trainers.LatentSpace(columns, new() { TargetRelation = "buys" })
    .Fit(split.TrainSet);
Console.WriteLine(
    $"AUC among the cells that can exist: {ml.BinaryClassification.Evaluate(scorer.Transform(split.TestSet)).AreaUnderRocCurve:F2}"
);

string Ids(IEnumerable<string> ids) => string.Join(", ", ids);
Console.WriteLine(
    $"For user 7 to buy: {Ids(scorer.Model.Recommend("user:7", 3, new() { Context = "buys" }).Select(item => item.Id))}"
);
Console.WriteLine(
    $"For user 7 to follow: {Ids(scorer.Model.Recommend("user:7", 3, new() { Context = "follows" }).Select(user => user.Id))}"
);
Console.WriteLine($"Like item 7: {Ids(scorer.Model.Similar("item:7", 3).Select(item => item.Id))}");

internal sealed record Pair(int Key, int Other);
