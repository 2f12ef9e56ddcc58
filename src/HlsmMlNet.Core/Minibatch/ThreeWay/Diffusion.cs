using System.Runtime.CompilerServices;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>
/// Spectral initialisation: the leading eigenvectors of the network with all slices pooled, by subspace iteration from random
/// vectors. Gradient steps would find them too, but one iteration here does the work of an epoch at a twentieth of the cost.
/// </summary>
internal static class Diffusion
{
    /// <summary>A row is one cache line.</summary>
    private const int Width = 16;

    // FullSize is the root mean square of the result. It is scaled down where a node gets more than FewSteps
    // gradient steps, since training then finds better positions on its own.
    private const double FullSize = 0.3,
        FewSteps = 120;

    /// <summary>
    /// A row for each source and for each target, or null where a fit of so many epochs is better off without. They are
    /// one matrix where they are one set of ids.
    /// </summary>
    public static Matrix[]? Run(Layout layout, CellSet edges, int epochs, Workers workers, int seed) =>
        Run(layout, new PooledEdges(layout.Shape, edges.Rows, edges.Columns, workers), epochs, workers, seed);

    public static Matrix[]? Run(Layout layout, IPooledEdges edges, int epochs, Workers workers, int seed)
    {
        // A product of three random factors has almost no gradient, so a plain hypergraph always needs this initialisation.
        Shape shape = layout.Shape;
        bool needed = layout.Ranks.Plain && shape.SymmetricModes == 3;
        double stepsPerNode = 4.0 * epochs * edges.Count / (shape.Rows + shape.Columns),
            size = needed ? FullSize : FullSize * Math.Min(1, FewSteps / stepsPerNode);
        if (size < FullSize / 5)
            return null;

        bool oneSet = shape.Symmetry != Symmetry.General;
        Matrix sources = NewTable(shape.Rows);
        float[] sourceWeights = Weights(edges.Degrees(0)),
            targetWeights = oneSet ? sourceWeights : Weights(edges.Degrees(1));
        var random = new SplitMix((ulong)seed, 0, 0);
        foreach (ref float value in sources.Span)
            value = (float)random.Next() - 0.5f;

        Matrix Spread(int side, Matrix rows)
        {
            Normalize(rows, side == 0 ? sourceWeights : targetWeights, workers);
            return edges.SumNeighbors(side, rows);
        }

        // Enough iterations for a component twice as strong as the noise to emerge from a random vector of this size.
        int rounds = (int)Math.Ceiling(0.35 * Math.Log(Math.Max(shape.Rows, shape.Columns)));
        for (int round = 0; round < rounds; round++)
            sources = Spread(1, Spread(0, sources));
        Normalize(sources, sourceWeights, workers);
        Matrix[] result = [sources, oneSet ? sources : Spread(0, sources)];
        foreach (Matrix table in result.AsSpan(0, oneSet ? 1 : 2))
        {
            table.NormalizeRows();
            table.Scale(size * Math.Sqrt(Width));
        }

        return result;
    }

    public static Matrix NewTable(int rows) => Matrix.Aligned(rows, Width);

    /// <summary>to[toIds[n]] += from[fromIds[n]], in order. Each thread has a band of the rows.</summary>
    /// <remarks>An undirected edge is stored from its lesser end, so only <paramref name="bothWays"/> together give the bands equal work.</remarks>
    public static void AddRows(
        Matrix from,
        ReadOnlyMemory<int> fromIds,
        Matrix to,
        ReadOnlyMemory<int> toIds,
        Workers workers,
        bool bothWays = false
    )
    {
        int Start(int owner) => (int)((long)to.Rows * owner / workers.Count);
        void AddBand(int owner)
        {
            Range owned = Start(owner)..Start(owner + 1);
            AddRows(from, fromIds.Span, to, toIds.Span, owned);
            if (bothWays)
                AddRows(from, toIds.Span, to, fromIds.Span, owned);
        }

        workers.For(workers.Count, (owner, _) => AddBand(owner));
    }

    /// <summary>One over the degree plus the mean degree. Without the mean, small components would lead.</summary>
    private static float[] Weights(int[] degrees)
    {
        float mean = (float)degrees.Sum(degree => (long)degree) / degrees.Length;
        return Array.ConvertAll(degrees, degree => 1 / (degree + mean));
    }

    /// <summary>Turns sums into means, and makes the columns orthogonal and of one length, and centred, since degrees belong to the offsets.</summary>
    private static void Normalize(Matrix table, float[] weights, Workers workers)
    {
        const int Band = 4096;
        int bands = (table.Rows + Band - 1) / Band;
        Matrix Rows(int band) => table.RowRange(band * Band, Math.Min(Band, table.Rows - (band * Band)));
        var moments = new (Matrix Gram, Matrix Sum)[bands];
        Matrix ones = Matrix.Of(1, Band, (_, _) => 1);
        workers.For(
            bands,
            (band, _) =>
            {
                Matrix rows = Rows(band);
                rows.ScaleRows(weights.AsSpan(band * Band));
                moments[band] = (rows.TransposeTimes(rows), ones.ColumnRange(0, rows.Rows).Times(rows));
            }
        );

        Matrix gram = new(Width, Width),
            mean = new(1, Width);
        foreach (var (bandGram, sum) in moments)
        {
            gram.Add(1.0 / table.Rows, bandGram);
            mean.Add(1.0 / table.Rows, sum);
        }

        gram.Add(-1, mean.TransposeTimes(mean));
        Matrix whitener = Decompositions.Power(gram.ToDouble(), -0.5).ToFloat();
        var copies = new Matrix?[workers.Count];
        workers.For(
            bands,
            (band, worker) =>
            {
                Matrix rows = Rows(band),
                    centred = (copies[worker] ??= new Matrix(Band, Width)).RowRange(0, rows.Rows);
                rows.Span.CopyTo(centred.Span);
                centred.Add(-1, mean.Repeat(rows.Rows));
                Products.Set(centred, whitener, rows);
            }
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRows(Matrix from, ReadOnlySpan<int> fromIds, Matrix to, ReadOnlySpan<int> toIds, Range owned)
    {
        const int Batch = 128;
        Span<int> picked = stackalloc int[Batch];
        var (low, size) = owned.GetOffsetAndLength(to.Rows);
        for (int first = 0; first < toIds.Length; first += Batch)
        {
            int count = 0;
            for (int at = first; at < Math.Min(first + Batch, toIds.Length); at++)
            {
                picked[count] = at;
                count += (uint)(toIds[at] - low) < (uint)size ? 1 : 0;
            }

            foreach (int at in picked[..count])
            {
                Prefetch.Item(ref from[fromIds[at], 0]);
                Prefetch.Item(ref to[toIds[at], 0]);
            }

            foreach (int at in picked[..count])
                Vectors.AddScaled(1, from[fromIds[at]], to[toIds[at]]);
        }
    }
}
