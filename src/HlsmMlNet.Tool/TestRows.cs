using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tool;

/// <summary>Scored rows with their labels. Rows whose label is missing are left out.</summary>
internal sealed record TestRows((float Score, float Probability, bool IsEdge)[] Cells)
{
    public ScoreCurve Curve { get; } = new(Cells.Select(cell => (cell.Score, cell.IsEdge)));

    public double EdgeRate => Cells.Average(cell => cell.IsEdge ? 1.0 : 0);

    public double MeanProbability => Cells.Average(cell => (double)cell.Probability);

    /// <summary>In nats for each cell. A probability that has rounded to certainty counts as the nearest that has not.</summary>
    public double LogLoss =>
        Cells.Average(cell =>
            -Math.Log(cell.IsEdge ? Math.Max(cell.Probability, 1e-38) : Math.Max(1.0 - cell.Probability, 3e-8))
        );

    public static TestRows Of(IDataView scored)
    {
        IEnumerable<float> labels = scored.Schema.GetColumnOrNull("Label")?.Type switch
        {
            null => throw new InvalidDataException("The test rows have no label column. Name one with --label."),
            BooleanDataViewType => scored.GetColumn<bool>("Label").Select(label => label ? 1f : 0),
            _ => scored.GetColumn<float>("Label"),
        };
        return new([
            .. scored
                .GetColumn<float>("Score")
                .Zip(scored.GetColumn<float>("Probability"), labels)
                .Where(row => !float.IsNaN(row.Third))
                .Select(row => (row.First, row.Second, row.Third == 1)),
        ]);
    }
}
