using System.Numerics.Tensors;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Fitting;

/// <summary>Sums over a core with a weight for each index of each mode.</summary>
internal static class CoreSums
{
    /// <summary>For each index of <paramref name="mode"/>, the sum of the squared entries times the weights of the two other modes.</summary>
    public static float[] Energy(Cube core, int mode, float[][] weights)
    {
        var squares = new Cube(core.Size(0), core.Size(1), core.Size(2));
        TensorPrimitives.Multiply(core.Span, core.Span, squares.Span);
        for (int other = 2; other >= 0; other--)
        {
            if (other != mode)
                squares = squares.Times(other, new Matrix(weights[other], 0, 1, core.Size(other), core.Size(other)));
        }

        return squares.Span.ToArray();
    }

    public static void AddOuterProduct(double scale, float[][] weights, Cube target)
    {
        for (int c = 0; c < target.Size(2); c++)
        {
            for (int a = 0; a < target.Size(0); a++)
                Vectors.AddScaled((float)(scale * weights[0][a] * weights[2][c]), weights[1], target.Slice(c)[a]);
        }
    }
}
