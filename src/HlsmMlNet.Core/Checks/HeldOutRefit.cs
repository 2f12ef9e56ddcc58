using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Checks;

/// <summary>A model's own setting, fitted again without a random tenth of its rows, so that those can test it.</summary>
/// <param name="Model">The new fit.</param>
/// <param name="Rows">The rows that it has not seen.</param>
internal sealed record HeldOutRefit(LatentSpaceModel Model, (string[] Ids, float Value)[] Rows)
{
    public static HeldOutRefit Of(LatentSpaceModel model)
    {
        (int[] Row, float Value)[] rows = [.. model.Known.Edges.Rows];
        new Random(model.Summary.Seed).Shuffle(rows);
        int heldOut = rows.Length / 10;

        IRowSet training = NetworkSampler.Collect(model.Fit, rows[heldOut..]);
        CellSet cells = Refits.CellsOf(training, model.Vocabulary.Shape);
        Fitted without = training is EdgeList list ? model.Fit with { KnownLists = model.Fit.KnownLists! with { Edges = list } } : model.Fit;
        return new(
            new(Refits.Like(without, cells, training, model.Summary.Seed), cells),
            Array.ConvertAll(rows[..heldOut], row => (model.Vocabulary.Names(row.Row).ToArray(), row.Value))
        );
    }
}
