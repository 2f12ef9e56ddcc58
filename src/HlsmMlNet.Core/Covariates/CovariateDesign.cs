using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace HlsmMlNet.Covariates;

/// <summary>The design matrix: each covariate's value in each observed cell, at mean 0 and variance 1. It refuses covariates whose effects cannot be estimated.</summary>
internal sealed class CovariateDesign
{
    // A covariate is collinear if the earlier ones leave less than this share of its variance.
    private const double LeastOwnVariance = 1e-5;

    private readonly Vocabulary vocabulary;

    public CovariateDesign(IReadOnlyList<Covariate> covariates, Vocabulary vocabulary, CellSet cells)
    {
        (this.vocabulary, Cells, Values) = (vocabulary, cells, new(covariates.Count, cells.Count));
        Moments = [.. covariates.Select((covariate, row) => Fill(covariate, Values[row]))];
        RequireIndependent(covariates);
    }

    public CellSet Cells { get; }

    /// <summary>A row for each covariate, and a column for each cell.</summary>
    public Matrix Values { get; }

    /// <summary>What each covariate had before it was standardised.</summary>
    public (double Mean, double Deviation)[] Moments { get; }

    private (double Mean, double Deviation) Fill(Covariate covariate, Span<float> row)
    {
        Func<Cell, float> valueAt = covariate.In(vocabulary);
        float[] values = [.. Cells.Select(valueAt)];
        if (Array.FindIndex(values, float.IsNaN) is >= 0 and int missing)
            throw new InvalidDataException(
                Invariant(
                    $"The covariate '{covariate.Name}' has no value for {values.Count(float.IsNaN):N0} of the {values.Length:N0} observed cells, such as {Spell(Cells[missing])}. It needs one for non-edges too{(vocabulary.Shape.Symmetry == Symmetry.Directed && covariate.Term is null ? ", and for both directions" : "")}. {(covariate.Term is null ? "Add those rows" : "Give every node a value")}, or mark the cells unobserved."
                )
            );
        if (vocabulary.Shape.SymmetricModes > 1)
            RequireSymmetric(covariate, valueAt);

        var (mean, deviation) = (values.Mean(), values.PopulationStandardDeviation());
        if (!(deviation > 1e-6 * Math.Abs(mean)))
            throw new InvalidDataException(
                Invariant(
                    $"The covariate '{covariate.Name}' is {mean:G6} in every cell, so its effect cannot be told from the constant. Leave it out."
                )
            );
        for (int at = 0; at < values.Length; at++)
            row[at] = (float)((values[at] - mean) / deviation);
        return (mean, deviation);
    }

    private void RequireSymmetric(Covariate covariate, Func<Cell, float> valueAt)
    {
        if (covariate.Term is NodeTerm.Sender or NodeTerm.Receiver)
            throw new ArgumentException(
                $"The covariate '{covariate.Name}' needs a directed network. In an undirected one, use the sum of both nodes' values."
            );
        foreach (Cell cell in Cells.Where(cell => valueAt(cell) != valueAt(new(cell.J, cell.I, cell.K))).Take(1))
            throw new InvalidDataException(
                $"The covariate '{covariate.Name}' differs between the two orders of {Spell(cell)}, but the network is undirected. List each pair once, or fit a directed network."
            );
    }

    /// <summary>Cholesky's method on the correlations: each pivot is the variance that the earlier covariates leave.</summary>
    private void RequireIndependent(IReadOnlyList<Covariate> covariates)
    {
        double[][] factor = new double[covariates.Count][];
        for (int row = 0; row < factor.Length; row++)
        {
            double[] own = factor[row] = new double[row + 1];
            for (int column = 0; column <= row; column++)
            {
                double left =
                    (Vectors.Dot(Values[row], Values[column]) / Cells.Count)
                    - own.Take(column).Zip(factor[column], (x, y) => x * y).Sum();
                own[column] = column < row ? left / factor[column][column] : Math.Sqrt(Math.Max(left, 0));
            }

            if (own[row] * own[row] >= LeastOwnVariance)
                continue;
            IEnumerable<string> others = covariates
                .Take(row)
                .Where((_, at) => Math.Abs(own[at]) > 1e-3)
                .Select(other => other.Name);
            throw new InvalidDataException(
                $"The covariate '{covariates[row].Name}' is collinear with '{string.Join("' and '", others)}', so their effects cannot be told apart. Leave one of them out."
            );
        }
    }

    private string Spell(Cell cell) => $"('{string.Join("', '", vocabulary.Names(vocabulary.RowOf(cell)))}')";
}
