using Microsoft.ML;
using static HlsmMlNet.Tests.HigherOrder;

namespace HlsmMlNet.Tests.Scoring;

/// <summary>Surprises, change points and forecasts of tuples and whole hyperedges.</summary>
public class RowMonitoringTests
{
    private static readonly NetworkColumns Daily = NetworkColumns.General("A", "B", "C").WithTime("D");

    private readonly MLContext ml = new(1);

    [Theory]
    [InlineData(Sets)]
    [InlineData("ordered")]
    [InlineData("timed")]
    public void A_row_across_groups_is_the_first_surprise_and_few_others_pass_a_threshold(string shape)
    {
        string[] odd = shape == "timed" ? ["n0", "n1", "r2", "3"] : ["n0", "n1", "n2"];
        string[][] Later(IEnumerable<string[]> rows) =>
            [.. rows.Select(row => shape == "timed" ? [.. row[..3], "8"] : row)];
        Assert.Equal(odd, ml.Trainer(shape).Fit(ml.Wide([.. Rows(shape, 3000), odd])).Model.FindSurprises()[0].Ids);

        LatentSpaceTransformer scorer = ml.Trainer(shape).Fit(ml.Wide(Rows(shape, 3000)));
        Assert.Equal(
            Later([odd])[0],
            scorer.FindSurprises(ml.Wide(Later([.. Rows(shape, 1000, seed: 1), odd])))[0].Ids
        );
        IDataView usual = ml.Wide(Later(Rows(shape, 1500, seed: 2)));

        // Among so few nodes, nearly all small sets of a later batch are known ones, which are no surprise.
        Assert.InRange(scorer.FindSurprises(usual, new() { FalseAlarmRate = 0.02 }).Count, shape == Sets ? 0 : 12, 60);

        // A batch that is mostly amiss does not excuse itself.
        Assert.InRange(
            scorer
                .FindSurprises(ml.Wide(Later(Rows(shape, 500, seed: 3, groups: 1))), new() { FalseAlarmRate = 0.02 })
                .Count,
            300,
            500
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_change_of_who_goes_with_whom_is_found_and_none_is_without_one(int seed)
    {
        Assert.Equal(
            ["7"],
            Fit(Payments(seed, _ => 300, shiftsFrom: 7)).Model.ChangePoints().Select(change => change.Time)
        );
        Assert.Empty(Fit(Payments(seed, _ => 300)).Model.ChangePoints());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_forecast_expects_as_many_rows_as_the_last_days_had_also_after_updates_and_saving(bool neighborhood)
    {
        static double Expected(LatentSpaceModel model) =>
            (
                from a in model.Ids("A")
                from b in model.Ids("B")
                from c in model.Ids("C")
                select (double)model.Probability(model.Score(a, b, c, "99"))
            ).Sum();
        string[][] rows = Payments(1, day => day < 8 ? 100 : 300);
        LatentSpaceTransformer early = Fit(rows.Where(row => int.Parse(row[3], provider: null) < 8), neighborhood);
        Assert.InRange(Expected(early.Model), 85, 115);
        Assert.InRange(Expected(Fit(rows, neighborhood).Model), 240, 330);
        LatentSpaceTransformer updated = Enumerable
            .Range(8, 4)
            .Aggregate(early, (scorer, day) => scorer.Update(ml.Wide(rows.Where(row => row[3] == $"{day}"))));
        Assert.InRange(Expected(((LatentSpaceTransformer)ml.Reloaded(updated)).Model), 240, 330);
    }

    [Fact]
    public void A_rolling_forecast_grades_rows_and_lists_at_each_time_and_refuses_the_past()
    {
        var split = ml.Data.SplitLinksByTime(ml.Wide(Payments(1, _ => 150)), Daily, 0.25, nonEdgesPerEdge: 3);
        LatentSpaceTransformer scorer = ml.BinaryClassification.Trainers.LatentSpace(Daily, Quick).Fit(split.TrainSet);
        ModelEvaluation result = scorer.EvaluateForecast(split.TestSet, listLength: 3);
        Assert.InRange(result.Metrics["auc"], 0.93, 1);
        Assert.InRange(result.Metrics["degreesAuc"], 0.4, 0.6);
        Assert.Equal(result.Rows.Count, result.ByLayer.Values.Sum(layer => layer["testCells"]));
        Assert.True(result.Lists!.Lists > 100 && result.Warnings.Count == 0);
        Refusal.Names<ArgumentException>(() => scorer.EvaluateForecast(split.TrainSet), "not after", "Evaluate");
        Assert.Contains("flatter", Assert.Single(scorer.Evaluate(ml.Wide(Payments(1, _ => 150).Take(9))).Warnings));
    }

    [Fact]
    public void A_basket_that_is_bought_500_times_weighs_more_than_one_that_is_bought_once()
    {
        string[] often = ["n0", "n1", "n2", "n3"],
            once = ["n4", "n5", "n6", "n7"];
        IDataView baskets = ml.Wide([.. Rows(Sets), .. Enumerable.Repeat(often, 500), once]);
        LatentSpaceModel model = ml
            .Regression.Trainers.LatentSpace(ColumnsOf(Sets), null, EdgeValues.Counts, Quick)
            .Fit(baskets)
            .Model;
        Assert.Equal(HyperedgeForm.Whole, model.Summary.Network.HyperedgeForm);
        Assert.True(model.Score(often) > 3 * model.Score(once));
        Assert.Equal("n3", model.Complete([null, .. often[..3]], 1, includeKnown: true)[0].Id);
    }

    /// <summary>Twelve days of accounts, devices and merchants of one group. From some day on, accounts go to the next group's merchants.</summary>
    private static string[][] Payments(int seed, Func<int, int> rowsOfDay, int shiftsFrom = 99)
    {
        var random = new Random(seed);
        string[] Row(int day, int group) =>
            [
                $"a{group + (4 * random.Next(15))}",
                $"b{group + (4 * random.Next(10))}",
                $"c{((group + (day < shiftsFrom ? 0 : 1)) % 4) + (4 * random.Next(5))}",
                $"{day}",
            ];
        return
        [
            .. Enumerable
                .Range(0, 12)
                .SelectMany(day => Enumerable.Range(0, rowsOfDay(day)).Select(_ => Row(day, random.Next(4)))),
        ];
    }

    private LatentSpaceTransformer Fit(IEnumerable<string[]> rows, bool neighborhood = false) =>
        ml
            .BinaryClassification.Trainers.LatentSpace(Daily, Quick with { Neighborhood = neighborhood })
            .Fit(ml.Wide(rows));
}
