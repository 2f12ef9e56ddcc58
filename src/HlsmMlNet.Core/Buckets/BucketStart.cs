using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Buckets;

/// <summary>Writes the initial parameters before the first round. They are initialised as for a fit in memory, one bucket at a time.</summary>
internal static class BucketStart
{
    public static void Write(WorkFiles files, BucketPlan plan, Tallies tallies, Workers workers)
    {
        BucketGrid grid = plan.Grid;
        using var edges = new PooledBlocks(files, plan, workers);
        int epochs = Math.Min(plan.Epochs, MinibatchCosts.EpochsOfAdagrad(plan.Edges));
        Matrix[]? pooled = Diffusion.Run(plan.Everything.Layout(plan.Setting.Ranks), edges, epochs, workers, plan.Seed);
        OffsetCentres[] centres =
        [
            .. Enumerable
                .Range(0, 2)
                .Select(mode => new OffsetCentres(tallies.TotalsOverNonEdges(mode, plan.ValueScale))),
        ];
        float[] buffer = [];
        for (int bucket = 0; bucket < grid.Count; bucket++)
        {
            Array.Clear(buffer);
            var fit = WindowFit.In(ref buffer, Window.Of(grid, new(bucket, bucket)), plan.Setting.Ranks);
            int seed = (int)new SplitMix((ulong)plan.Seed, bucket, -1).NextBits();
            Matrix[]? own = pooled?.Select((table, side) => edges.RowsOf(table, side, bucket)).ToArray();
            Parameters start = grid.Shape.IsTuple
                ? EdgeListStart.Fill(fit.Parameters, own?[0], workers, seed)
                : MinibatchStart.Fill(fit.Parameters, null, own, workers, seed);
            for (int mode = 0; mode < 2; mode++)
            {
                foreach (var (place, centre) in centres[mode].Of(grid, mode, bucket).Index())
                    start.Offset(mode)[place, 0] = fit.Centres[mode][place] = centre;
            }

            fit.WriteBuckets(files, round: 0);
            if (bucket == 0)
                files.Write(WorkFiles.Shared(0), fit.Shared().Write);
        }
    }
}
