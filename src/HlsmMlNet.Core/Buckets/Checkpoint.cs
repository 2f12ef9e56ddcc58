using System.Globalization;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text.Json;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Buckets;

/// <summary>Which fit a work folder belongs to, and how far it has come.</summary>
/// <param name="Fit">The id in the names of its files.</param>
/// <param name="Identity">The version, a hash of the data, and each option that shapes the model.</param>
internal sealed record Checkpoint(Guid Fit, Dictionary<string, string> Identity)
{
    private const string Version = "version",
        Data = "data";

    /// <summary>The rounds that are done, or null while the edges and the start are being written.</summary>
    public int? Rounds { get; init; }

    /// <summary>The objective at the start, and in each epoch so far.</summary>
    public double[] Objectives { get; init; } = [];

    /// <summary>Whether the fit has handed its model over, so that nothing is lost if another takes the folder.</summary>
    public bool IsFinished { get; init; }

    public int Seed() => int.Parse(Identity[Option.Seed.Name], CultureInfo.InvariantCulture);

    public static Checkpoint Begin(SpooledNetwork network, LatentSpaceOptions options, int seed)
    {
        // These options do not affect the fitted model.
        options = options with
        {
            Seed = seed,
            Threads = null,
            WorkFolder = null,
            KeepEdges = true,
        };
        Dictionary<string, string> identity = JsonSerializer
            .SerializeToElement(options)
            .EnumerateObject()
            .ToDictionary(option => option.Name, option => option.Value.GetRawText());
        (identity[Version], identity[Data]) = (BucketPlan.EngineVersion, Fingerprint(network));
        return new(Guid.NewGuid(), identity);
    }

    /// <summary>What sets this fit apart from a <paramref name="wanted"/> one, or null if they are the same.</summary>
    public string? DifferenceFrom(Checkpoint wanted)
    {
        string Own(string name) => Identity.GetValueOrDefault(name, "null");
        bool Differs(string name) => Own(name) != wanted.Identity[name];
        static string Shown(string value) => value == "null" ? "not given" : value.Trim('"');
        if (Differs(Version))
            return $"by another version of HlsmMlNet, {Own(Version)}";
        string[] options =
        [
            .. from name in wanted.Identity.Keys
            where name != Data && Differs(name)
            select $"{new OptionName(name)} was {Shown(Own(name))} and is now {Shown(wanted.Identity[name])}",
        ];
        return options.Length > 0 ? $"with other options: {string.Join(", ", options)}"
            : Differs(Data) ? "of other data, or of the same file read as another kind of network"
            : null;
    }

    /// <summary>Like the model, it does not depend on the order of the rows.</summary>
    private static string Fingerprint(SpooledNetwork network)
    {
        var (vocabulary, hash) = (network.Vocabulary, new XxHash3());
        foreach (string id in vocabulary.Shape.OwnModes.SelectMany(mode => vocabulary[mode].Ids))
        {
            hash.Append(MemoryMarshal.AsBytes<int>([id.Length]));
            hash.Append(MemoryMarshal.AsBytes(id.AsSpan()));
        }

        ulong rows = 0;
        network.ForEach(row =>
            rows += XxHash3.HashToUInt64(MemoryMarshal.AsBytes(new ReadOnlySpan<SpooledRow>(in row)))
        );
        NetworkSummary summary = network.Summary;
        return $"{summary.Kind} {summary.Directed} {summary.Values} {hash.GetCurrentHashAsUInt64():x16} {rows:x16}";
    }
}
