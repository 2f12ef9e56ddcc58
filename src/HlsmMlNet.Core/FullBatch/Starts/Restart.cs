using HlsmMlNet.Model;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.FullBatch;

/// <summary>Turns fitted parameters into a warm start for another fit, whose ranks may differ.</summary>
internal static class Restart
{
    /// <summary>The root mean square of the noise that lets dead components grow again.</summary>
    public const double RevivingNoise = 0.02;

    /// <summary>Noise that only keeps every direction defined.</summary>
    public const double Jitter = 1e-4;

    /// <summary>
    /// Keeps the scores, but factors each term the way that the penalty and the solver like best, with orthogonal columns.
    /// A component at zero has no gradient and could never grow, so each term gets noise of root mean square
    /// <paramref name="noise"/>.
    /// </summary>
    public static Parameters Prepare(this Problem problem, Parameters old, Setting setting, double noise)
    {
        var layout = new Layout(problem.Network.Shape, setting.Ranks);
        var regularizer = new Regularizer(problem.Marginals, layout, setting.Penalty);
        Random random = problem.Random;
        var start = new Parameters(layout) { Bias = old.Bias };
        double size = noise * Math.Sqrt(layout.Shape.Volume);
        Balanced(old, layout, regularizer, size, random).CopyTo(start);
        for (int mode = 0; mode < 3 && !layout.Ranks.Plain; mode++)
            old.Offset(mode).CopyTo(start.Offset(mode));
        foreach (var (left, right) in layout.DistinctPairs.Where(pair => layout.PairRank(pair.Left, pair.Right) > 0))
        {
            (int Mode, int Other)[] sides = layout.IsTied(left, right)
                ? [(left, right)]
                : [(left, right), (right, left)];
            Matrix rotation = PrincipalAxes(
                [.. sides.Select(side => old.Pair(side.Mode, side.Other))],
                old.Layout.Signs(left, right),
                layout.PairRank(left, right)
            );
            foreach (var (mode, other) in sides)
            {
                Products.Set(old.Pair(mode, other), rotation, start.Pair(mode, other));
                AddNoise(start.Pair(mode, other), noise * 2 / Math.Sqrt(rotation.Columns), random);
            }
        }

        return start;
    }

    /// <summary>The rotation of a pairwise term that puts its strongest columns first. Columns mix only with those of their own sign.</summary>
    private static Matrix PrincipalAxes(Matrix[] sides, float[] signs, int width)
    {
        var rotation = new Matrix(signs.Length, width);
        Matrix[] grams = [.. sides.Select(side => side.TransposeTimes(side))];
        foreach (
            int[] columns in Enumerable
                .Range(0, signs.Length)
                .GroupBy(column => signs[column])
                .Select(group => group.ToArray())
        )
        {
            var axes = Decompositions
                .Eigen(
                    Matrix
                        .Of(columns.Length, columns.Length, (a, b) => grams.Sum(gram => gram[columns[a], columns[b]]))
                        .ToDouble()
                )
                .Vectors;
            foreach (var (from, to, weight) in axes.EnumerateIndexed().Where(entry => columns[entry.Item2] < width))
                rotation[columns[from], columns[to]] = (float)weight;
        }

        return rotation;
    }

    private static Tucker Balanced(
        Parameters old,
        Layout layout,
        Regularizer regularizer,
        double noiseSize,
        Random random
    )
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
            float[] roots = Array.ConvertAll(
                singularValues[mode],
                value => (float)Math.Sqrt(double.Hypot(value, floor))
            );
            if (mode == 0 || mode >= tied)
            {
                int alive = singularValues[mode]
                    .Count(value => value > Math.Max(floor / 100, singularValues[mode][0] / 1000));
                Matrix dead = factor.ColumnRange(alive, ranks[mode] - alive);
                dead.Clear();
                AddNoise(dead, 1 / Math.Sqrt(factor.Rows), random);
                factor.ScaleColumns(roots);
            }

            core = core.Times(mode, Matrix.Diagonal(Array.ConvertAll(roots, root => 1 / root)));
        }

        return form with
        {
            Core = core,
        };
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
