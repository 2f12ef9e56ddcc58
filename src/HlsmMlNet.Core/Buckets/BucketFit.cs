using System.Diagnostics;
using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Selection;
using HlsmMlNet.Storage;

namespace HlsmMlNet.Buckets;

/// <summary>Runs the stages of an out-of-core fit, for a network larger than memory. It resumes where an earlier run stopped.</summary>
internal sealed class BucketFit
{
    private readonly SpooledNetwork network;
    private readonly WorkFolder folder;
    private readonly LatentSpaceOptions options;
    private readonly Workers workers;
    private readonly BucketGrid grid;
    private readonly WorkFiles files;
    private Checkpoint checkpoint;

    private BucketFit(SpooledNetwork network, WorkFolder folder, LatentSpaceOptions options, int seed)
    {
        (this.network, this.folder, this.options, workers) = (network, folder, options, Planner.WorkersOf(options));
        grid = BucketPlanner.GridOf(network, options.Buckets!.Value);

        // If no seed was given, a resumed fit must use that of its checkpoint, since a new random one would differ.
        Checkpoint? found = folder.ReadCheckpoint();
        if (options.Seed is null && found is { Rounds: not null, IsFinished: false })
            seed = found.Seed();
        checkpoint = folder.Claim(found, Checkpoint.Begin(network, options, seed));
        files = folder.FilesOf(checkpoint);
    }

    public static StoredModel Run(SpooledNetwork network, WorkFolder folder, LatentSpaceOptions options, int seed) =>
        new BucketFit(network, folder, options, seed).Run();

    private StoredModel Run()
    {
        var (started, resumed) = (Stopwatch.GetTimestamp(), checkpoint.Rounds);
        var (plan, tallies) = resumed is { } rounds ? Resume(rounds) : Prepare();
        checkpoint = new RoundLoop(folder, files, plan, options, workers).Run(checkpoint);

        Report("Calibrating");
        StoredModel model = new BucketModel(network, files, plan, tallies, options, workers).Write(
            checkpoint.Objectives
        );
        folder.Write(checkpoint with { IsFinished = true }, flushes: true);
        files.DeleteAllBut(RoundLoop.FilesNeeded(plan, plan.Rounds));
        return model with
        {
            Threads = options.Threads,
            Summary = model.Summary with
            {
                Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds,
                ResumedRounds = resumed ?? 0,
            },
        };
    }

    private (BucketPlan, Tallies) Prepare()
    {
        Report("Sorting edges into buckets");
        folder.RequireRoom(network.Rows.Length * DiskEstimate.BytesToSortARow);
        int sampleBuckets = new Partition(network, grid, files, workers, checkpoint.Seed()).Write();
        network.Rows.Dispose();

        Tallies tallies = Tally();
        BucketPlan plan = new BucketPlanner(network, grid, files, options, checkpoint.Seed()).Plan(
            tallies,
            sampleBuckets
        );
        RequireRoom(plan, writtenStates: 0);

        Report("Starting");
        plan.Write(files);
        BucketStart.Write(files, plan, tallies, workers);

        folder.Write(checkpoint = checkpoint with { Rounds = 0 });
        return (plan, tallies);
    }

    /// <summary>Checks every file now, so that a damaged one does not end the fit hours later.</summary>
    private (BucketPlan, Tallies) Resume(int rounds)
    {
        network.Rows.Dispose();
        var plan = BucketPlan.Read(files);
        Report(FormattableString.Invariant($"Resuming after round {rounds:N0} of {plan.Rounds:N0}"));
        foreach (string name in RoundLoop.FilesNeeded(plan, rounds))
        {
            workers.ThrowIfStopped();
            files.Read(name, _ => { });
        }

        files.DeleteAllBut(RoundLoop.FilesNeeded(plan, rounds));
        RequireRoom(plan, writtenStates: 1);
        return (plan, Tally());
    }

    private Tallies Tally() => new(files, grid, network.Summary.Values is not null, workers);

    private void RequireRoom(BucketPlan plan, int writtenStates)
    {
        Layout layout = plan.Everything.Layout(plan.Setting.Ranks);
        MemoryEstimate.RequirePairs(layout, plan.Edges, plan.Buckets);
        folder.RequireRoom(DiskEstimate.Bytes(layout, plan, writtenStates));
    }

    private void Report(string stage) => options.Progress?.Report(new FitProgress(stage, 0, double.NaN, 0));
}
