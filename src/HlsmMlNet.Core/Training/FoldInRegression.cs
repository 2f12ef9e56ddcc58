using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Matrix = HlsmMlNet.Numerics.Matrix;

namespace HlsmMlNet.Training;

/// <summary>The cells that are evidence of an id's position.</summary>
/// <param name="Counts">Whether a cell is.</param>
/// <param name="FirstSlice">For an id, a slice before which none is.</param>
/// <param name="Most">Beyond this many, its non-edges are sampled.</param>
internal sealed record FoldInCells(Func<Cell, bool> Counts, Func<int, int>? FirstSlice = null, int Most = 50_000)
{
    public static FoldInCells All { get; } = new(_ => true);
}

/// <summary>
/// Fold-in: fits the row of one id at a time to its cells in a network, while all else stays fixed. Its scores
/// are linear in its row, so this is a small regression, with the spread of the other ids' rows as its prior.
/// </summary>
internal sealed class FoldInRegression(
    Parameters parameters,
    Network network,
    Family family,
    Calibration calibration,
    Random random
)
{
    // For each table, found once however many ids are placed.
    private readonly (float[] Mean, Matrix Covariance)?[] priors = new (float[], Matrix)?[3];

    /// <summary>Whether the prior is centred on the row that the id has now, and not on the mean row.</summary>
    public bool TrustsOwnRow { get; init; }

    /// <summary>How noisy values are, which says how far they outweigh the prior.</summary>
    public Spread? Spread { get; init; }

    public FoldInCells Among { get; init; } = FoldInCells.All;

    /// <summary>Where to note how much was seen of each id that is placed.</summary>
    public Exposures[]? Exposures { get; init; }

    /// <summary>Overwrites the rows of id <paramref name="index"/> of a mode.</summary>
    public void Place(int mode, int index)
    {
        Layout layout = parameters.Layout;
        var scorer = new Scorer(parameters);

        // A directed network's node has a row as a source and a row as a target, unless they are one.
        foreach (int table in layout.Tables.Where(table => layout.Shape.IdMode(table) == mode))
        {
            int[] roles = [.. Enumerable.Range(0, 3).Where(role => layout.Modes[role].Table == table)];
            var (cells, outcomes) = Cells(roles, index);
            if (cells.Length == 0)
                continue;
            Matrix rows = parameters.Table(table),
                features = new(cells.Length, rows.Columns);
            int RoleIn(Cell cell) => Array.Find(roles, role => cell[role] == index);
            float[] constants = [.. cells.Select((cell, at) => scorer.Linearize(RoleIn(cell), cell, features[at]))];
            NoteExposures(roles, index, cells, outcomes);
            var (mean, covariance) = priors[table] ??= (rows.MeanRow(), Covariance(rows));
            float[] centre = TrustsOwnRow ? rows[index].ToArray() : [.. mean];

            Regress(
                    features,
                    constants,
                    outcomes,
                    (centre, covariance, Dispersion(Spread, outcomes)),
                    family,
                    calibration
                )
                .CopyTo(rows[index]);
        }
    }

    /// <summary>How noisy some values are, which is the weight of the prior beside them.</summary>
    public static double Dispersion(Spread? spread, Outcomes outcomes)
    {
        double typical = Math.Max(outcomes.Values.DefaultIfEmpty().Average(), 1e-9);
        return Math.Max(spread?.Dispersion(typical, 1) ?? 1, 1e-4);
    }

    /// <summary>The rows' covariance, widened a little so that a new id can be unlike all the old.</summary>
    public static Matrix Covariance(Matrix rows)
    {
        var mean = new Matrix(rows.MeanRow(), 0, rows.Columns, 1, 1);
        Matrix<double> moments = rows.TransposeTimes(rows).ToDouble() / rows.Rows,
            widening = CreateMatrix.DenseOfDiagonalVector((0.1 * moments.Diagonal()) + 1e-12);
        return (moments - mean.TimesTranspose(mean).ToDouble() + widening).ToFloat();
    }

    private void NoteExposures(int[] roles, int index, Cell[] cells, Outcomes outcomes)
    {
        foreach (var ofMode in Exposures is null ? [] : roles.GroupBy(role => Exposures[role]))
        {
            int[] own =
            [
                .. Enumerable.Range(0, cells.Length).Where(at => ofMode.Any(role => cells[at][role] == index)),
            ];
            ofMode.Key.Cells[index] = own.Sum(at => outcomes.Weights[at]);
            ofMode.Key.Edges[index] = own.Count(at => outcomes.Values[at] != 0);
        }
    }

    private (Cell[] Cells, Outcomes Outcomes) Cells(int[] roles, int index)
    {
        bool Involves(Cell cell) =>
            (cell.I == index || cell.J == index || cell.K == index)
            && roles.Count(role => cell[role] == index) == 1
            && Among.Counts(cell);

        CellSet edges = network.Edges.Where(Involves);
        (Cell Cell, float Weight)[] nonEdges = network.NonEdges is { } listed
            ? [.. listed.Where(Involves).Select(cell => (cell, 1f))]
            : [.. roles.SelectMany(role => NonEdges(role, index)).Where(drawn => Involves(drawn.Cell))];
        return (
            [.. edges, .. nonEdges.Select(drawn => drawn.Cell)],
            Outcomes.Of(edges, nonEdges.Select(drawn => drawn.Weight))
        );
    }

    private IEnumerable<(Cell Cell, float Weight)> NonEdges(int role, int index)
    {
        Shape shape = network.Shape;
        int[] others = Layout.Others(role);
        int first = Among.FirstSlice?.Invoke(index) ?? 0,
            across = shape.Size(others[1]) - first;
        long all = (long)shape.Size(others[0]) * across,
            count = Math.Min(all, Among.Most);
        for (long drawn = 0; drawn < count; drawn++)
        {
            long at = count == all ? drawn : random.NextInt64(all);
            Cell cell = new Cell(index, index, index).With(others[0], (int)(at / across));
            cell = cell.With(others[1], first + (int)(at % across));
            if (shape.Contains(cell) && network.IsNonEdge(cell))
                yield return (cell, (float)all / count);
        }
    }

    /// <summary>The row that best explains some outcomes, given the weights and the constants of their scores. It overwrites the prior's centre.</summary>
    public static float[] Regress(
        Matrix features,
        float[] constants,
        Outcomes outcomes,
        (float[] Centre, Matrix Covariance, double Precision) prior,
        Family family,
        Calibration calibration
    )
    {
        var regression = new RowRegression(constants.Length, features.Columns, family);
        for (int at = 0; at < constants.Length; at++)
        {
            double score = constants[at] + Vectors.Dot(features[at], prior.Centre);
            Vectors.Combine((float)calibration.Slope, features[at], 0, regression.NextFeatures);
            regression.Add(
                (calibration.Slope * score) + calibration.Intercept,
                outcomes.Weights[at],
                outcomes.Values[at]
            );
        }
        Vectors.AddScaled(1, regression.Solve(prior.Covariance, prior.Precision), prior.Centre);
        return prior.Centre;
    }
}
