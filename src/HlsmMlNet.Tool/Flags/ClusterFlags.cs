using System.CommandLine;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using HlsmMlNet.Cluster;

namespace HlsmMlNet.Tool.Flags;

/// <summary>The flags by which a fit and its workers find and trust each other.</summary>
internal sealed class ClusterFlags(Command command, string listenDescription)
{
    private const string PasswordVariable = "HLSM_CERTIFICATE_PASSWORD";

    private readonly Func<ParseResult, string?> listen = command.Flag<string>("--listen", listenDescription),
        certificate = command.Flag<string>(
            "--certificate",
            $"For TLS: this machine's certificate with its key and any intermediates, as PEM, or as PFX with any password in {PasswordVariable}."
        ),
        authority = command.Flag<string>(
            "--authority",
            "For TLS: the certificate that has signed those of all machines."
        );

    public bool Listens(ParseResult parsed) => listen(parsed) is not null;

    /// <summary>The flags for TLS as they were given, to hand on to a local worker.</summary>
    public string[] Tls(ParseResult parsed) =>
        [
            .. certificate(parsed) is { } own ? ["--certificate", own] : Array.Empty<string>(),
            .. authority(parsed) is { } root ? ["--authority", root] : Array.Empty<string>(),
        ];

    public ClusterOptions Options(ParseResult parsed)
    {
        X509Certificate2[] own = Load("--certificate", certificate(parsed), WithKey),
            signers = Load("--authority", authority(parsed), WithoutKey);
        return new()
        {
            Listen = listen(parsed) is { } text ? EndPoint("--listen", text) : new ClusterOptions().Listen,
            Certificate = own.FirstOrDefault(),
            Authority = signers.FirstOrDefault(),
            Intermediates = [.. own.Skip(1), .. signers.Skip(1)],
        };
    }

    public static IPEndPoint EndPoint(string flag, string text) =>
        IPEndPoint.TryParse(
            text.Replace("localhost", "127.0.0.1", StringComparison.OrdinalIgnoreCase),
            out IPEndPoint? found
        ) && text.AsSpan().ContainsAny('.', ':', 'l')
            ? found
            : throw new ArgumentException(
                $"{flag} is '{text}', but it must be an IP address and a port, such as 127.0.0.1:11111."
            );

    /// <summary>The certificate that has the key, and then the file's others.</summary>
    private static X509Certificate2[] WithKey(string path)
    {
        if (!IsPem(path))
            return
            [
                .. X509CertificateLoader
                    .LoadPkcs12CollectionFromFile(path, Environment.GetEnvironmentVariable(PasswordVariable))
                    .OrderByDescending(one => one.HasPrivateKey),
            ];

        // Windows cannot use a key for TLS that came from PEM, unless it passes through PKCS #12.
        using var pem = X509Certificate2.CreateFromPemFile(path);
        return
        [
            X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null),
            .. WithoutKey(path).Skip(1),
        ];
    }

    private static X509Certificate2[] WithoutKey(string path)
    {
        X509Certificate2Collection all = [];
        if (IsPem(path))
            all.ImportFromPemFile(path);
        return all.Count > 0 ? [.. all] : [X509CertificateLoader.LoadCertificateFromFile(path)];
    }

    private static bool IsPem(string path) => File.ReadAllText(path).Contains("-----BEGIN", StringComparison.Ordinal);

    private static X509Certificate2[] Load(string flag, string? path, Func<string, X509Certificate2[]> load)
    {
        try
        {
            return path is null ? []
                : File.Exists(path) ? load(path)
                : throw new FileNotFoundException($"There is no file {path}.");
        }
        catch (CryptographicException error)
        {
            throw new InvalidDataException($"{flag} '{path}' cannot be read: {error.Message}", error);
        }
    }
}
