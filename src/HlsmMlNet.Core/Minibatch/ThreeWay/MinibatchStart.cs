using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>Initialises a minibatch fit. The optimiser's steps all have one size, so the initial terms must be of about that size.</summary>
internal static class MinibatchStart
{
    private const float Noise = 0.05f,
        Diagonal = 0.5f,
        GivenSize = 0.3f;

    /// <summary>
    /// Faint noise around interaction matrices near the identity. Those favour edges between similar nodes in every
    /// slice, so the positions find the structure that slices share before the slices learn how they differ.
    /// </summary>
    /// <remarks>Any <paramref name="given"/> factors take the place of the noise, and the <paramref name="pooled"/> rows are added to it.</remarks>
    public static Parameters Fresh(Layout layout, Matrix?[]? given, Matrix[]? pooled, Workers workers, int seed) =>
        Fill(Parameters.ForScatteredUse(layout), given, pooled, workers, seed);

    /// <summary>Turns zeros into a fresh start.</summary>
    public static Parameters Fill(Parameters start, Matrix?[]? given, Matrix[]? pooled, Workers workers, int seed)
    {
        Layout layout = start.Layout;
        CoreForm form = layout.CoreForm();
        foreach (int table in layout.Tables)
            AddNoise(start.Table(table), workers, seed + table);
        if (form != CoreForm.Paired)
            AddNoise(start.Core.Slices, workers, seed + 3);
        for (int mode = 0; mode < 3; mode++)
            start.Offset(mode).Clear();
        for (int mode = 0; mode < 2 && pooled is not null; mode++)
            AddPooled(start, mode, pooled[mode]);

        // In a mixture, all slices start with the same amount of the first component.
        for (int slice = 0; slice < layout.Shape.Slices; slice++)
            start.Factor(2)[slice, 0] = 1;
        foreach (int table in layout.Tables)
        {
            if (given?[table] is { } factor)
                Adopt(factor, table == 2 ? 1 : GivenSize, start.Factor(table));
        }

        if (form != CoreForm.Mixed)
            SetIdentity(start.Factor(2));
        AddIdentities(start);
        return start;
    }

    /// <summary>The scores of <paramref name="old"/>, whose node ranks and pairwise rank must be those of the layout.</summary>
    public static Parameters From(Parameters old, Layout layout, CellSet edges)
    {
        var start = Parameters.ForScatteredUse(layout);
        for (int mode = 0; mode < 3; mode++)
        {
            old.Offset(mode).CopyTo(start.Offset(mode));
            foreach (int other in Layout.Others(mode))
                old.Pair(mode, other).CopyTo(start.Pair(mode, other));
        }

        old.Factor(0).CopyTo(start.Factor(0));
        old.Factor(1).CopyTo(start.Factor(1));
        if (layout.CoreForm() == CoreForm.Mixed)
        {
            old.Factor(2).CopyTo(start.Factor(2));
            old.Core.CopyTo(start.Core);
        }
        else
        {
            SetIdentity(start.Factor(2));
            old.Core.Times(2, old.Factor(2), start.Core);
        }

        Balance(start, edges);
        return start;
    }

    private static void Adopt(Matrix given, double size, Matrix factor)
    {
        Decompositions.Orthonormalize(given).CopyTo(factor);
        factor.Scale(size * Math.Sqrt(factor.Rows));
    }

    /// <summary>Adds to the core what brings each slice's interaction matrix nearest to a multiple of the identity.</summary>
    private static void AddIdentities(Parameters start)
    {
        Matrix weights = start.Factor(2);
        Cube core = start.Core;
        float[] amounts = start.HasOwnInteractions ? [.. Enumerable.Repeat(1f, weights.Rows)] : weights.MeanRow();

        // A hypergraph's symmetry will spread each entry over three places.
        int symmetric = start.Layout.Shape.SymmetricModes;
        float diagonal =
            start.Layout.HasFixedCore() ? 1
            : symmetric == 3 ? 3 * Diagonal
            : Diagonal;
        for (int c = 0; c < amounts.Length; c++)
        {
            for (int a = 0; a < Math.Min(core.Size(0), core.Size(1)); a++)
                core[a, a, c] += diagonal * amounts[c];
        }

        core.Symmetrize(symmetric);
    }

    /// <summary>Adds the pooled structure to the pairwise term of the two sides if there is one, and otherwise to the factors.</summary>
    private static void AddPooled(Parameters start, int mode, Matrix pooled)
    {
        Layout layout = start.Layout;
        bool toPair = layout.PairRank(0, 1) > 0;
        if (mode == 1 && (toPair ? layout.IsTied(0, 1) : layout.Modes[1].Table == 0))
            return;

        Matrix target = toPair ? start.Pair(mode, 1 - mode) : start.Factor(mode);
        float[] signs = toPair ? layout.Signs(0, 1) : [.. Enumerable.Repeat(1f, target.Columns)];
        int[] columns = [.. Enumerable.Range(0, signs.Length).Where(column => signs[column] > 0).Take(pooled.Columns)];
        for (int row = 0; row < target.Rows; row++)
        {
            for (int at = 0; at < columns.Length; at++)
                target[row, columns[at]] += pooled[row, at];
        }
    }

    /// <summary>Moves scale between the factors and the core until ‖u‖ and ‖uᵀC‖ are alike, where the penalty is least.</summary>
    private static void Balance(Parameters start, CellSet edges)
    {
        const int Probes = 2000;
        Layout layout = start.Layout;
        if (layout.CoreForm() == CoreForm.Mixed && layout.Modes[2].Table == 2)
        {
            Matrix weights = start.Factor(2);
            Stretch(start, [2], Math.Sqrt(weights.Rows / weights.Dot(weights)));
        }

        var scorer = new Scorer(start);
        float[] image = new float[layout.Modes[1].Width];
        double squares = 0,
            imageSquares = 0;
        foreach (Cell edge in edges.Draw(Probes, seed: 0))
        {
            scorer.Linearize(1, edge, image);
            squares += Math.Pow(Vectors.Norm(start.Factor(0)[edge.I]), 2);
            imageSquares += Math.Pow(Vectors.Norm(image.AsSpan(layout.Modes[1].FactorColumns)), 2);
        }

        int[] nodeModes = layout.Modes[2].Table == 0 ? [0, 1, 2] : [0, 1];
        Stretch(start, nodeModes, Math.Pow(imageSquares / squares, 0.25));
    }

    /// <summary>Scales the factors of some modes, and the core so that the scores stay.</summary>
    private static void Stretch(Parameters start, int[] modes, double factor)
    {
        if (!double.IsNormal(factor))
            return;
        foreach (int table in modes.Intersect(start.Layout.Tables))
            start.Factor(table).Scale(factor);
        start.Core.Slices.Scale(Math.Pow(factor, -modes.Length));
    }

    private static void SetIdentity(Matrix square)
    {
        square.Clear();
        for (int at = 0; at < square.Rows; at++)
            square[at, at] = 1;
    }

    public static void AddNoise(Matrix target, Workers workers, int seed) =>
        Products.InBands(
            workers,
            target.Rows,
            50L * target.Span.Length,
            (first, count) =>
            {
                for (int row = first; row < first + count; row++)
                {
                    var random = new SplitMix((ulong)seed, row, 0);
                    foreach (ref float value in target[row])
                        value = Noise * MathF.Sqrt(12) * ((float)random.Next() - 0.5f);
                }
            }
        );
}
