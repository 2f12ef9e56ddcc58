using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Training;

/// <summary>Carries parameters over to a network with other ids.</summary>
internal static class WarmStart
{
    // Folding in this many new ids costs about a pass. Beyond it the solver is the faster way to place them.
    private const int MostFoldedIn = 200;

    /// <summary>Known ids keep their rows. New ones are folded in from their edges, or start as the average id.</summary>
    public static Parameters Carry(Parameters old, Vocabulary from, Vocabulary to, Marginals marginals, Random random)
    {
        Parameters carried = Reindex(old, from, to);
        int[][] fresh =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(mode =>
                    to.IndicesIn(from, mode).Index().Where(id => id.Item < 0).Select(id => id.Index).ToArray()
                ),
        ];
        if (fresh.Sum(ids => ids.Length) > MostFoldedIn)
            return carried;

        var regression = new FoldInRegression(carried, marginals.Network, marginals.Family, Calibration.None, random);
        for (int mode = 0; mode < 3; mode++)
        {
            foreach (int index in to.Shape.IdMode(mode) == mode ? fresh[mode] : [])
                regression.Place(mode, index);
        }

        return carried;
    }

    /// <summary>The same parameters over other ids. An id that is new gets the mean row, and a new latest time the last one.</summary>
    public static Parameters Reindex(Parameters old, Vocabulary from, Vocabulary to)
    {
        var layout = new Layout(to.Shape, old.Layout.Ranks);
        var carried = new Parameters(layout) { Bias = old.Bias };
        old.Core.CopyTo(carried.Core);
        foreach (int mode in to.Shape.AllModes)
        {
            int[] sources = to.IndicesIn(from, mode);
            Copy(old.Factor(mode), carried.Factor(mode), sources);
            Copy(old.Offset(mode), carried.Offset(mode), sources);
            foreach (int other in Layout.Others(mode))
                Copy(old.Pair(mode, other), carried.Pair(mode, other), sources);
        }

        return carried;
    }

    private static void Copy(Matrix from, Matrix to, int[] sources)
    {
        // More ids can make room for more pairwise columns, which then start at zero.
        from = from.ColumnRange(0, Math.Min(from.Columns, to.Columns));
        float[] mean = from.MeanRow();
        for (int row = 0; row < sources.Length; row++)
            (
                sources[row] >= 0 ? from[sources[row]]
                : Vocabulary.IsFuture(sources[row]) ? from[from.Rows - 1]
                : mean
            ).CopyTo(to[row]);
    }
}
