using Microsoft.ML;

namespace HlsmMlNet.Tests.Features;

/// <summary>Rows of an account, a device and a merchant, whose label says fraud and not whether they are an edge.</summary>
public class OwnLabelTests
{
    private static readonly NetworkColumns Columns = NetworkColumns.General("Account", "Device", "Merchant");

    private readonly MLContext ml = new(seed: 1);

    [Theory]
    [InlineData("Label")]
    [InlineData("Fraud")]
    public void A_classifier_on_held_out_cells_learns_the_users_label(string label)
    {
        IDataView Rows(int seed) =>
            label == "Label"
                ? Payments(seed)
                : ml
                    .Transforms.CopyColumns(label, "Label")
                    .Append(ml.Transforms.DropColumns("Label"))
                    .Fit(Payments(seed))
                    .Transform(Payments(seed));
        ITransformer model = ml
            .Transforms.LatentPositions("Features", label == "Label" ? Columns.WithoutLabel() : Columns, Sample.Quick)
            .AppendOnHeldOutCells(
                ml.BinaryClassification.Trainers.SdcaLogisticRegression(label, maximumNumberOfIterations: 30)
            )
            .Fit(Rows(1));
        Assert.InRange(
            ml.BinaryClassification.Evaluate(ml.Reloaded(model).Transform(Rows(2)), label).AreaUnderRocCurve,
            0.9,
            1
        );
    }

    [Fact]
    public void Positions_that_are_fitted_to_the_label_warn()
    {
        IReadOnlyList<string> Warnings(NetworkColumns columns) =>
            ml.Transforms.LatentPositions("Features", columns, Sample.Quick).Fit(Payments(1)).Model.Summary.Warnings;
        Assert.Contains(Warnings(Columns), warning =>
            warning.Contains("WithoutLabel", StringComparison.Ordinal)
            && warning.Contains("overconfident", StringComparison.Ordinal)
        );
        Assert.Empty(Warnings(Columns.WithoutLabel()));
    }

    /// <summary>Four groups that keep to themselves, of which the first is a fraud ring.</summary>
    private IDataView Payments(int seed)
    {
        var random = new Random(seed);
        string Id(int group, int each) => $"{group}-{random.Next(each)}";
        return ml.View(
            Enumerable
                .Range(0, 2000)
                .Select(at => new Payment(Id(at % 4, 20), Id(at % 4, 10), Id(at % 4, 5), at % 4 == 0))
                .ToArray()
        );
    }

    private sealed record Payment(string Account, string Device, string Merchant, bool Label);
}
