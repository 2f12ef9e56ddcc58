using HlsmMlNet.FullBatch;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Selection;
using HlsmMlNet.Training;
using MathNet.Numerics.LinearAlgebra;

namespace HlsmMlNet.Covariates;

/// <summary>The coefficients of the standardised covariates, their covariance, and whether Newton's method settled.</summary>
internal sealed record Estimate(Vector<double> Coefficients, Matrix<double> Covariance, bool HasSettled);

/// <summary>
/// Estimates the coefficients of covariates jointly with latent positions. The model that predicts best has a
/// high rank and a strong penalty, which shrinks the positions and so biases the coefficients. The effects
/// therefore come from a separate model with a low rank and a light penalty.
/// </summary>
internal sealed class EffectEstimator(ProfileLikelihood profile, Ranks most)
{
    private const int Folds = 4,
        MostCellsForFolds = 200_000,
        MostSteps = 12;

    // Newton's method stops when no coefficient moves by more than this share of its standard error.
    private const double Settled = 0.05;

    private static readonly Penalty Light = new(0.15, 0.15),
        Usual = new(1, 1);

    private readonly Problem problem = profile.Problem;

    /// <summary>The ranks of a fit whose three-way term has all the structure, so that its strongest components can start a smaller one.</summary>
    private Ranks Larger => most with { Pairwise = 0 };

    public Estimate Run()
    {
        var fit = new Parameters(new Layout(problem.Network.Shape, new(1, 1, 1, Pairwise: 0)));
        problem.Marginals.SetOffsets(fit);
        Vector<double> coefficients = profile.Regress(fit);
        profile.Set(coefficients);

        // The offsets have absorbed part of each effect. One fit of the positions corrects that, before the ranks are chosen.
        fit = problem.Prepare(SpectralStart.Create(problem, Larger), new(Larger, Usual), Restart.RevivingNoise);
        for (int round = 0; round < 2; round++)
        {
            fit = problem.Solve(fit, Usual, new(40, 1e-4)).Parameters;
            profile.Set(coefficients = profile.Regress(fit));
        }

        fit = problem.Prepare(fit, new(ChooseRanks(), Light), Restart.RevivingNoise);
        fit = profile.At(coefficients, fit, Light).Fit;

        // The loss takes the dispersion as 1, so the prior of the offsets must be weighed to match.
        double dispersion = profile.Dispersion(fit);
        for (int mode = 0; mode < 3; mode++)
            problem.Marginals.OffsetVariance[mode] /= dispersion;
        return Newton(profile.Regress(fit), fit);
    }

    /// <summary>Raises the rank while held-out cells are predicted better.</summary>
    private Ranks ChooseRanks()
    {
        Shape shape = problem.Network.Shape;
        int count = problem.Network.ObservedCells <= MostCellsForFolds ? Folds : 1;
        Holdout[] holdouts =
        [
            .. Enumerable
                .Range(0, count)
                .Select(fold => Holdouts.Draw(problem.Network, sampled: false, fold, problem.Seed)),
        ];
        var validator = new Validator(
            [.. holdouts.Select(holdout => (problem.Part(holdout.Training, count), holdout))],
            (part, ranks) => SpectralStart.Create(part, ranks),
            problem.Workers,
            calibrates: false
        );

        // Each trial starts from the strongest components of a larger fit.
        Trial larger = validator.Try(new(Larger, Usual), null);
        Trial Try(int rank) =>
            validator.Try(
                new(
                    new(
                        Math.Min(rank, most.First),
                        Math.Min(rank, most.Second),
                        Math.Min(rank, most.Third),
                        Pairwise: 0
                    ),
                    Light
                ),
                larger
            );
        Trial best = Try(1);
        for (
            int rank = 2;
            rank <= most.First && Try(rank) is var next && next.Loss < best.Loss;
            rank = Math.Max(rank + 1, 4 * rank / 3)
        )
            best = next;
        return best.Setting.Ranks;
    }

    /// <summary>Takes off the bias that a parametric bootstrap shows. Counts and real values have next to none.</summary>
    private Estimate Debiased(Estimate estimate, Parameters fit)
    {
        const double CellBudget = 2e6;
        if (!problem.Marginals.Family.IsBinary())
            return estimate;
        int draws = (int)Math.Clamp(CellBudget / problem.Network.ObservedCells, 4, 24);
        Vector<double> shift = estimate.Covariance * profile.MeanGradient(estimate.Coefficients, fit, Light, draws);
        return estimate with
        {
            Coefficients = estimate.Coefficients + shift,
            Covariance = estimate.Covariance * (1 + (1.0 / draws)),
        };
    }

    private Estimate Newton(Vector<double> coefficients, Parameters fit)
    {
        // The Hessian is worked out again once the coefficients are this many standard errors from where it was.
        const double Stale = 2;
        Vector<double>? centre = null;
        Matrix<double> inverse = CreateMatrix.Dense<double>(coefficients.Count, coefficients.Count);
        for (int steps = 0; ; steps++)
        {
            (fit, Vector<double> gradient) = profile.At(coefficients, fit, Light);
            double dispersion = profile.Dispersion(fit);
            double InErrors(Vector<double> move) =>
                move.PointwiseDivide((dispersion * inverse.Diagonal()).PointwiseSqrt()).AbsoluteMaximum();
            if (centre is null || InErrors(coefficients - centre) > Stale)
                (centre, inverse) = (coefficients, Inverse(profile.Hessian(coefficients, fit, Light)));

            Vector<double> step = inverse * gradient;
            coefficients -= step / Math.Max(step.AbsoluteMaximum(), 1);
            if (InErrors(step) < Settled || steps == MostSteps)
                return Debiased(new(coefficients, dispersion * inverse, InErrors(step) < 1), fit);
        }
    }

    /// <summary>A direction in which the loss does not rise gets a very large variance.</summary>
    private static Matrix<double> Inverse(Matrix<double> hessian)
    {
        var (values, vectors) = Decompositions.Eigen(hessian);
        return vectors
            * CreateMatrix.DiagonalOfDiagonalArray(Array.ConvertAll(values, value => 1 / Math.Max(value, 1e-2)))
            * vectors.Transpose();
    }
}
