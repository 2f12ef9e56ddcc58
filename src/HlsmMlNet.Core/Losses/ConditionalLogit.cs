using System.Numerics.Tensors;
using HlsmMlNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Matrix = HlsmMlNet.Numerics.Matrix;

namespace HlsmMlNet.Losses;

/// <summary>A choice set of a conditional logit model: some alternatives, of which the first was chosen.</summary>
/// <param name="Terms">A row for each.</param>
/// <param name="LogWeights">The log of how many alternatives each stands for.</param>
internal sealed record ChoiceSet(Matrix Terms, float[] LogWeights);

/// <summary>
/// Conditional logit regression (McFadden 1974) by Newton's method. It finds the weights under which a softmax of
/// terms · weights best explains some choices, with a ridge penalty towards a given centre.
/// </summary>
internal static class ConditionalLogit
{
    private const int MostRounds = 15;
    private const double Tolerance = 1e-4,
        ShortestStep = 1e-3;

    public static float[] Fit(IReadOnlyList<ChoiceSet> choices, double[] centre, double precision)
    {
        Vector<double> middle = CreateVector.Dense(centre),
            best = middle;
        double Penalised(Vector<double> weights) =>
            choices.Sum(choice => -Math.Log(Math.Max(Chances(choice, weights)[0], 1e-30)))
            + (precision * Math.Pow((weights - middle).L2Norm(), 2) / 2);

        double loss = Penalised(best);
        for (int round = 0; round < MostRounds; round++)
        {
            var (gradient, hessian) = Derivatives(choices, best);
            Vector<double> step = (hessian + (precision * CreateMatrix.DenseIdentity<double>(centre.Length))).Solve(
                gradient + (precision * (best - middle))
            );
            double before = loss;
            for (double length = 1; length > ShortestStep && loss == before; length /= 2)
            {
                if (Penalised(best - (length * step)) is var reached && reached < loss)
                    (best, loss) = (best - (length * step), reached);
            }

            if (!(before - loss > Tolerance * loss))
                break;
        }

        return [.. best.Select(weight => (float)weight)];
    }

    private static float[] Chances(ChoiceSet choice, Vector<double> weights)
    {
        float[] single = [.. weights.Select(weight => (float)weight)],
            chances = [.. choice.LogWeights];
        for (int row = 0; row < chances.Length; row++)
            chances[row] += (float)Vectors.Dot(choice.Terms[row], single);
        TensorPrimitives.Subtract(chances, TensorPrimitives.Max<float>(chances), chances);
        TensorPrimitives.SoftMax(chances, chances);
        return chances;
    }

    /// <summary>The gradient is the expected terms less the chosen ones, and the Hessian their covariance.</summary>
    private static (Vector<double> Gradient, Matrix<double> Hessian) Derivatives(
        IReadOnlyList<ChoiceSet> choices,
        Vector<double> weights
    )
    {
        Vector<double> gradient = CreateVector.Dense<double>(weights.Count);
        Matrix<double> hessian = CreateMatrix.Dense<double>(weights.Count, weights.Count);
        foreach (ChoiceSet choice in choices)
        {
            float[] chances = Chances(choice, weights);
            Matrix centred = choice.Terms.Copy(),
                mean = new Matrix(chances, 0, 1, chances.Length, chances.Length).Times(centred);
            centred.Add(-1, mean.Repeat(centred.Rows));
            gradient -= CreateVector.Dense(weights.Count, term => (double)centred[0, term]);
            centred.ScaleRows(Array.ConvertAll(chances, MathF.Sqrt));
            hessian.Add(centred.TransposeTimes(centred).ToDouble(), hessian);
        }

        return (gradient, hessian);
    }
}
