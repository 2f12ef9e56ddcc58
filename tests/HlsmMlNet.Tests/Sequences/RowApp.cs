using Microsoft.ML;

namespace HlsmMlNet.Tests.Sequences;

/// <summary>The public calls of an app on one <see cref="RowScenario"/>, and what must hold after each, by brute force.</summary>
internal sealed class RowApp
{
    private readonly MLContext ml = new(seed: 1);
    private readonly RowScenario scenario;
    private LatentSpaceTransformer scorer;

    public RowApp(RowScenario scenario)
    {
        this.scenario = scenario;
        scorer = Trainer(scenario.Options).Fit(ml.Wide(scenario.Told.Values));
    }

    public Action[] Calls => [Reload, Continue, AddEdges, AddNode, AddLastId, Split];

    private LatentSpaceModel Model => scorer.Model;

    public void Check()
    {
        Assert.Equal(scenario.Told.Count, Model.Summary.Network.Edges);
        Assert.Equal(scenario.Options.KeepEdges, Model.HasEdges);
        string[] untold = scenario.Draw(KnownIds());
        if (Model.HasEdges)
            Assert.True(scenario.Told.Values.All(row => Model.HasRow(row)) && !Model.HasRow(untold));
        Assert.Equal(Model.Score(untold), scorer.Scores(ml.Wide([untold]))[0]);
        if (scenario.Columns.Values is null)
            Assert.Equal(Model.Score(untold), Model.ExplainRow(untold).Sum(part => part.Contribution), 1e-3);
        CheckCompletion(scenario.Any(scenario.Told.Values));
        if (scenario.Options.Buckets is null)
            CheckRanks([untold, scenario.Draw(KnownIds())]);
    }

    private LatentSpaceTrainer Trainer(LatentSpaceOptions options) =>
        scenario.Columns.Values is { } values
            ? ml.Regression.Trainers.LatentSpace(scenario.Columns, "Value", values, options)
            : ml.BinaryClassification.Trainers.LatentSpace(scenario.Columns, options);

    private Func<int, string> KnownIds()
    {
        string[][] ids = [.. Enumerable.Range(0, 4).Select(scenario.Ids)];
        return place => scenario.Any(ids[scenario.IsOfSets ? 0 : place]);
    }

    private float[] Scores(LatentSpaceModel model) =>
        [.. scenario.Told.Values.Take(200).Select(row => model.Score(row))];

    private void Reload()
    {
        float[] before = Scores(Model);
        scorer = (LatentSpaceTransformer)ml.Reloaded(scorer);
        Assert.Equal(before, Scores(Model));
    }

    private void Continue() =>
        scorer = Trainer(new() { MaximumIterations = 2, Threads = 1 }).Fit(ml.Wide(scenario.Told.Values), Model);

    private void AddEdges() => Update(KnownIds());

    private void AddNode()
    {
        var (known, id) = (KnownIds(), scenario.Name(0, 10_000 + scenario.Told.Count));
        Update(place => place == 0 ? id : known(place));
    }

    /// <summary>A new layer, item or later time.</summary>
    private void AddLastId()
    {
        int last = scenario.Columns.Names.Count - 1;
        var (known, id) = (
            KnownIds(),
            scenario.Name(last, scenario.HasTimes ? scenario.Ids(last).Length : 20_000 + scenario.Told.Count)
        );
        Update(place => place == last ? id : known(place));
    }

    private void Update(Func<int, string> id)
    {
        var (old, before) = (Model, Scores(Model));
        scorer = scorer.Update(ml.Wide(scenario.Tell(6, id)));
        Assert.Equal(before, Scores(old));
    }

    private void Split()
    {
        LatentSpaceOptions options = scenario.Options with { Buckets = null, WorkFolder = null, KeepEdges = true };
        var split = ml.Data.SplitLinks(
            ml.Wide(scenario.Told.Values),
            scenario.Columns,
            0.2,
            scenario.Columns.Values is null ? 1 : null,
            options: options with
            {
                MaximumIterations = 1,
            }
        );
        LatentSpaceModel fitted = Trainer(options).Fit(split.TrainSet).Model;
        Assert.InRange(
            scenario.Told.Values.Count(row => !fitted.HasRow(row)) / (double)scenario.Told.Count,
            0.15,
            0.25
        );
    }

    private IEnumerable<string[]> Rivals(string[] row, int place) =>
        scenario
            .Ids(place)
            .Select(id => (string[])[.. row[..place], id, .. row[(place + 1)..]])
            .Where(scenario.IsPossible);

    private bool IsKnown(string[] row) => Model.HasEdges && scenario.Told.ContainsKey(scenario.Key(row));

    private void CheckCompletion(string[] row)
    {
        int place = scenario.Random.Next(row.Length);
        IEnumerable<float> best = Rivals(row, place)
            .Where(rival => !IsKnown(rival))
            .Select(rival => Model.Score(rival))
            .OrderDescending()
            .Take(5);
        string?[] open = [.. row[..place], null, .. row[(place + 1)..]];
        Assert.Equal(best, Model.Complete(open, 5, includeKnown: !Model.HasEdges).Select(id => id.Score));
    }

    private void CheckRanks(string[][] test)
    {
        HashSet<string> keys = [.. test.Select(scenario.Key)];
        double Rank(string[] truth, int place) =>
            1
            + Rivals(truth, place)
                .Where(rival => !keys.Contains(scenario.Key(rival)) && !IsKnown(rival))
                .Sum(rival => (1 + Model.Score(rival).CompareTo(Model.Score(truth))) / 2.0);
        Assert.Equal(
            test.DistinctBy(scenario.Key)
                .SelectMany(row => scenario.RankedPlaces(row).Select(place => Rank(row, place))),
            Model.EvaluateCompletion(test).Ranks
        );
    }
}
