using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tool.Evaluation;

/// <summary>A test row of a model of values: its ids, its value, and what was expected.</summary>
internal readonly record struct TestedValue(string[] Ids, float Observed, float Expected)
{
    /// <summary>Scores rows. Those whose value is missing are left out.</summary>
    public static TestedValue[] Of(LatentSpaceTransformer scorer, IDataView rows)
    {
        if (rows.Schema.GetColumnOrNull("Label") is null)
            throw new InvalidDataException(
                "The test rows have no column of values. Give them the one that the network has."
            );
        IDataView scored = scorer.Transform(rows);
        TestedValue[] tested =
        [
            .. from row in TestedCell
                .IdsOf(scored, scorer.Columns.Names)
                .Zip(scored.GetColumn<float>("Label"), scored.GetColumn<float>("Score"))
            where !float.IsNaN(row.Second)
            select new TestedValue(row.First, row.Second, row.Third),
        ];
        return tested.Length > 0 ? tested : throw new InvalidDataException("No test row has a value.");
    }

    public static Dictionary<string, double> Measure(IReadOnlyCollection<TestedValue> cells, LatentSpaceModel model)
    {
        bool areCounts = model.Summary.Network.Values == EdgeValues.Counts;
        return new()
        {
            ["rmse"] = Math.Sqrt(cells.Average(cell => cell.Error * cell.Error)),
            ["mae"] = cells.Average(cell => Math.Abs(cell.Error)),
            ["deviance"] = cells.Average(cell => areCounts ? cell.PoissonDeviance : cell.Error * cell.Error),
        };
    }

    public bool IsWithin((float Lower, float Upper) interval) =>
        Observed >= interval.Lower && Observed <= interval.Upper;

    private double Error => (double)Observed - Expected;

    private double PoissonDeviance =>
        2 * ((Observed > 0 ? Observed * Math.Log(Observed / Math.Max(Expected, 1e-30)) : 0) - Error);
}
