using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>
/// Makes the query vectors of whole hyperedges. A member's query is the weighted sum of the other members'
/// positions, computed as the sum of all minus its own.
/// </summary>
internal sealed class SetEncoder(EdgeListObjective objective) : EdgeListEncoder(objective)
{
    private readonly Range positions = objective.Layout.Modes[0].PairColumns(1),
        offset = objective.Layout.Modes[0].OffsetColumns;
    private readonly float[] signs = objective.Layout.Signs(0, 1),
        sum = new float[objective.Layout.PairRank(0, 1)];

    /// <summary>The members of a large set say much the same, so together they count for less than as many small sets.</summary>
    public static float MemberWeight(int size) => MathF.Pow(size / 3f, -0.75f);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Encode(int side, Queries queries)
    {
        Matrix vectors = BeginQueries(side, Sampled.Locals.Count, queries),
            rows = Rows(side);
        foreach (var (first, count, size, weight) in Sampled.Edges)
        {
            ReadOnlySpan<int> members = CollectionsMarshal.AsSpan(Sampled.Locals).Slice(first, count);
            Array.Clear(sum);
            foreach (int member in members)
                Vectors.AddScaled(1, rows[member][positions], sum);
            for (int at = 0; at < count; at++)
            {
                Others(rows[members[at]][positions], Weight(count, size), vectors[first + at][positions]);
                vectors[first + at][offset][0] = 1;
                SetPositive(first + at, members[at], weight * MemberWeight(size), queries);
                MaskOthers(first + at, members, at);
            }
        }
    }

    /// <summary>The map from positions to queries is its own transpose, so the gradient goes back the same way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Backpropagate(int side, Queries queries)
    {
        var (_, _, gradients, rowGradients) = queries.Terms[0];
        foreach (var (first, count, size, _) in Sampled.Edges)
        {
            Array.Clear(sum);
            for (int query = first; query < first + count; query++)
                Vectors.AddScaled(1, gradients[query][positions], sum);
            for (int query = first; query < first + count; query++)
            {
                Span<float> own = gradients[query][positions];
                Others(own, Weight(count, size), own);
                Vectors.AddScaled(1, own, rowGradients[Sampled.Locals[query]][positions]);
            }
        }

        return 0;
    }

    /// <summary>The others in a part of a set stand for all of its others.</summary>
    private static float Weight(int count, int size) => SetScorer.PairWeight(size) * (size - 1) / (count - 1);

    /// <summary>result = weight · signs ∘ (sum − own).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Others(ReadOnlySpan<float> own, float weight, Span<float> result)
    {
        own.CopyTo(result);
        Vectors.Combine(weight, sum, -weight, result);
        TensorPrimitives.Multiply(result, signs, result);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MaskOthers(int query, ReadOnlySpan<int> members, int own)
    {
        List<LocalCell> masked = Result.Batch.Masked;
        for (int at = 0; at < members.Length; at++)
        {
            if (at != own)
                masked.Add(new(query, members[at]));
        }
    }
}
