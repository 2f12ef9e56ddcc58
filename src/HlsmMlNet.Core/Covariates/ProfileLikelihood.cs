using HlsmMlNet.FullBatch;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;
using MathNet.Numerics.LinearAlgebra;
using Matrix = HlsmMlNet.Numerics.Matrix;

namespace HlsmMlNet.Covariates;

/// <summary>
/// The profile likelihood: the penalised loss as a function of the covariates' coefficients alone, with the positions refitted
/// for each. Its Hessian is the Schur complement of the whole one, so standard errors from it allow for the positions.
/// </summary>
internal sealed class ProfileLikelihood
{
    private static readonly Stopping Precise = new(400, 1e-7);

    private readonly CovariateDesign design;
    private readonly Cell[] cells;
    private readonly Outcomes outcomes;
    private readonly float[] fixedScores;

    /// <summary>The fixed scores of the <paramref name="problem"/> must be on the design's cells. They are overwritten.</summary>
    public ProfileLikelihood(Problem problem, CovariateDesign design)
    {
        (Problem, this.design, cells, fixedScores) = (
            problem,
            design,
            [.. design.Cells],
            problem.Network.FixedScores!.Values!
        );
        outcomes = new(
            Array.ConvertAll(cells, problem.Network.Edges.ValueOf),
            [.. Enumerable.Repeat(1f, cells.Length)]
        );
    }

    public Problem Problem { get; }

    private Family Family => Problem.Marginals.Family;

    /// <summary>Makes the problem's fixed scores those of some coefficients.</summary>
    public void Set(Vector<double> coefficients)
    {
        Array.Clear(fixedScores);
        foreach (var (row, coefficient) in coefficients.Index())
            Vectors.AddScaled((float)coefficient, design.Values[row], fixedScores);
    }

    /// <summary>The best coefficients for positions that are taken as known, with a constant of their own.</summary>
    public Vector<double> Regress(Parameters fit)
    {
        var terms = new Matrix(design.Values.Rows + 1, cells.Length);
        design.Values.CopyTo(terms);
        terms[terms.Rows - 1].Fill(1);
        double[] weights = new RidgeRegression(terms, Latent(fit), outcomes, Family).Fit([
            .. Enumerable.Repeat(0.01, terms.Rows),
        ]);
        fit.Bias += (float)weights[^1];
        return CreateVector.Dense(weights[..^1]);
    }

    /// <summary>The positions for some coefficients, from a start, and the gradient by the coefficients there.</summary>
    public (Parameters Fit, Vector<double> Gradient) At(Vector<double> coefficients, Parameters start, Penalty penalty)
    {
        Set(coefficients);
        Parameters fit = Problem.Solve(start, penalty, Precise).Parameters;
        float[] slopes = Scores(fit);
        outcomes.ToSlopes(Family, slopes);
        return (fit, CreateVector.Dense(coefficients.Count, row => Vectors.Dot(design.Values[row], slopes)));
    }

    /// <summary>By central differences of the gradient, with steps that are large beside the solver's own error.</summary>
    public Matrix<double> Hessian(Vector<double> coefficients, Parameters fit, Penalty penalty)
    {
        const double LeastStep = 0.1,
            StandardErrors = 3;
        double step = Math.Max(
            LeastStep,
            StandardErrors / Math.Sqrt(Problem.Marginals.Family.Information(Problem.Marginals.Mean) * cells.Length)
        );
        Vector<double> Column(int column)
        {
            Vector<double> move = CreateVector.Dense(coefficients.Count, row => row == column ? step : 0);
            return (At(coefficients + move, fit, penalty).Gradient - At(coefficients - move, fit, penalty).Gradient)
                / (2 * step);
        }

        Matrix<double> hessian = CreateMatrix.DenseOfColumnVectors(
            Enumerable.Range(0, coefficients.Count).Select(Column).ToArray()
        );
        return (hessian + hessian.Transpose()) / 2;
    }

    /// <summary>
    /// The mean gradient at the true coefficients, in networks that are drawn from a fit of edges. It is not 0: fitted positions follow the noise, which
    /// makes effects look larger (the incidental parameter problem), and the penalty makes them look smaller.
    /// </summary>
    public Vector<double> MeanGradient(Vector<double> coefficients, Parameters fit, Penalty penalty, int draws)
    {
        Set(coefficients);
        double[] chances = Array.ConvertAll(Scores(fit), score => Family.Mean(score));
        var gradients = new Vector<double>[draws];
        Problem.Workers.For(
            draws,
            (draw, _) =>
            {
                var random = new SplitMix((ulong)Problem.Seed, draw, 0);
                int at = 0;
                CellSet edges = design.Cells.Where(_ => random.Next() < chances[at++]);
                Network drawn = Network
                    .Listed(Problem.Network.Shape, edges, design.Cells.Except(edges))
                    .WithFixedScores(design.Cells.With(new float[cells.Length]));
                gradients[draw] = new ProfileLikelihood(Problem.Part(drawn, draws), design)
                    .At(coefficients, fit, penalty)
                    .Gradient;
            }
        );
        return gradients.Aggregate((sum, next) => sum + next) / draws;
    }

    /// <summary>Pearson's estimate of how much noisier the values are than their family says. It is 1 for edges.</summary>
    public double Dispersion(Parameters fit)
    {
        if (Family.IsBinary())
            return 1;
        double Square(float score, float value) =>
            Math.Pow(value - Family.Mean(score), 2) / Math.Max(Family.Variance(Family.Mean(score)), 1e-9);
        return Math.Max(
            Scores(fit).Zip(outcomes.Values, Square).Sum()
                / Math.Max(cells.Length - fit.Layout.Length, cells.Length / 4.0),
            1e-6
        );
    }

    private float[] Scores(Parameters fit)
    {
        float[] scores = Latent(fit);
        Vectors.AddScaled(1, fixedScores, scores);
        return scores;
    }

    private float[] Latent(Parameters fit)
    {
        var scorer = new Scorer(fit);
        float[] scores = new float[cells.Length];
        Problem.Workers.InRuns(cells.Length, at => scores[at] = scorer.Score(cells[at]));
        return scores;
    }
}
