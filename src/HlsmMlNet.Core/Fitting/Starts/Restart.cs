using HlsmMlNet.Model;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Fitting.Starts;

/// <summary>Turns parameters into a start for another fit, of any ranks.</summary>
internal static class Restart
{
    /// <summary>
    /// Keeps the scores, but factors the three-way term the way that the penalty likes best, with orthogonal columns.
    /// A component at zero has no gradient and could never grow, so each term gets noise of root mean square
    /// <paramref name="noise"/>.
    /// </summary>
    public static Parameters From(Parameters old, Layout layout, Regularizer regularizer, double noise, Random random)
    {
        var start = new Parameters(layout) { Bias = old.Bias };
        double size = noise * Math.Sqrt(layout.Shape.Volume);
        Balanced(old, layout, regularizer, size, random).CopyTo(start);
        for (int mode = 0; mode < 3 && !layout.Ranks.Plain; mode = Math.Max(mode + 1, layout.Shape.SymmetricModes))
        {
            old.Offset(mode).CopyTo(start.Offset(mode));
            foreach (int other in Layout.Others(mode).DistinctBy(layout.Modes[mode].PairColumns))
            {
                Matrix side = start.Pair(mode, other), before = old.Pair(mode, other);
                before.ColumnRange(0, Math.Min(side.Columns, before.Columns)).CopyTo(side);
                AddNoise(side, noise * 2 / Math.Sqrt(side.Columns), random);
            }
        }

        return start;
    }

    private static Tucker Balanced(Parameters old, Layout layout, Regularizer regularizer, double noiseSize, Random random)
    {
        int[] ranks = layout.Ranks.ToArray();
        int tied = layout.TiedFactors;
        var (form, singularValues) = Tucker.ThreeWayTerm(old).Hosvd(ranks, tied, regularizer.Grams(old));
        Cube core = form.Core;
        AddNoise(core.Slices, noiseSize / Math.Sqrt(core.Span.Length), random);
        for (int mode = 0; mode < 3; mode++)
        {
            Matrix factor = form.Factors[mode];
            double floor = noiseSize / Math.Sqrt(ranks[mode]);
            float[] roots = Array.ConvertAll(singularValues[mode], value => (float)Math.Sqrt(double.Hypot(value, floor)));
            if (mode == 0 || mode >= tied)
            {
                int alive = singularValues[mode].Count(value => value > Math.Max(floor / 100, singularValues[mode][0] / 1000));
                Matrix dead = factor.ColumnRange(alive, ranks[mode] - alive);
                dead.Clear();
                AddNoise(dead, 1 / Math.Sqrt(factor.Rows), random);
                factor.ScaleColumns(roots);
            }

            core = core.Times(mode, Matrix.Diagonal(Array.ConvertAll(roots, root => 1 / root)));
        }

        return form with { Core = core };
    }

    private static void AddNoise(Matrix target, double deviation, Random random)
    {
        for (int row = 0; row < target.Rows; row++)
        {
            foreach (ref float value in target[row])
                value += (float)(deviation * Math.Sqrt(12) * (random.NextDouble() - 0.5));
        }
    }
}
