using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>
/// Sampled softmax with shared negatives: one thread's loss and gradient of a batch, for any model. Each query has to pick its
/// positives out of all the batch's ids of a mode. All queries share those candidates, so the work is dense matrix products.
/// </summary>
internal sealed class SampledSoftmax
{
    private readonly IQueryEncoder encoder;
    private readonly Queries queries;
    private readonly Matrix grid,
        keyColumns;

    public SampledSoftmax(IQueryEncoder encoder, Layout layout)
    {
        var (mostQueries, mostCandidates) = encoder.Capacity;
        (this.encoder, queries) = (encoder, new Queries(mostQueries, mostCandidates));

        // An odd number of cache lines, so that a grid's rows do not compete for the same cache sets.
        int padded = Simd.Pad(mostCandidates) | Simd.MaxLanes;
        grid = Matrix.Aligned(mostQueries, padded);
        keyColumns = Matrix.Aligned(layout.Modes.Max(mode => mode.Width), padded);
    }

    /// <summary>Samples a batch of an epoch into <paramref name="result"/>, with its loss and gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(Parameters at, int batch, int epoch, BatchGradient result)
    {
        encoder.Load(at, batch, epoch, result);
        double loss = 0;
        for (int side = 0; side < encoder.QuerySides; side++)
        {
            encoder.Encode(side, queries);
            Matrix scores = Scores();
            double softmax = ToSlopes(scores, result.Batch);
            encoder.BackpropagateBiases(side, queries);
            AddGradients(scores);
            loss += softmax + encoder.Backpropagate(side, queries);
        }

        result.Loss = loss + encoder.Finish();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix Scores()
    {
        ReadOnlySpan<QueryTerm> terms = CollectionsMarshal.AsSpan(queries.Terms);
        Matrix scores = grid.Corner(terms[0].Vectors.Rows, terms[0].Keys.Rows);
        Products.Set(terms[0].Vectors, AsColumns(terms[0].Keys), scores);
        foreach (ref readonly QueryTerm term in terms[1..])
            Products.Add(term.Vectors, AsColumns(term.Keys), scores);
        return scores;
    }

    private Matrix AsColumns(Matrix keys)
    {
        keys.TransposeTo(keyColumns);
        return keyColumns.Corner(keys.Columns, keys.Rows);
    }

    /// <summary>Turns the scores into the slopes of the loss, and returns the loss.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ToSlopes(Matrix scores, Batch batch)
    {
        var (query, candidate) = (queries.QueryEnd, 1 - queries.QueryEnd);
        Span<float> biases = queries.Biases[0],
            biasGradients = queries.BiasGradients[0],
            corrections = batch.Sides[queries.CandidateSide].LogQCorrections;
        foreach (LocalCell cell in batch.Masked)
            grid[cell[query], cell[candidate]] = Link.Masked;

        // A positive was sure to be in the batch, so it gets no correction.
        double loss = 0;
        foreach (LocalCell positive in batch.Positives)
        {
            ref float score = ref grid[positive[query], positive[candidate]];
            score -= corrections[positive[candidate]];
            loss -= positive.Weight * (score + biases[positive[candidate]]);
        }

        int width = Simd.Pad(scores.Columns);
        for (int row = 0; row < scores.Rows; row++)
            loss += SoftmaxKernel.ToSlopes(grid[row][..width], biases, biasGradients, queries.Partitions[row]);

        foreach (LocalCell positive in batch.Positives)
        {
            grid[positive[query], positive[candidate]] -= positive.Weight;
            biasGradients[positive[candidate]] -= positive.Weight;
        }

        return loss;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGradients(Matrix slopes)
    {
        foreach (ref readonly QueryTerm term in CollectionsMarshal.AsSpan(queries.Terms))
        {
            Products.Add(slopes, term.SignedKeys, term.VectorGradient);
            Products.AddTransposed(slopes, term.Vectors, term.KeyGradient);
        }
    }
}
