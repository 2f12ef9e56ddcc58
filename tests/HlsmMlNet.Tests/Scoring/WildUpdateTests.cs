using Microsoft.ML;

namespace HlsmMlNet.Tests.Scoring;

/// <summary>Updates with values and ids that are far from what the model knows.</summary>
public class WildUpdateTests
{
    private readonly MLContext ml = new(seed: 1);

    public static TheoryData<string> Shapes { get; } = ["layers", "triples", "tuples"];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_large_count_is_approached_and_not_overshot(string shape)
    {
        var (model, rows) = Fit(shape, EdgeValues.Counts);

        float after = model.Update([(rows[0], 300f)]).Score(rows[0]);

        Assert.InRange(after, 2 * model.Score(rows[0]), 330);
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_wild_real_value_is_left_out_and_counted_but_a_new_level_is_taken(string shape)
    {
        var (model, rows) = Fit(shape, EdgeValues.Real);

        LatentSpaceModel spiked = model.Update([(rows[0], 900f)]),
            raised = model.Update(rows[..40].Select(row => ((IReadOnlyList<string>)row, 30f)));

        Assert.Equal(model.Score(rows[1]), spiked.Score(rows[1]));
        Assert.Contains(spiked.Summary.Warnings, warning =>
            warning.Contains("1 with a value so far", StringComparison.Ordinal)
        );
        Assert.InRange(rows[..40].Average(row => raised.Score(row) - model.Score(row)), 0.5, 30);
    }

    [Fact]
    public void A_fit_of_tuples_warns_of_a_wild_value()
    {
        IDataView rows = ml.View(
            HigherOrder.Rows("general").Select((ids, at) => new WideRow(ids, at == 0 ? 900 : 1 + (at % 3)))
        );

        FitSummary summary = ml
            .Regression.Trainers.LatentSpace(
                HigherOrder.ColumnsOf("general"),
                "Value",
                EdgeValues.Real,
                HigherOrder.Quick
            )
            .Fit(rows)
            .Model.Summary;

        Assert.Contains(summary.Warnings, warning =>
            warning.StartsWith("1 values are far beyond", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void New_ids_that_meet_only_each_other_are_counted()
    {
        LatentSpaceModel model = ml.Fit("general").Model;
        string[] row = HigherOrder.Rows("general")[0];

        Assert.Contains(
            model
                .Update([
                    ["x", "y", .. row[2..]],
                ])
                .Summary.Warnings,
            warning => warning.StartsWith("2 new ids occur only together", StringComparison.Ordinal)
        );
        Assert.DoesNotContain(
            model
                .Update([
                    ["x", .. row[1..]],
                ])
                .Summary.Warnings,
            warning => warning.Contains("only together", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Innocent_new_ids_do_not_hide_an_odd_row()
    {
        LatentSpaceModel model = ml.Trainer("general").Fit(ml.Wide(HigherOrder.Rows("general", 3000))).Model;
        string[] odd = ["n0", "b0", "c0", "d0", "e1"];
        string[][] news =
        [
            odd,
            .. HigherOrder
                .Rows("general", 400, seed: 2)
                .Select((row, at) => at % 2 == 0 ? row : [$"new{at}", $"newer{at}", .. row[2..]]),
        ];

        SurpriseList<ObservedCell> flagged = model.FindSurprises(new() { NewRows = news, FalseAlarmRate = 0.01 });

        Assert.Equal(odd, flagged[0].Ids);
        Assert.InRange(flagged.Count, 1, 12);
    }

    private (LatentSpaceModel Model, string[][] Rows) Fit(string shape, EdgeValues values)
    {
        NetworkColumns columns = shape switch
        {
            "layers" => NetworkColumns.Multilayer("A", "B", "D"),
            "triples" => NetworkColumns.Hypergraph("A", "B", "C"),
            _ => NetworkColumns.Tuples(["A", "B", "C"], "D"),
        };
        string[][] rows = HigherOrder.Rows("with relation");
        LatentSpaceModel model = ml
            .Regression.Trainers.LatentSpace(columns, "Value", values, HigherOrder.Quick with { Rank = 4 })
            .Fit(ml.View(rows.Select((ids, at) => new WideRow(ids, 1 + (at % 3)))))
            .Model;
        return (model, [.. rows.Select(row => columns.Names.Select(name => row[name[0] - 'A']).ToArray())]);
    }
}
