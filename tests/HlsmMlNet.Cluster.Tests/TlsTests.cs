using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace HlsmMlNet.Cluster.Tests;

public class TlsTests : ClusterTest
{
    [Fact]
    public async Task Only_a_peer_with_a_certificate_of_the_authority_is_let_in()
    {
        using X509Certificate2 ours = Authority("ours"),
            theirs = Authority("theirs");
        Task member;
        await using (Coordinator fit = await Coordinator.StartAsync(SignedBy(ours), expectedWorkers: 1))
        {
            Task Join(ClusterOptions options) =>
                Task.Run(() => Worker.RunAsync(fit.EndPoint, Work, options with { Log = Log.Enqueue }, 1));
            member = Join(SignedBy(ours));
            Assert.Equal(Expected, await FitWith(fit.Workers));
            Assert.NotEqual(0, Logged("Trained"));

            // The last one trusts the fit, so only the fit's own check stands in its way.
            using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(6));
            TimeSpan patience = TimeSpan.FromSeconds(6);
            Task[] strangers =
            [
                Join(new() { Patience = patience }),
                Join(SignedBy(theirs) with { Patience = patience }),
                StandaloneSilo.Start(
                    SignedBy(theirs) with
                    {
                        Authority = ours,
                    },
                    (fit.EndPoint, new(Work, 1)),
                    deadline.Token
                ),
            ];
            foreach (Task stranger in strangers)
                await Assert.ThrowsAnyAsync<Exception>(() => stranger);
            Assert.Contains("certificate", strangers[0].Exception!.InnerException!.Message, StringComparison.Ordinal);
            Assert.Equal(1, Logged("Joined"));
        }

        await member;
    }

    [Fact]
    public async Task Machines_may_have_certificates_from_different_intermediates()
    {
        using X509Certificate2 root = Authority("root"),
            east = Authority("east", root),
            west = Authority("west", root),
            forged = Authority("east");
        ClusterOptions Under(X509Certificate2 intermediate) =>
            SignedBy(intermediate) with
            {
                Authority = root,
                Intermediates = [intermediate],
            };
        Assert.True(SignedBy(east).Trusts(SignedBy(east).Certificate));
        Assert.False(SignedBy(east).Trusts(SignedBy(west).Certificate, [west, root]));
        Assert.False(SignedBy(east).Trusts(SignedBy(forged).Certificate));
        Assert.False(Under(east).Trusts(SignedBy(forged).Certificate, [forged, root]));

        Task member;
        await using (Coordinator fit = await Coordinator.StartAsync(Under(east)))
        {
            member = Task.Run(() => Worker.RunAsync(fit.EndPoint, Work, Under(west) with { Log = Log.Enqueue }, 1));
            WaitUntil(() => Logged("Joined") > 0 || member.IsCompleted);
        }

        await member;
    }

    /// <summary>Only the check runs, so no socket is opened.</summary>
    [Fact]
    public void Options_that_would_be_open_to_strangers_or_cannot_work_are_refused()
    {
        using X509Certificate2 ours = Authority("ours"),
            theirs = Authority("theirs");
        var elsewhere = IPEndPoint.Parse("192.0.2.1:11111");
        (ClusterOptions Options, IPEndPoint? Fit, string Cause)[] cases =
        [
            (new() { Listen = elsewhere }, null, "needs TLS"),
            (new(), elsewhere, "needs TLS"),
            (SignedBy(ours), elsewhere, "own address"),
            (SignedBy(ours) with { Listen = new(IPAddress.Any, 1) }, null, "names no machine"),
            (SignedBy(ours) with { Authority = null }, null, "go together"),
            (SignedBy(ours) with { Authority = theirs }, null, "not signed"),
            (SignedBy(ours, onlyUsage: "1.3.6.1.5.5.7.3.1"), null, "clientAuth"),
        ];
        foreach (var (options, fit, cause) in cases)
            Assert.Contains(
                cause,
                Assert.Throws<ArgumentException>(() => options.Check(fit)).Message,
                StringComparison.Ordinal
            );
        (SignedBy(ours) with { Listen = elsewhere }).Check(elsewhere);
    }

    private static X509Certificate2 Authority(string name, X509Certificate2? signer = null)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        return signer is null
            ? request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-2), DateTimeOffset.UtcNow.AddDays(2))
            : request
                .Create(signer, signer.NotBefore, signer.NotAfter, Guid.NewGuid().ToByteArray())
                .CopyWithPrivateKey(key);
    }

    private static ClusterOptions SignedBy(X509Certificate2 authority, string? onlyUsage = null)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=machine", key, HashAlgorithmName.SHA256);
        if (onlyUsage is not null)
            request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new Oid(onlyUsage)], critical: false));
        using X509Certificate2 signed = request.Create(
            authority,
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1),
            Guid.NewGuid().ToByteArray()
        );
        using X509Certificate2 withKey = signed.CopyWithPrivateKey(key);
        return new()
        {
            Certificate = X509CertificateLoader.LoadPkcs12(withKey.Export(X509ContentType.Pkcs12), null),
            Authority = authority,
        };
    }
}
