using System.Security.Cryptography;

namespace HlsmMlNet.Datasets;

/// <summary>Some files of a GitHub repository at one commit, each with its SHA-256.</summary>
internal sealed record Origin(string Repository, string Commit, params (string Path, string Sha256)[] Files)
{
    private const string GitHub = "https://raw.githubusercontent.com";

    // The largest file has 4 MB.
    private const int MostBytes = 32 << 20;
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    /// <summary>The contents of the files, in their order.</summary>
    public byte[][] Download(string? mirror, CancellationToken cancellation)
    {
        string root = mirror?.TrimEnd('/') ?? GitHub;
        if (!Uri.TryCreate(root, UriKind.Absolute, out Uri? server) || server.Scheme is not ("http" or "https"))
            throw new ArgumentException(
                $"The mirror is '{mirror}', and must be a URL that starts with http:// or https://."
            );

        using var handler = new SocketsHttpHandler { UseProxy = !server.IsLoopback };
        using var client = new HttpClient(handler) { Timeout = Patience, MaxResponseContentBufferSize = MostBytes };
        return Array.ConvertAll(
            Files,
            file =>
            {
                var url = new Uri($"{root}/{Repository}/{Commit}/{file.Path}");
                string shown = url.GetComponents(UriComponents.HttpRequestUrl, UriFormat.UriEscaped);
                return Checked(Fetch(client, url, shown, cancellation), file.Sha256, shown);
            }
        );
    }

    public static string Sha256Of(byte[] content) => Convert.ToHexStringLower(SHA256.HashData(content));

    private static byte[] Fetch(HttpClient client, Uri url, string shown, CancellationToken cancellation)
    {
        try
        {
            return client.GetByteArrayAsync(url, cancellation).GetAwaiter().GetResult();
        }
        catch (Exception error)
            when (error is HttpRequestException or IOException or TaskCanceledException
                && !cancellation.IsCancellationRequested
            )
        {
            throw new IOException(
                $"Could not download {shown}: {error.GetBaseException().Message.TrimEnd('.')}. Nothing was saved. Try again, or name another server in HLSM_MIRROR.",
                error
            );
        }
    }

    private static byte[] Checked(byte[] content, string expected, string shown) =>
        Sha256Of(content) is var found && found == expected
            ? content
            : throw new InvalidDataException(
                $"{shown} is not the published file: its SHA-256 is {found}, and should be {expected}. Nothing was saved. Try again, or name another server in HLSM_MIRROR."
            );
}
