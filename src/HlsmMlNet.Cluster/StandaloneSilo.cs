using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.Connections.Security;

namespace HlsmMlNet.Cluster;

/// <summary>A silo that needs no app and no database: the coordinator holds Orleans's table of members in memory.</summary>
internal sealed class StandaloneSilo : IAsyncDisposable
{
    private const string ClusterName = "hlsm";

    private readonly IHost host;
    private readonly OrleansWarnings warnings;

    private StandaloneSilo(IHost host, OrleansWarnings warnings) => (this.host, this.warnings) = (host, warnings);

    public IGrainFactory Grains => host.Services.GetRequiredService<IGrainFactory>();

    public WorkerGrains Silos => field ??= new(Grains);

    public SiloAddress Address => host.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress;

    public IEnumerable<SiloAddress> Others =>
        host
            .Services.GetRequiredService<ISiloStatusOracle>()
            .GetApproximateSiloStatuses(onlyActive: true)
            .Keys.Except([Address]);

    /// <summary>Asks the coordinator's table of members. Unlike a call to a grain, that depends on no other worker.</summary>
    public async Task<bool> IsMember()
    {
        MembershipTableData table = await host
            .Services.GetRequiredService<IMembershipTable>()
            .ReadRowAsync(Address, CancellationToken.None)
            .ConfigureAwait(false);
        return table.Members.Any(row => row.Item1.SiloAddress.Equals(Address) && row.Item1.Status == SiloStatus.Active);
    }

    /// <summary>Starts the coordinator, or a worker that joins one.</summary>
    public static async Task<StandaloneSilo> Start(
        ClusterOptions options,
        (IPEndPoint Coordinator, WorkerSettings Settings)? worker,
        CancellationToken cancellation
    )
    {
        IPEndPoint own = FreeEndPoint(options.Listen);
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new());
        builder.Services.AddSingleton<IHostLifetime, NoSignals>();
        var warnings = new OrleansWarnings(options.Log);
        builder.Logging.AddProvider(warnings);
        builder.UseOrleans(silo =>
        {
            silo.UseDevelopmentClustering(worker?.Coordinator ?? own);
            silo.Configure<Orleans.Configuration.ClusterOptions>(names =>
                names.ClusterId = names.ServiceId = ClusterName
            );

            // Without a gateway port, no client can connect.
            silo.ConfigureEndpoints(own.Address, own.Port, gatewayPort: 0);
            silo.Configure<ClusterMembershipOptions>(members => CountOnlyTheCoordinatorsVote(members, worker is null));
            if (options.Certificate is not null)
                silo.UseTls(options.Certificate, tls => RequireCertificates(tls, options));
            if (worker is var (_, settings))
                silo.Services.AddSingleton(settings);
        });

        var started = new StandaloneSilo(builder.Build(), warnings);
        try
        {
            await started.host.StartAsync(cancellation).WaitAsync(cancellation).ConfigureAwait(false);
            return started;
        }
        catch
        {
            await started.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Tells the cluster, so that it need not find out.</summary>
    public Task Leave() => Stop(TimeSpan.FromSeconds(5));

    public async ValueTask DisposeAsync()
    {
        await Stop(TimeSpan.Zero).ConfigureAwait(false);
        await Task.Run(host.Dispose)
            .WaitAsync(TimeSpan.FromSeconds(1))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>A silo whose peers are gone would wait minutes for their answers.</summary>
    private async Task Stop(TimeSpan grace)
    {
        // What breaks while a silo stops is no news.
        warnings.Dispose();
        using var deadline = new CancellationTokenSource(grace);
        await host.StopAsync(deadline.Token)
            .WaitAsync(grace + TimeSpan.FromSeconds(1))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>Orleans must know its port beforehand, and would bury the reason why it cannot have one.</summary>
    private static IPEndPoint FreeEndPoint(IPEndPoint wanted)
    {
        try
        {
            using var socket = new Socket(wanted.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(wanted);
            return (IPEndPoint)socket.LocalEndPoint!;
        }
        catch (SocketException error)
        {
            throw new ArgumentException(
                $"Cannot listen at {wanted}: {error.Message}. Give {Option.Listen} an address of this machine and a free port.",
                error
            );
        }
    }

    /// <summary>A silo that is voted dead ends its process, and the fit must not end for being busy. So only its vote counts.</summary>
    private static void CountOnlyTheCoordinatorsVote(ClusterMembershipOptions members, bool isCoordinator)
    {
        members.ProbeTimeout = TimeSpan.FromSeconds(2);
        members.NumMissedProbesLimit = isCoordinator ? 3 : 100_000;
        members.NumProbedSilos = isCoordinator ? 1000 : 1;
        members.NumVotesForDeathDeclaration = 1;
        members.EnableIndirectProbes = false;
    }

    private static void RequireCertificates(TlsOptions tls, ClusterOptions options)
    {
        tls.ClientCertificateMode = tls.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.RemoteCertificateValidation = (peer, chain, _) => options.Trusts(peer, chain?.ChainPolicy.ExtraStore);
        var own = SslStreamCertificateContext.Create(options.Certificate!, [.. options.Intermediates], offline: true);
        tls.OnAuthenticateAsServer = (_, server) =>
        {
            var ssl = (SslServerAuthenticationOptions)server.SslServerAuthenticationOptions;
            (ssl.ServerCertificate, ssl.ServerCertificateSelectionCallback, ssl.ServerCertificateContext) = (
                null,
                null,
                own
            );
        };
        tls.OnAuthenticateAsClient = (_, client) =>
        {
            var ssl = (SslClientAuthenticationOptions)client.SslClientAuthenticationOptions;
            (ssl.ClientCertificates, ssl.LocalCertificateSelectionCallback, ssl.ClientCertificateContext) = (
                null,
                null,
                own
            );
            ssl.TargetHost = ClusterName;
        };
    }

    /// <summary>Ctrl-C is the calling program's to handle.</summary>
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
