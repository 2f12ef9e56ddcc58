using Microsoft.ML;

namespace HlsmMlNet.Tests.Inference;

public class TimeTests
{
    private static readonly NetworkColumns Dynamic = NetworkColumns.Dynamic("A", "B", "C");
    private static readonly DateOnly Monday = new(2024, 1, 1);
    private readonly MLContext ml = new(1);

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void A_weekly_cycle_is_forecast_after_saving_and_updating(bool hasDates, bool hasLayers)
    {
        string Time(int day) => hasDates ? Monday.AddDays(day).ToString("O", null) : $"{day}";
        string[][] Days(int first, int count) =>
            [
                .. Rows(first, count, day => day % 7 >= 5 ? 0.2 : 1)
                    .Select(row =>
                        (string[])
                            [
                                row[0],
                                row[1],
                                .. hasLayers ? [$"{row[0].Length}"] : (string[])[],
                                Time(int.Parse(row[2], provider: null)),
                            ]
                    ),
            ];
        NetworkColumns columns = hasLayers ? NetworkColumns.Multilayer("A", "B", "C").WithTime("D") : Dynamic;
        var scorer = (LatentSpaceTransformer)
            ml.Reloaded(ml.BinaryClassification.Trainers.LatentSpace(columns, Sample.Quick).Fit(ml.Wide(Days(0, 28))));
        LatentSpaceModel model = scorer.Model.Update(Days(28, 2));
        double Expected(int day) =>
            Days(0, 3).Average(row => model.Probability(model.Score([.. row[..^1], Time(day)])));

        Assert.Equal(hasDates ? 168 : 7, model.Summary.Cycle);
        Assert.InRange(Expected(33) / Expected(31), 0.1, 0.4);
        Assert.Equal(Expected(31), Expected(38), 1e-6);
        if (hasLayers)
            return;
        double Tail(string[][] day) => model.FindSurprisesBy("C", new() { NewRows = day })[0].TailProbability;
        Assert.InRange(Tail(Days(33, 1)), 1e-3, 1);
        Assert.InRange(Tail([.. Rows(33, 1, _ => 2).Select(row => (string[])[row[0], row[1], Time(33)])]), 0, 1e-9);
    }

    [Fact]
    public void Days_that_are_all_alike_have_no_cycle() => Assert.Null(Fit(Rows(0, 42, _ => 1)).Summary.Cycle);

    [Fact]
    public void Nodes_that_change_sides_head_the_movers_and_their_paths_cross_over()
    {
        LatentSpaceModel model = Fit(Rows(0, 12, _ => 1, (node, day) => node < 3 && day >= 6 ? node + 1 : node));
        NetworkChange change = model.WhatChanged(new("0", "5"), new("6", "11"));
        Assert.Equal(["n0", "n1", "n2"], change.Movers.Take(3).Select(mover => mover.Id).Order());
        Assert.Equal(3, change.Groups.Count);
        float Walked(string id) =>
            Math.Abs(model.Trajectory(id)[^1].Position[0] - model.Trajectory(id)[0].Position[0])
            + Math.Abs(model.Trajectory(id)[^1].Position[1] - model.Trajectory(id)[0].Position[1]);
        Assert.True(Walked("n0") > 2 * Walked("n20"));
        Refusal.Names<ArgumentException>(() => model.WhatChanged("0"), "first time");
    }

    [Fact]
    public void Weighted_screening_finds_the_planted_changes()
    {
        SimulatedNetwork truth = Simulate.Dynamic(40, 20, regimes: 2, seed: 3);
        LatentSpaceModel model = ml
            .BinaryClassification.Trainers.LatentSpace(Sample.Of("dynamic").Columns, Sample.Quick with { Plain = true })
            .Fit(ml.View(truth.Edges))
            .Model;
        Assert.Equal(truth.ChangePoints, model.Details.ScreenWeightedChanges().Select(change => change.Time));
    }

    /// <summary>Two communities of 40 nodes in all, by the parity of their place.</summary>
    private static IEnumerable<string[]> Rows(
        int first,
        int count,
        Func<int, double> level,
        Func<int, int, int>? place = null
    ) =>
        from day in Enumerable.Range(first, count)
        let random = new Random(7919 * day)
        from j in Enumerable.Range(0, 40)
        from i in Enumerable.Range(0, j)
        where
            random.NextDouble()
            < level(day) * (((place?.Invoke(i, day) ?? i) + (place?.Invoke(j, day) ?? j)) % 2 == 0 ? 0.4 : 0.03)
        select (string[])[$"n{i}", $"n{j}", $"{day}"];

    private LatentSpaceModel Fit(IEnumerable<string[]> rows) =>
        ml.BinaryClassification.Trainers.LatentSpace(Dynamic, Sample.Quick).Fit(ml.Wide([.. rows])).Model;
}
