using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Checks;

/// <summary>A model's own setting, fitted again without a random tenth of its rows, so that those can test it.</summary>
/// <param name="Fit">The new fit.</param>
/// <param name="Edges">The edges that it has seen.</param>
/// <param name="Rows">The rows that it has not seen.</param>
internal sealed record HeldOutRefit(Fitted Fit, CellSet Edges, (string[] Ids, float Value)[] Rows)
{
    public static HeldOutRefit Of(Fitted fit, IRowSet edges)
    {
        (int[] Row, float Value)[] rows = [.. edges.Rows];
        new Random(fit.Summary.Seed).Shuffle(rows);
        int heldOut = rows.Length / 10;
        IRowSet training = NetworkSampler.Collect(fit, rows[heldOut..]);
        CellSet cells = Refits.CellsOf(training, fit.Vocabulary.Shape);
        Fitted without = training is EdgeList list
            ? fit with
            {
                KnownLists = fit.KnownLists! with { Edges = list },
            }
            : fit;
        return new(
            Refits.Like(without, cells, training, fit.Summary.Seed),
            cells,
            Array.ConvertAll(rows[..heldOut], row => (fit.Vocabulary.Names(row.Row).ToArray(), row.Value))
        );
    }
}
