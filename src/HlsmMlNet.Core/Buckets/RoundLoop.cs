using System.Diagnostics;
using HlsmMlNet.Disk;
using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Buckets;

/// <summary>
/// Runs the remaining rounds of a fit in buckets. The end of each is a checkpoint, which in a long fit is flushed while the next round runs.
/// </summary>
internal sealed class RoundLoop(
    WorkFolder folder,
    WorkFiles files,
    BucketPlan plan,
    LatentSpaceOptions options,
    Workers workers
)
{
    // Flushing to disk after each round can take a third of the time. A fit shorter than this skips it, and risks
    // redoing its work after a crash.
    private static readonly TimeSpan WorthFlushing = TimeSpan.FromMinutes(10);

    private readonly Layout layout = plan.Sample.Layout(plan.Setting.Ranks);
    private readonly Lazy<PairTrainer> trainer = new(() => new(files));

    // No file changes once it is written, so the edges are flushed once and not in every round.
    private readonly HashSet<string> flushed = [];

    /// <summary>The files from which a fit goes on, and from which it is calibrated in the end.</summary>
    public static IEnumerable<string> FilesNeeded(BucketPlan plan, int rounds) =>
        [
            WorkFiles.Plan,
            .. plan.Grid.AllBlocks.Select(WorkFiles.Edges),
            .. WorkFiles.State(rounds, plan.Everything),
            .. rounds > plan.RoundsAtFullRate ? WorkFiles.State(plan.RoundsAtFullRate, plan.Sample) : [],
        ];

    public Checkpoint Run(Checkpoint checkpoint)
    {
        var (first, started) = (checkpoint.Rounds!.Value, Stopwatch.GetTimestamp());
        Task committing = Task.CompletedTask;
        try
        {
            for (int round = first; round < plan.Rounds; round++)
            {
                Checkpoint next = checkpoint = After(checkpoint, Train(round));

                // The first round includes waiting for workers and the JIT compiler, so its time is used only until a second round has run.
                TimeSpan perRound = Stopwatch.GetElapsedTime(started) / Math.Max(round - first, 1);
                started = round == first ? Stopwatch.GetTimestamp() : started;
                bool flushes = perRound * plan.Rounds > WorthFlushing;
                committing.GetAwaiter().GetResult();
                if (flushes)
                    committing = Task.Run(() => Commit(next, flushes));
                else
                    Commit(next, flushes);
                Report(checkpoint, perRound);
            }
        }
        finally
        {
            // A fit that is stopped keeps the round that it has finished.
            committing.GetAwaiter().GetResult();
        }

        return checkpoint;
    }

    /// <summary>Trains a round's pairs, and merges their shared rows in the order of the list, whoever trained them.</summary>
    private PairLoss Train(int round)
    {
        workers.ThrowIfStopped();
        PairTask[] pairs = [.. plan.Grid.Round(round).Select((_, pair) => new PairTask(files.Fit, round, pair))];
        void TrainHere(PairTask pair) => trainer.Value.Train(pair, workers);
        if (options.Workers is { } others)
            others.Train(pairs, TrainHere, options.CancellationToken);
        else
            Array.ForEach(pairs, TrainHere);

        SharedRows shared = new(layout),
            result = new(layout);
        PairLoss sum = default;
        SharedRows ResultOf(PairTask pair)
        {
            files.Read(
                WorkFiles.Result(round + 1, pair.Pair),
                file =>
                {
                    var (before, during) = file.Read<PairLoss>();
                    sum = new(sum.Before + before, sum.During + during);
                    result.Read(file);
                }
            );
            return result;
        }

        files.Read(WorkFiles.Shared(round), shared.Read);
        shared.Merge(pairs.Select(ResultOf));
        files.Write(WorkFiles.Shared(round + 1), shared.Write);
        files.Delete(pairs.Select(pair => WorkFiles.Result(round + 1, pair.Pair)));
        return double.IsFinite(sum.During) ? sum : throw Fitter.Diverged();
    }

    private Checkpoint After(Checkpoint checkpoint, PairLoss loss)
    {
        int round = checkpoint.Rounds!.Value;
        List<double> objectives = round == 0 ? [plan.Buckets * loss.Before] : [.. checkpoint.Objectives];
        if (round % plan.Buckets == 0)
            objectives.Add(0);
        objectives[^1] += loss.During;
        return checkpoint with { Rounds = round + 1, Objectives = [.. objectives] };
    }

    /// <summary>The round before is deleted only when this one stands. If it is flushed, it also outlasts a loss of power.</summary>
    private void Commit(Checkpoint checkpoint, bool flushes)
    {
        int rounds = checkpoint.Rounds!.Value;
        foreach (string name in flushes ? FilesNeeded(plan, rounds).Where(flushed.Add) : [])
            CheckedFile.Flush(files.PathOf(name));
        folder.Write(checkpoint, flushes);
        files.Delete(WorkFiles.State(rounds - 1, plan.Everything).Except(FilesNeeded(plan, rounds)));
    }

    private void Report(Checkpoint checkpoint, TimeSpan perRound)
    {
        int rounds = checkpoint.Rounds!.Value;
        var (epoch, round) = Math.DivRem(rounds - 1, plan.Buckets);
        double objective = checkpoint.Objectives[^1] * plan.Buckets / (round + 1);
        options.Progress?.Report(
            new FitProgress("Fitting", epoch + 1, objective, (double)rounds / plan.Rounds)
            {
                Round = round + 1,
                TimeLeft = perRound * (plan.Rounds - rounds),
            }
        );
    }
}
