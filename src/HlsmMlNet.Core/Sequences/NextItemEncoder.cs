using System.Runtime.CompilerServices;
using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using static HlsmMlNet.Sequences.NextItemObjective;

namespace HlsmMlNet.Sequences;

/// <summary>Makes the query vector of an event: the exponentially decayed sum of the rows of the items before it. For one thread.</summary>
internal sealed class NextItemEncoder(NextItemObjective objective) : IQueryEncoder
{
    // The sides of a batch. The last two have the same ids: those of the histories.
    private const int Next = 0,
        Recent = 1,
        Differences = 2;

    private readonly int rank = objective.Layout.Ranks.Second;
    private readonly Matrix[] rows =
    [
        .. objective
            .NewGradient()
            .Batch.Sides.Select(side => Matrix.Aligned(side.Capacity, objective.Layout.Modes[1].Width)),
    ];
    private readonly Matrix vectors = Matrix.Aligned(BatchSize, objective.Layout.Modes[1].Width),
        gradients = Matrix.Aligned(BatchSize, objective.Layout.Modes[1].Width);
    private readonly List<LocalCell> history = [];
    private BatchGradient result = null!;

    public int QuerySides => 1;

    public (int Queries, int Candidates) Capacity => (BatchSize, BatchSize + Negatives);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(Parameters at, int batch, int epoch, BatchGradient result)
    {
        this.result = result;
        Sample(batch, epoch, result.Batch);
        foreach (var (side, ids) in result.Batch.Sides.Index())
        {
            RowKernels.Gather(at.Table(ids.Mode), ids.Ids, rows[side].RowRange(0, ids.Count));
            result.Rows(side).Clear();
        }

        rows[Recent].RowRange(0, result.Batch.Sides[Recent].Count).Add(1, rows[Differences]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Encode(int side, Queries queries)
    {
        Batch batch = result.Batch;
        queries.Reset(batch, Next, queryEnd: 0);
        vectors.Clear();
        gradients.Clear();
        foreach (var (query, local, weight) in history)
            Vectors.AddScaled(weight, rows[Recent][local][..rank], vectors[query]);
        for (int query = 0; query < batch.Size; query++)
            (vectors[query, rank], queries.Partitions[query]) = (1, new(1, 0, 0));
        queries.Terms.Add(
            new(
                vectors.RowRange(0, batch.Size),
                rows[Next].RowRange(0, batch.Sides[Next].Count),
                gradients.RowRange(0, batch.Size),
                result.Rows(Next)
            )
        );
    }

    public void BackpropagateBiases(int side, Queries queries) { }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Backpropagate(int side, Queries queries)
    {
        double penalty = 0;
        for (int query = 0; query < result.Batch.Size; query++)
            penalty += AddRidge(1, vectors[query], gradients[query]);
        Matrix ofRecent = result.Rows(Recent);
        foreach (var (query, local, weight) in history)
            Vectors.AddScaled(weight, gradients[query][..rank], ofRecent[local]);
        ofRecent.CopyTo(result.Rows(Differences));
        return penalty;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Finish()
    {
        double penalty = 0;
        foreach (int side in (ReadOnlySpan<int>)[Next, Differences])
        {
            Matrix gradient = result.Rows(side);
            ReadOnlySpan<float> weights = result.Batch.Sides[side].EdgeWeights;
            for (int local = 0; local < weights.Length; local++)
                penalty += AddRidge(weights[local], rows[side][local], gradient[local]);
        }

        return penalty;
    }

    /// <summary>The ridge on a row without its offset. Adds the gradient.</summary>
    private double AddRidge(float weight, ReadOnlySpan<float> row, Span<float> gradient)
    {
        Vectors.AddScaled(Ridge * weight, row[..rank], gradient);
        return Ridge * weight * Vectors.Dot(row[..rank], row) / 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sample(int number, int epoch, Batch batch)
    {
        var (order, random) = (
            new Shuffle(objective.Edges, SplitMix.Mix(objective.Seed + (ulong)epoch)),
            new SplitMix(objective.Seed, epoch, number)
        );
        Span<RecentItem> buffer = stackalloc RecentItem[Histories.Memory];
        Array.ForEach(batch.Sides, side => side.Clear());
        batch.Positives.Clear();
        history.Clear();
        batch.Size = Math.Min(BatchSize, objective.Edges - (number * BatchSize));
        for (int query = 0; query < batch.Size; query++)
        {
            var (user, end, item) = objective.Transitions[order[(number * BatchSize) + query]];
            batch.Positives.Add(new(query, batch.Sides[Next].AddPositive(item, 1)));
            foreach (var (earlier, weight, _) in objective.Histories.Recent(user, end, objective.Decay, buffer))
            {
                batch.Sides[Differences].AddPositive(earlier, weight);
                history.Add(new(query, batch.Sides[Recent].AddPositive(earlier, weight), weight));
            }
        }

        BatchIds candidates = batch.Sides[Next];
        candidates.AddNegatives(objective.Unigrams, Negatives, 0, ref random);
        double perEvent = LogQCorrection.RateOfAnEdge((double)batch.Size / objective.Edges),
            perEntry = (double)Negatives / objective.Unigrams.Total;
        for (int local = 0; local < candidates.Count; local++)
            candidates.LogQCorrections[local] = (float)(
                (perEvent * objective.Degrees[candidates.Ids[local]])
                + (perEntry * objective.Unigrams.Frequency(candidates.Ids[local]))
            );
        LogQCorrection.FromRates(candidates.LogQCorrections);
    }
}
