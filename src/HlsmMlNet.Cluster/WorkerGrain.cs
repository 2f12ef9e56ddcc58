using System.Collections.Concurrent;
using HlsmMlNet.Buckets;
using HlsmMlNet.Numerics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Placement;

namespace HlsmMlNet.Cluster;

/// <summary>What makes a silo a worker.</summary>
internal sealed record WorkerSettings(string Folder, int Threads)
{
    /// <summary>Ends when the fit is over, or with the reason why the worker can take no part in it.</summary>
    public TaskCompletionSource<string?> Ended { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Action<string>? Log { get; init; }

    /// <summary>Holds an item for each pair that is being trained.</summary>
    public ConcurrentStack<PairTask> Training { get; } = [];
}

/// <summary>Trains the pairs that its silo is given, one at a time. Its buffers go when Orleans collects it.</summary>
[RandomPlacement]
internal sealed class WorkerGrain(
    IServiceProvider services,
    ILocalSiloDetails silo,
    IClusterMembershipService membership,
    IHostApplicationLifetime lifetime
) : Grain, IWorkerGrain
{
    private readonly WorkerSettings? settings = services.GetService<WorkerSettings>();
    private PairTrainer? trainer;

    private bool IsAtItsSilo => WorkerGrains.IsKeyOf(silo.SiloAddress, this.GetPrimaryKeyString());

    public async Task<Reply> Train(string version, Guid fit, int round, int pair)
    {
        if (!IsAtItsSilo)
            return Misplaced();
        if (settings is null)
            return new(Outcome.NoWorker);
        var files = new WorkFiles(settings.Folder, fit);
        if (Refusal(version, files) is { } cause)
        {
            settings.Ended.TrySetResult(cause);
            return new(Outcome.Refused, cause);
        }

        // Orleans's own threads must stay free to answer probes.
        return await Task.Factory.StartNew(
            () => Train(files, new(fit, round, pair), settings),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    public Task<Reply> IsTraining() =>
        Task.FromResult(
            IsAtItsSilo ? new(settings?.Training.IsEmpty == false ? Outcome.Done : Outcome.Failed) : Misplaced()
        );

    public Task<Reply> Knows(SiloAddress other)
    {
        bool isMember = membership.CurrentSnapshot.GetSiloStatus(other) is SiloStatus.Active or SiloStatus.Joining;
        return Task.FromResult(IsAtItsSilo ? new(isMember ? Outcome.Done : Outcome.Failed) : Misplaced());
    }

    public Task<Reply> Dismiss()
    {
        if (!IsAtItsSilo)
            return Task.FromResult(Misplaced());
        settings?.Ended.TrySetResult(null);
        return Task.FromResult(new Reply(Outcome.Done));
    }

    private static string? Refusal(string version, WorkFiles files) =>
        version != BucketPlan.EngineVersion
            ? $"The fit is of HlsmMlNet {version}, and the worker of {BucketPlan.EngineVersion}. Use one version everywhere."
        : !File.Exists(files.PathOf(WorkFiles.Plan))
            ? $"The worker's folder '{files.Folder}' does not hold the fit. Give it the fit's own work folder, shared between the machines."
        : null;

    /// <summary>No call will come under this key again.</summary>
    private Reply Misplaced()
    {
        DeactivateOnIdle();
        return new(Outcome.Misplaced);
    }

    private Reply Train(WorkFiles files, PairTask task, WorkerSettings own)
    {
        own.Training.Push(task);
        try
        {
            trainer = trainer?.Fit == task.Fit ? trainer : new(files);
            trainer.Train(task, new Workers(own.Threads, cancellation: lifetime.ApplicationStopping));
            own.Log?.Invoke($"Trained pair {task.Pair + 1} of round {task.Round + 1}.");
            return new(Outcome.Done);
        }
        catch (Exception error)
        {
            // Whatever went wrong, the fit has the pair done elsewhere, and only the text need travel.
            return new(Outcome.Failed, error is OperationCanceledException ? "It is stopping." : error.Message);
        }
        finally
        {
            own.Training.TryPop(out _);
        }
    }
}
