using System.Net;
using System.Security.Cryptography.X509Certificates;
using HlsmMlNet.Fitting;

namespace HlsmMlNet.Cluster;

/// <summary>How a <see cref="Coordinator"/> or a <see cref="Worker"/> meets the others.</summary>
public sealed record ClusterOptions
{
    /// <summary>This machine's address as the others reach it, and a port, or 0 for any free one. Only loopback does without TLS.</summary>
    public IPEndPoint Listen { get; init; } = new(IPAddress.Loopback, 0);

    /// <summary>This process's certificate with its private key, which it shows both as a server and as a client.</summary>
    public X509Certificate2? Certificate { get; init; }

    /// <summary>The root certificate that has signed every peer's. Any other peer is turned away, so it should sign nothing else.</summary>
    public X509Certificate2? Authority { get; init; }

    /// <summary>How long a worker waits for a fit that does not answer, and a fit for the workers that it expects.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>Is told what happens, a sentence at a time.</summary>
    public Action<string>? Log { get; init; }

    /// <summary>Refuses what would be open to strangers, or could not work. A worker also names the fit that it would join.</summary>
    internal void Check(IPEndPoint? coordinator = null)
    {
        OptionChecks.Require(
            Certificate is null == Authority is null,
            $"{Option.Certificate} and {Option.Authority} go together: give both, or neither."
        );
        foreach (IPAddress address in (IPAddress[])[Listen.Address, coordinator?.Address ?? Listen.Address])
        {
            OptionChecks.Require(
                !address.Equals(IPAddress.Any) && !address.Equals(IPAddress.IPv6Any),
                $"The address {address} names no machine. Give the one at which the others reach it."
            );
            OptionChecks.Require(
                IPAddress.IsLoopback(address) || Certificate is not null,
                $"The address {address} is not loopback, so it needs TLS. Give {Option.Certificate} and {Option.Authority} on every machine."
            );
        }

        OptionChecks.Require(
            coordinator is null || IPAddress.IsLoopback(coordinator.Address) || !IPAddress.IsLoopback(Listen.Address),
            $"The fit at {coordinator} cannot call a worker on loopback. Give {Option.Listen} this machine's own address."
        );
        OptionChecks.Require(Certificate?.HasPrivateKey != false, $"{Option.Certificate} has no private key.");
        OptionChecks.Require(
            Certificate is null || Trusts(Certificate),
            $"{Option.Certificate} is not signed by {Option.Authority} or is out of date, so every peer would turn it away."
        );
    }

    /// <summary>Only the one authority counts, and nothing is fetched to find out.</summary>
    internal bool Trusts(X509Certificate2? peer)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(Authority!);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return peer is not null && chain.Build(peer);
    }
}
