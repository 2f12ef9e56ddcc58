using System.Diagnostics;
using HlsmMlNet.Buckets;

namespace HlsmMlNet.Cluster;

/// <summary>
/// The workers of an Orleans cluster, for <see cref="LatentSpaceOptions.Workers"/> of one fit at a time. They may join, leave or die at
/// any time: an unfinished pair goes to another, and while there is none, the fit's own process trains.
/// </summary>
/// <param name="grains">A client of the cluster, or the grain factory of one of its silos.</param>
public sealed class ClusterWorkers(IGrainFactory grains) : BucketWorkers
{
    // How soon a worker that has joined is given a pair.
    private const int PollMilliseconds = 250;

    private readonly WorkerGrains workers = new(grains);

    // The silos that have no worker, or whose worker refused the fit.
    private readonly HashSet<SiloAddress> unwilling = [];
    private SiloAddress[] silos = [];
    private Task<SiloAddress[]>? nextSilos;
    private Guid fit;

    /// <summary>Is told when a worker fails or refuses, and when the fit's own process takes over.</summary>
    public Action<string>? Log { get; init; }

    /// <summary>The first round waits this long for so many silos.</summary>
    internal (int Silos, TimeSpan Patience) Awaited { get; init; }

    internal string Version { get; init; } = BucketPlan.EngineVersion;

    /// <summary>Lists the silos. A coordinator knows them itself, while a client must ask a grain, which may be on a silo that hangs.</summary>
    internal Func<Task<SiloAddress[]>>? Members { get; init; }

    /// <summary>How often a worker whose reply is still out is asked whether it is at work.</summary>
    internal TimeSpan CheckInterval { get; init; } = TimeSpan.FromSeconds(2);

    private bool IsAlone { get; set; }

    internal override void Train(
        IReadOnlyList<PairTask> pairs,
        Action<PairTask> trainHere,
        CancellationToken cancellation
    )
    {
        if (fit != pairs[0].Fit)
            Begin(pairs[0].Fit, cancellation);

        var waiting = new Queue<PairTask>(pairs);
        List<Call> calls = [];
        HashSet<SiloAddress> failed = [];
        while (waiting.Count + calls.Count > 0)
        {
            RefreshSilos(cancellation);
            SiloAddress[] idle = [.. silos.Except(unwilling).Except(failed).Except(calls.Select(call => call.Silo))];
            calls.AddRange([.. idle.Take(waiting.Count).Select(silo => Send(waiting.Dequeue(), silo))]);
            if (calls.Count == 0)
            {
                TrainAlone(waiting.Dequeue(), trainHere);
                continue;
            }

            int ended = Task.WaitAny([.. calls.Select(call => call.Reply)], PollMilliseconds, cancellation);

            // A silo that is no longer a member need not be waited for, whatever becomes of the call.
            if (ended < 0)
                ended = calls.FindIndex(call => !silos.Contains(call.Silo));
            if (ended < 0)
                continue;
            if (!Succeeded(calls[ended]))
            {
                failed.Add(calls[ended].Silo);
                waiting.Enqueue(calls[ended].Pair);
            }

            calls.RemoveAt(ended);
        }
    }

    private void Begin(Guid next, CancellationToken cancellation)
    {
        (fit, IsAlone) = (next, false);
        unwilling.Clear();
        for (var waited = Stopwatch.StartNew(); silos.Length < Awaited.Silos; cancellation.WaitHandle.WaitOne(50))
        {
            RefreshSilos(cancellation);
            if (waited.Elapsed <= Awaited.Patience)
                continue;
            Log?.Invoke(
                $"Only {Math.Max(silos.Length - 1, 0)} of {Awaited.Silos - 1} workers have joined, and the fit goes on without the others."
            );
            return;
        }
    }

    /// <summary>The question may have gone to a silo that has just died, so the last list stands while the answer is late.</summary>
    private void RefreshSilos(CancellationToken cancellation)
    {
        nextSilos ??= Task.Run(Members ?? workers.ActiveSilos, CancellationToken.None);
        int patience = silos.Length == 0 ? Timeout.Infinite : PollMilliseconds;
        if (Task.WaitAny([nextSilos], patience, cancellation) < 0)
            return;
        silos = nextSilos.IsCompletedSuccessfully ? nextSilos.Result : silos;
        nextSilos = null;
    }

    private Call Send(PairTask pair, SiloAddress silo) =>
        new(
            pair,
            silo,
            Watched(workers.AskAt(silo, worker => worker.Train(Version, pair.Fit, pair.Round, pair.Pair)), silo)
        );

    /// <summary>A pair may take hours, so no time tells that a message was lost. A worker that is idle or silent twice in a row does.
    /// It stays a member, since to be voted out would end its process.</summary>
    private async Task<Reply> Watched(Task<Reply> reply, SiloAddress silo)
    {
        for (int doubts = 0; await Task.WhenAny(reply, Task.Delay(CheckInterval)).ConfigureAwait(false) != reply;)
        {
            Task<Reply> check = workers.AskAt(silo, worker => worker.IsTraining());
            await Task.WhenAny(reply, check).ConfigureAwait(false);
            doubts = check is { IsCompletedSuccessfully: true, Result.Outcome: Outcome.Done } ? 0 : doubts + 1;
            if (doubts < 2 || reply.IsCompleted)
                continue;

            if (!check.IsCompletedSuccessfully)
                return new(Outcome.Failed, "It does not answer.");

            workers.Forget(silo);
            return new(Outcome.Failed, "Its reply was lost.");
        }

        return await reply.ConfigureAwait(false);
    }

    /// <summary>A fault that is not a worker's own, such as a full disk, thus ends the fit with its own exception.</summary>
    private void TrainAlone(PairTask pair, Action<PairTask> trainHere)
    {
        if (!IsAlone)
            Log?.Invoke("There is no worker, so this process trains until one joins.");
        IsAlone = true;
        trainHere(pair);
    }

    private bool Succeeded(Call call)
    {
        var (outcome, cause) = call.Reply.IsCompletedSuccessfully
            ? call.Reply.Result
            : new(
                Outcome.Failed,
                call.Reply.Exception?.InnerException is SiloUnavailableException or null
                    ? "It is gone."
                    : call.Reply.Exception.InnerException.Message
            );
        if (outcome is Outcome.Misplaced or Outcome.NoWorker or Outcome.Refused)
            unwilling.Add(call.Silo);
        if (outcome == Outcome.Refused)
            Log?.Invoke($"The worker at {call.Silo.Endpoint} refused the fit. {cause}");
        else if (outcome == Outcome.Failed)
            Log?.Invoke($"The worker at {call.Silo.Endpoint} did not finish its pair, which is done again. {cause}");
        else if (outcome == Outcome.Done && IsAlone)
            Log?.Invoke($"The worker at {call.Silo.Endpoint} has taken over.");
        IsAlone &= outcome != Outcome.Done;
        return outcome == Outcome.Done;
    }

    private sealed record Call(PairTask Pair, SiloAddress Silo, Task<Reply> Reply);
}
