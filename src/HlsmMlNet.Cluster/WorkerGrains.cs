using System.Collections.Concurrent;
using Orleans.Runtime.Placement;

namespace HlsmMlNet.Cluster;

/// <summary>Reaches the <see cref="IWorkerGrain"/> of each silo.</summary>
internal sealed class WorkerGrains(IGrainFactory grains)
{
    // A silo is a member for a moment before the others know which grains it can hold.
    private const int MostTries = 60;
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(0.25);

    // A grain that was once placed elsewhere would be activated there again, so each try after that has a new key.
    private readonly ConcurrentDictionary<SiloAddress, string> keys = [];

    public static bool IsKeyOf(SiloAddress silo, string key) =>
        key.StartsWith($"{silo.ToParsableString()}/", StringComparison.Ordinal);

    public Task<Reply> AskAt(SiloAddress silo, Func<IWorkerGrain, Task<Reply>> ask) =>
        Task.Run(async () =>
        {
            for (int tries = 1; ; tries++)
            {
                RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
                string key = keys.GetOrAdd(silo, address => $"{address.ToParsableString()}/{Guid.NewGuid():N}");
                Reply reply = await ask(grains.GetGrain<IWorkerGrain>(key)).ConfigureAwait(false);
                if (reply.Outcome != Outcome.Misplaced || tries == MostTries)
                    return reply;
                keys.TryRemove(silo, out _);
                await Task.Delay(Pause).ConfigureAwait(false);
            }
        });

    /// <summary>Makes the next call go to a new grain, since the last may never take another.</summary>
    public void Forget(SiloAddress silo) => keys.TryRemove(silo, out _);

    public async Task<SiloAddress[]> ActiveSilos() =>
        [.. (await grains.GetGrain<IManagementGrain>(0).GetHosts(onlyActive: true).ConfigureAwait(false)).Keys.Order()];
}
