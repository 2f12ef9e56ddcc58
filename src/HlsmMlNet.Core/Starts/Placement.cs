using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Matrix = HlsmMlNet.Numerics.Matrix;

namespace HlsmMlNet.Starts;

/// <summary>
/// Places one id while all else stays fixed. Its scores are linear in its row, so this is a small regression, with
/// the spread of the other ids' rows as its prior.
/// </summary>
internal static class Placement
{
    // Beyond this many of an id's cells, its non-edges are sampled.
    private const int MostCells = 50_000;

    /// <summary>Overwrites the rows of id <paramref name="index"/> of a mode, by its cells in <paramref name="network"/>.</summary>
    public static void Place(
        Parameters parameters,
        Network network,
        LinkFunction link,
        Calibration calibration,
        int mode,
        int index,
        Random random
    )
    {
        Layout layout = parameters.Layout;
        var scorer = new Scorer(parameters);

        // A directed network's node has a row as a source and a row as a target, unless they are one.
        foreach (int table in layout.Tables.Where(table => layout.Shape.IdMode(table) == mode))
        {
            int[] roles = [.. Enumerable.Range(0, 3).Where(role => layout.Modes[role].Table == table)];
            var cells = Cells(network, roles, index, random);
            Matrix rows = parameters.Table(table),
                features = new(cells.Count, rows.Columns);
            float[] constants =
            [
                .. cells.Select(
                    (one, at) => scorer.Linearize(roles.First(role => one.Cell[role] == index), one.Cell, features[at])
                ),
            ];
            Regress(
                    features,
                    constants,
                    [.. cells.Select(one => one.IsEdge)],
                    [.. cells.Select(one => one.Weight)],
                    link,
                    calibration,
                    rows
                )
                .CopyTo(rows[index]);
        }
    }

    private static List<(Cell Cell, bool IsEdge, float Weight)> Cells(
        Network network,
        int[] roles,
        int index,
        Random random
    )
    {
        Shape shape = network.Shape;
        bool Involves(Cell cell) => Array.FindAll(roles, role => cell[role] == index).Length == 1;
        bool Touches(Cell cell) => (cell.I == index || cell.J == index || cell.K == index) && Involves(cell);
        List<(Cell, bool, float)> cells = [.. network.Edges.Where(Touches).Select(cell => (cell, true, 1f))];
        if (network.NonEdges is { } listed)
            return [.. cells, .. listed.Where(Touches).Select(cell => (cell, false, 1f))];

        foreach (int role in roles)
        {
            int[] others = Layout.Others(role);
            int across = shape.Size(others[1]);
            long all = (long)shape.Size(others[0]) * across,
                count = Math.Min(all, MostCells);
            for (long drawn = 0; drawn < count; drawn++)
            {
                long at = count == all ? drawn : random.NextInt64(all);
                Cell cell = default(Cell)
                    .With(role, index)
                    .With(others[0], (int)(at / across))
                    .With(others[1], (int)(at % across));
                if (shape.Contains(cell) && Involves(cell) && network.IsNonEdge(cell))
                    cells.Add((cell, false, (float)all / count));
            }
        }

        return cells;
    }

    /// <summary>Newton's method on z, where the row is mean + root·z and z has a standard normal prior.</summary>
    private static float[] Regress(
        Matrix features,
        float[] constants,
        bool[] labels,
        float[] weights,
        LinkFunction link,
        Calibration calibration,
        Matrix population
    )
    {
        const double Nudge = 0.01;
        var (mean, root) = Spread(population);
        Matrix design = features.Times(root),
            baseline = features.Times(mean);
        float[] scores = new float[labels.Length],
            slopes = new float[labels.Length],
            nudged = new float[labels.Length];
        Matrix AsColumn(float[] values) => new(values, 0, values.Length, 1, 1);
        double Loss(Matrix<double> z)
        {
            System.Numerics.Tensors.TensorPrimitives.Add(constants, baseline.Span, scores);
            Products.Add(design, z.ToFloat(), AsColumn(scores));
            return calibration.Loss(scores, labels, weights, link, slopes) + (Math.Pow(z.FrobeniusNorm(), 2) / 2);
        }

        Matrix<double> best = Matrix<double>.Build.Dense(root.Columns, 1);
        double loss = Loss(best);
        for (double before = double.MaxValue; before - loss > 1e-5 * loss;)
        {
            (calibration with { Intercept = calibration.Intercept + Nudge }).Loss(
                scores,
                labels,
                weights,
                link,
                nudged
            );
            Matrix weighted = design.Copy();
            weighted.ScaleRows([
                .. nudged.Zip(slopes, (after, at) =>
                    (float)(Math.Max(after - at, 0) / Nudge * calibration.Slope * calibration.Slope)
                ),
            ]);
            Matrix<double> hessian =
                design.TransposeTimes(weighted).ToDouble() + Matrix<double>.Build.DenseIdentity(root.Columns);
            Matrix<double> step = hessian.Solve(
                (calibration.Slope * design.TransposeTimes(AsColumn(slopes)).ToDouble()) + best
            );
            before = loss;
            for (double length = 1; length > 1e-4 && loss == before; length /= 2)
            {
                if (Loss(best - (length * step)) is var reached && reached < loss)
                    (best, loss) = (best - (length * step), reached);
            }
        }

        Products.Add(root, best.ToFloat(), mean);
        return mean.Span.ToArray();
    }

    /// <summary>The mean row and a root of the rows' covariance, widened a little so that a new id can be unlike all the old.</summary>
    private static (Matrix Mean, Matrix Root) Spread(Matrix rows)
    {
        var mean = new Matrix(rows.MeanRow(), 0, rows.Columns, 1, 1);
        Matrix<double> moments = rows.TransposeTimes(rows).ToDouble() / rows.Rows;
        Matrix<double> covariance =
            moments
            - mean.TimesTranspose(mean).ToDouble()
            + Matrix<double>.Build.DiagonalOfDiagonalVector((0.1 * moments.Diagonal()) + 1e-12);
        return (mean, Decompositions.Power(covariance, 0.5, negligible: 0).ToFloat());
    }
}
