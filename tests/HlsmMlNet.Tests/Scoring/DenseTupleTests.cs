using Microsoft.ML;

namespace HlsmMlNet.Tests.Scoring;

/// <summary>Tuples that are fitted by the likelihood of each cell: dense ones, and those with real values.</summary>
public class DenseTupleTests
{
    private static readonly NetworkColumns Columns = NetworkColumns.General("A", "B", "C").WithTime("D");
    private static readonly int[][] Cells =
    [
        .. from a in Enumerable.Range(0, 16)
        from b in Enumerable.Range(0, 12)
        from c in Enumerable.Range(0, 6)
        from d in Enumerable.Range(0, 8)
        select new[] { a, b, c, d },
    ];

    private readonly MLContext ml = new(1);

    [Theory]
    [InlineData(null, 0.45)]
    [InlineData(EdgeValues.Real, 0.15)]
    public void The_true_scores_are_recovered_also_for_an_id_and_a_time_that_come_later(
        EdgeValues? values,
        double error
    )
    {
        WideRow[] rows = Draw(values);
        LatentSpaceTransformer scorer = Trainer(values).Fit(ml.View(rows.Where(row => row.A != "a0" && row.D != "7")));
        Assert.InRange(Error(scorer.Model, cell => cell[0] > 0 && cell[3] < 7), 0, error);
        Assert.InRange(
            Cells
                .Where(cell => cell[0] > 0 && cell[3] < 7)
                .Average(cell =>
                    scorer.Model.Confidence(Names(cell)) is var (lower, upper)
                    && lower <= Truth(cell)
                    && Truth(cell) <= upper
                        ? 1.0
                        : 0
                ),
            0.8,
            0.99
        );

        LatentSpaceModel updated = ((LatentSpaceTransformer)ml.Reloaded(scorer))
            .Update(ml.View(rows.Where(row => row.A == "a0" || row.D == "7")))
            .Model;
        Assert.InRange(Error(updated, cell => cell[0] == 0), 0, 1.5 * error);
        Assert.InRange(Error(updated, cell => cell[3] == 7), 0, 1.5 * error);
        Assert.InRange(Error(Trainer(values).Fit(ml.View(rows), updated).Model, _ => true), 0, error);
    }

    [Fact]
    public void Real_values_are_averaged_split_replaced_and_watched()
    {
        WideRow[] rows = Draw(EdgeValues.Real);
        string[] odd = [rows[9].A, rows[9].B, rows[9].C, rows[9].D];
        LatentSpaceModel model = Trainer(EdgeValues.Real)
            .Fit(ml.View([.. rows, new WideRow(odd, rows[9].Value + 8)]))
            .Model;
        ObservedCell first = model.FindSurprises()[0];
        Assert.Equal(odd, first.Ids);
        Assert.Equal(rows[9].Value + 4, first.Observed, 1e-4);
        Assert.Equal(-7, model.Update([(odd, -7f)]).FindSurprises(new() { Count = 1 })[1].Observed);

        var split = ml.Data.SplitLinks(ml.View(rows), Columns.WithValues("Value", EdgeValues.Real));
        ModelEvaluation result = Trainer(EdgeValues.Real).Fit(split.TrainSet).Evaluate(split.TestSet);
        Assert.InRange(result.Metrics["rmse"], 0.25, 0.37);
        Assert.InRange(result.Metrics["intervalCoverage"], 0.84, 0.96);
        Assert.True(result.Metrics["offsetsRmse"] > 0.8);
    }

    private static string[] Names(int[] cell) => [$"a{cell[0]}", $"b{cell[1]}", $"c{cell[2]}", $"{cell[3]}"];

    private static double Truth(int[] cell) =>
        (2.5 * Math.Cos(cell[0]) * Math.Sin(1 + cell[1]) * (1 + (0.3 * Math.Cos(2 * cell[2])))) + (0.1 * cell[3]) - 1;

    private static double Error(LatentSpaceModel model, Func<int[], bool> counts) =>
        Math.Sqrt(Cells.Where(counts).Average(cell => Math.Pow(model.Score(Names(cell)) - Truth(cell), 2)));

    private static WideRow[] Draw(EdgeValues? values)
    {
        var random = new Random(1);
        return values is null
            ?
            [
                .. Cells
                    .Where(cell => random.NextDouble() < 1 / (1 + Math.Exp(-Truth(cell))))
                    .Select(cell => new WideRow(Names(cell))),
            ]
            :
            [
                .. Cells
                    .Where(_ => random.Next(2) == 0)
                    .Select(cell => new WideRow(
                        Names(cell),
                        (float)MathNet.Numerics.Distributions.Normal.Sample(random, Truth(cell), 0.3)
                    )),
            ];
    }

    private LatentSpaceTrainer Trainer(EdgeValues? values) =>
        values is { } kind
            ? ml.Regression.Trainers.LatentSpace(Columns, "Value", kind)
            : ml.BinaryClassification.Trainers.LatentSpace(Columns);
}
