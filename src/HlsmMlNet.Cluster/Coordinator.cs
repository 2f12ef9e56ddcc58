using System.Net;
using HlsmMlNet.Fitting;

namespace HlsmMlNet.Cluster;

/// <summary>A cluster of its own in the process that fits, which each <see cref="Worker"/> joins. When it is disposed, they end.</summary>
public sealed class Coordinator : IAsyncDisposable
{
    private readonly StandaloneSilo silo;

    private Coordinator(StandaloneSilo silo, ClusterWorkers workers) => (this.silo, Workers) = (silo, workers);

    /// <summary>Where workers join.</summary>
    public IPEndPoint EndPoint => silo.Address.Endpoint;

    /// <summary>For <see cref="LatentSpaceOptions.Workers"/>.</summary>
    public ClusterWorkers Workers { get; }

    /// <summary>Starts to listen.</summary>
    /// <param name="options">When null, any free port on loopback.</param>
    /// <param name="expectedWorkers">The first round waits for so many, for as long as <see cref="ClusterOptions.Patience"/>.</param>
    /// <param name="cancellation">Stops the start.</param>
    public static async Task<Coordinator> StartAsync(
        ClusterOptions? options = null,
        int expectedWorkers = 0,
        CancellationToken cancellation = default
    )
    {
        (options ??= new()).Check();
        OptionChecks.Within(nameof(expectedWorkers), expectedWorkers, 0);
        StandaloneSilo silo = await StandaloneSilo.Start(options, null, cancellation).ConfigureAwait(false);
        return new(
            silo,
            new(silo.Grains)
            {
                Log = options.Log,
                Members = () => Task.FromResult<SiloAddress[]>([.. silo.Others.Append(silo.Address).Order()]),
                Awaited = (expectedWorkers + 1, options.Patience),
            }
        );
    }

    /// <inheritdoc/>
    public async ValueTask DisposeAsync()
    {
        Task dismissed = Task.WhenAll(silo.Others.Select(other => silo.Silos.AskAt(other, worker => worker.Dismiss())));
        await dismissed.WaitAsync(TimeSpan.FromSeconds(3)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await silo.DisposeAsync().ConfigureAwait(false);
    }
}
