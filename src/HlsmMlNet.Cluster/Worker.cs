using System.Diagnostics;
using System.Net;

namespace HlsmMlNet.Cluster;

/// <summary>A worker that needs no app around it.</summary>
public static class Worker
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    // One failed question may be a busy machine or a broken connection, so the fit must be silent for this long.
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(10);

    /// <summary>Joins a <see cref="Coordinator"/>, and trains pairs of buckets until that is disposed. If it is killed and started again, the worker joins again.</summary>
    /// <param name="coordinator">Its <see cref="Coordinator.EndPoint"/>.</param>
    /// <param name="workFolder">The fit's work folder, as this machine sees it. The worker touches no other file.</param>
    /// <param name="options">When null, any free port on loopback.</param>
    /// <param name="threads">The threads for a pair. When null, one for each core.</param>
    /// <param name="cancellation">Makes the worker leave. Another does its pair.</param>
    /// <exception cref="IOException">No fit has let the worker in for as long as <see cref="ClusterOptions.Patience"/>.</exception>
    /// <exception cref="InvalidOperationException">The fit is of another version, or is not in the folder.</exception>
    public static async Task RunAsync(
        IPEndPoint coordinator,
        string workFolder,
        ClusterOptions? options = null,
        int? threads = null,
        CancellationToken cancellation = default
    )
    {
        (options ??= new()).Check(coordinator);
        WorkerSettings settings = LatentSpaceSiloExtensions.Settings(workFolder, threads) with { Log = options.Log };
        for (bool isFirst = true; !settings.Ended.Task.IsCompleted; isFirst = false)
        {
            await using StandaloneSilo silo = await Join(coordinator, settings, options, isFirst, cancellation)
                .ConfigureAwait(false);
            options.Log?.Invoke($"Joined the fit at {coordinator}.");
            bool isLost = await Serve(silo.IsMember, settings, LongestSilence, cancellation).ConfigureAwait(false);
            if (isLost)
                options.Log?.Invoke($"The fit at {coordinator} no longer answers.");
            else if (
                cancellation.IsCancellationRequested || await settings.Ended.Task.ConfigureAwait(false) is not null
            )
                await silo.Leave().ConfigureAwait(false);
            cancellation.ThrowIfCancellationRequested();
        }

        if (await settings.Ended.Task.ConfigureAwait(false) is { } refusal)
            throw new InvalidOperationException(refusal);
    }

    private static async Task<StandaloneSilo> Join(
        IPEndPoint coordinator,
        WorkerSettings settings,
        ClusterOptions options,
        bool isFirst,
        CancellationToken cancellation
    )
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(options.Patience);
        while (true)
        {
            try
            {
                return await StandaloneSilo
                    .Start(options, (coordinator, settings), deadline.Token)
                    .ConfigureAwait(false);
            }
            catch (Exception error) when (error is not ArgumentException || !isFirst)
            {
                // After the first time, a port that is taken is the worker's own, which its last silo is about to give up.
                await Task.Delay(Interval, deadline.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                cancellation.ThrowIfCancellationRequested();
                if (deadline.IsCancellationRequested)
                    throw new IOException(
                        $"No fit at {coordinator} has let this worker in for {options.Patience.TotalSeconds:F0} seconds. Check that one is running there, that each machine can reach the other's port, and that both or neither have a certificate, from one authority.",
                        error
                    );
            }
        }
    }

    /// <summary>Returns when the worker is to stop, and says whether that is because the fit no longer knows it.</summary>
    internal static async Task<bool> Serve(
        Func<Task<bool>> isMember,
        WorkerSettings settings,
        TimeSpan longestSilence,
        CancellationToken cancellation
    )
    {
        Task stopped = settings.Ended.Task.WaitAsync(cancellation);
        var silence = Stopwatch.StartNew();
        for (int failures = 0; failures < 2 || silence.Elapsed < longestSilence;)
        {
            if (await Task.WhenAny(stopped, Task.Delay(Interval, cancellation)).ConfigureAwait(false) == stopped)
                break;

            Task<bool> reply = isMember().WaitAsync(longestSilence / 2, cancellation);
            await Task.WhenAny(stopped, reply).ConfigureAwait(false);
            if (reply is { IsCompletedSuccessfully: true, Result: false })
                break;

            failures = reply.IsCompletedSuccessfully ? 0 : failures + 1;
            if (failures == 0)
                silence.Restart();
        }

        return !settings.Ended.Task.IsCompleted && !cancellation.IsCancellationRequested;
    }
}
