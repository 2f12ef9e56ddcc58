using HlsmMlNet.Numerics;

namespace HlsmMlNet.Embeddings;

/// <summary>
/// Graph diffusions of a vector for each vertex. Rotating the input rotates the output alike, so embeddings keep the axes of the positions.
/// </summary>
internal static class Diffusions
{
    /// <summary>
    /// Embeds each vertex by its random walks of up to ten steps, as in DeepWalk (Perozzi et al. 2014). It is three
    /// rounds of subspace iteration on the walk's matrix. After each, the rows get length 1, so that small groups
    /// count, and the columns are partly whitened, so that the largest groups do not take them all.
    /// </summary>
    public static Matrix Surroundings(WalkGraph graph, Matrix seeds)
    {
        const int Rounds = 3,
            Window = 10;
        Matrix sum = Matrix.Aligned(seeds.Rows, seeds.Columns),
            spare = Matrix.Aligned(seeds.Rows, seeds.Columns);
        for (int round = 0; round < Rounds; round++)
        {
            // Horner's rule gives the sum of the first powers.
            sum.Clear();
            for (int step = 0; step < Window; step++)
            {
                sum.Add(1, seeds);
                graph.Step(sum, spare);
                (sum, spare) = (spare, sum);
            }

            sum.NormalizeRows();
            sum.CentreColumns();
            if (round < Rounds - 1)
                Products.Set(sum, Decompositions.Power(sum.TransposeTimes(sum).ToDouble(), -0.25).ToFloat(), seeds);
        }

        sum.NormalizeRows();
        for (int vertex = 0; vertex < sum.Rows; vertex++)
        {
            if (graph.Degree(vertex) == 0)
                sum[vertex].Clear();
        }

        return sum;
    }

    /// <summary>Personalised PageRank, in which a vertex is one of its own neighbours. One without any keeps its row.</summary>
    public static Matrix Smoothed(WalkGraph graph, Matrix rows)
    {
        const int Steps = 8;
        const float Restart = 0.2f;
        Matrix smooth = rows.Copy(),
            means = new(rows.Rows, rows.Columns);
        for (int step = 0; step < Steps; step++)
        {
            graph.Step(smooth, means);
            for (int vertex = 0; vertex < rows.Rows; vertex++)
            {
                float own = 1f / (graph.Degree(vertex) + 1);
                Vectors.Combine((1 - Restart) * (1 - own), means[vertex], (1 - Restart) * own, smooth[vertex]);
                Vectors.AddScaled(Restart, rows[vertex], smooth[vertex]);
            }
        }

        return smooth;
    }
}
