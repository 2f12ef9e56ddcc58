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

    /// <summary>The certificates between <see cref="Certificate"/> and <see cref="Authority"/>, if it was signed through others. They are shown with it.</summary>
    public IReadOnlyList<X509Certificate2> Intermediates { get; init; } = [];

    /// <summary>The certificate that has signed every peer's, itself or through intermediates. Any other peer is turned away, so it should sign nothing else.</summary>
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
            $"{Option.Certificate} is not signed by {Option.Authority} or is out of date, so every peer would turn it away. If it was signed through intermediates, give those with it."
        );
        OptionChecks.Require(
            Certificate is null || ServesBothWays(Certificate),
            $"{Option.Certificate} must allow both serverAuth and clientAuth as its extended key usage, since each process calls the others and is called. Issue it with both."
        );
    }

    /// <summary>Only the one authority counts, and nothing is fetched to find out.</summary>
    internal bool Trusts(X509Certificate2? peer, X509Certificate2Collection? shown = null)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(Authority!);
        chain.ChainPolicy.ExtraStore.AddRange((X509Certificate2[])[Authority!, .. Intermediates, .. shown ?? []]);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;

        // The authority may itself be an intermediate, so a chain need not end in a known root. It must pass through the authority instead.
        chain.ChainPolicy.VerificationFlags = X509VerificationFlags.AllowUnknownCertificateAuthority;
        return peer is not null
            && chain.Build(peer)
            && chain.ChainElements.Any(link =>
                link.Certificate.RawDataMemory.Span.SequenceEqual(Authority!.RawDataMemory.Span)
            );
    }

    private static bool ServesBothWays(X509Certificate2 certificate)
    {
        const string Server = "1.3.6.1.5.5.7.3.1",
            Client = "1.3.6.1.5.5.7.3.2";
        return certificate
            .Extensions.OfType<X509EnhancedKeyUsageExtension>()
            .All(usage => usage.EnhancedKeyUsages[Server] is not null && usage.EnhancedKeyUsages[Client] is not null);
    }
}
