using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using HlsmMlNet.Datasets;

namespace HlsmMlNet.Tests.Reading;

public sealed class DatasetTests : IDisposable
{
    private const string Published = "7 3 4\n8 4\n";

    private static readonly Dataset Tiny = new(
        "tiny",
        "invented",
        "these tests",
        "MIT",
        new(
            "owner/repository",
            "abc",
            ("a folder/log.txt", Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Published))))
        ),
        Converters.Sequences
    );

    private readonly Scratch scratch = new();
    private readonly TcpListener server = new(IPAddress.Loopback, 0);
    private readonly StringWriter log = new();
    private readonly DatasetOptions options;

    public DatasetTests()
    {
        server.Start();
        options = new()
        {
            Mirror = $"http://{server.LocalEndpoint}/",
            Cache = scratch.Folder,
            Log = log,
        };
    }

    public void Dispose()
    {
        server.Dispose();
        log.Dispose();
        scratch.Dispose();
    }

    [Fact]
    public async Task A_data_set_is_downloaded_once_converted_and_credited()
    {
        Task<string> request = Answer("200 OK", Published, Published.Length);
        string folder = DatasetCache.Get(Tiny, options);
        Assert.StartsWith("GET /owner/repository/abc/a%20folder/log.txt ", await request, StringComparison.Ordinal);

        server.Stop();
        Assert.Equal(folder, DatasetCache.Get(Tiny, options));
        Assert.Equal(
            ["u7 i3", "u7 i4", "u8 i4"],
            new Microsoft.ML.MLContext()
                .Data.LoadNetwork(Path.Combine(folder, "events.csv.gz"), new() { SequenceColumn = "step" })
                .Edges.Select(edge => $"{edge.Source} {edge.Target}")
        );
        Assert.Matches("Credit: these tests.\nLicence: MIT", log.ToString());

        File.WriteAllText(Path.Combine(folder, "events.csv.gz"), "cut");
        Refusal.Names<InvalidDataException>(
            () => DatasetCache.Get(Tiny, options),
            "events.csv.gz",
            "Delete the folder"
        );
    }

    [Theory]
    [InlineData("200 OK", "7 3", 10, "Could not download")]
    [InlineData("200 OK", "7 3 5\n8 4\n", 10, "its SHA-256 is")]
    [InlineData("404 Not Found", "", 0, "404")]
    public async Task A_cut_connection_a_wrong_file_and_a_missing_one_leave_nothing(
        string status,
        string body,
        int length,
        string cause
    )
    {
        Task request = Answer(status, body, length);
        Exception error = Assert.ThrowsAny<SystemException>(() => DatasetCache.Get(Tiny, options));
        await request;
        Assert.Matches($"{cause}.*HLSM_MIRROR", error.Message);
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Folder));
    }

    [Fact]
    public void A_server_that_is_down_an_unknown_name_and_a_bad_mirror_are_named()
    {
        server.Stop();
        Refusal.Names<IOException>(() => Dataset.Get("aucs", options), options.Mirror!, "aucs.mpx");
        Refusal.Names<ArgumentException>(() => Dataset.Get("../aucs", options), "'../aucs'", "gowalla");
        Refusal.Names<ArgumentException>(
            () => Dataset.Get("aucs", options with { Mirror = "localhost" }),
            "'localhost'",
            "http://"
        );
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Folder));
    }

    [Fact]
    public void Publishers_layouts_become_rows()
    {
        static string[] Rows(Converter convert, params string[] files) =>
            [.. convert(Array.ConvertAll(files, Encoding.UTF8.GetBytes)).First().Lines.Skip(1)];

        Assert.Equal(["a,b,x"], Rows(Converters.Multinet, "#ACTORS\na,G,NA\n\n#EDGES\na,b,x\nb,a,x\n"));
        Assert.Equal(["2,3,L1"], Rows(Converters.Comune, "1 2 3 1\r\n", "layerID layerLabel\n1 advice"));
        Assert.Equal(["w2,w10"], Rows(Converters.Wiki, "10 2\n2 10\n3 3\n", "2 0"));
        Assert.Equal(
            ["n1,n2"],
            Converters.Committees(["2,1,2\n1,2\n3\n"u8.ToArray(), "Ann"u8.ToArray()]).First().Lines
        );
        Assert.Equal(
            ["1,2,0", "1,2,1"],
            Rows(
                Converters.MessagesByWeek,
                "\"2004-04-01 1:00\" 1 1 1\n\"2004-04-18 1:00\" 1 2 9\n\"2004-04-19 1:00\" 1 2 9"
            )
        );
    }

    /// <summary>Answers one request, and returns its first line.</summary>
    private Task<string> Answer(string status, string body, int length) =>
        Task.Run(async () =>
        {
            using TcpClient client = await server.AcceptTcpClientAsync();
            using var reader = new StreamReader(client.GetStream());
            List<string> lines = [];
            while (await reader.ReadLineAsync() is { Length: > 0 } line)
                lines.Add(line);
            await client
                .GetStream()
                .WriteAsync(Encoding.UTF8.GetBytes($"HTTP/1.1 {status}\r\nContent-Length: {length}\r\n\r\n{body}"));
            return lines[0];
        });
}
