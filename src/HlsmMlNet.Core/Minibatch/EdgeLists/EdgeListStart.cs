using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>The start of a fit of whole hyperedges or tuples.</summary>
internal static class EdgeListStart
{
    /// <summary>Faint noise, and offsets at zero. A time starts without noise, like its neighbours.</summary>
    /// <remarks>Any <paramref name="pooled"/> rows are added to the real parts of the nodes' factors, where like attracts like.</remarks>
    public static Parameters Fresh(Layout layout, Matrix? pooled, Workers workers, int seed) =>
        Fill(Parameters.ForScatteredUse(layout), pooled, workers, seed);

    /// <summary>Turns zeros into a fresh start.</summary>
    public static Parameters Fill(Parameters start, Matrix? pooled, Workers workers, int seed)
    {
        Layout layout = start.Layout;
        foreach (int table in layout.Tables.Where(table => !layout.Shape.Modes[table].IsTime))
            MinibatchStart.AddNoise(Positions(start, table), workers, seed + table);

        // In a product, the gradient of one row is only as large as the others.
        if (layout.Shape.IsTuple)
            Vectors.Scale(2, start.Values);
        if (pooled is { } rows && Math.Min(rows.Columns, layout.Ranks.First / 2) is var columns)
            start.Factor(0).ColumnRange(0, columns).Add(1, rows.ColumnRange(0, columns));
        return start;
    }

    /// <summary>The leading coordinates of an earlier fit, in a fresh start of another rank.</summary>
    public static Parameters Resized(Parameters old, Parameters fresh)
    {
        Shape shape = fresh.Layout.Shape;
        int halves = shape.IsTuple ? 2 : 1;
        foreach (int mode in shape.AllModes)
        {
            old.Offset(mode).CopyTo(fresh.Offset(mode));
            Matrix from = Positions(old, shape.IdMode(mode)),
                to = Positions(fresh, shape.IdMode(mode));
            int kept = Math.Min(from.Columns, to.Columns) / halves;
            for (int half = 0; half < halves; half++)
                from.ColumnRange(half * from.Columns / halves, kept)
                    .CopyTo(to.ColumnRange(half * to.Columns / halves, kept));
        }

        return fresh;
    }

    private static Matrix Positions(Parameters of, int table) =>
        of.Layout.Shape.IsTuple ? of.Factor(table) : of.Pair(table, 1);
}
