using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Selection;
using HlsmMlNet.Training;

namespace HlsmMlNet.Buckets;

/// <summary>
/// The settings of a fit in buckets, fixed before the first round. A pair's result depends on this and on the files of its round alone.
/// </summary>
internal sealed record BucketPlan
{
    /// <summary>Two builds might train differently, so they share no fit.</summary>
    public static string EngineVersion { get; } =
        typeof(BucketPlan).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public required string Version { get; init; }

    public required StoredShape Shape { get; init; }

    public required int Buckets { get; init; }

    /// <summary>The held-out edges lie among so many of the first buckets.</summary>
    public required int SampleBuckets { get; init; }

    public required int Edges { get; init; }

    public required Setting Setting { get; init; }

    /// <summary>The settings that were tried.</summary>
    public required Attempt[] Path { get; init; }

    public required PenaltyScale PenaltyScale { get; init; }

    public required ValueScale ValueScale { get; init; }

    public required int Epochs { get; init; }

    public required int Seed { get; init; }

    public required string[] Warnings { get; init; }

    [JsonIgnore]
    public BucketGrid Grid => field ??= new(Shape.ToShape(), Buckets);

    [JsonIgnore]
    public Window Sample => Window.OfFirst(Grid, SampleBuckets);

    [JsonIgnore]
    public Window Everything => Window.OfFirst(Grid, Buckets);

    [JsonIgnore]
    public int Rounds => Epochs * Buckets;

    /// <summary>The rounds at the full rate, which do not see the held-out edges.</summary>
    [JsonIgnore]
    public int RoundsAtFullRate => (Epochs - EarlyStopping.Annealed(Epochs)) * Buckets;

    public static BucketPlan Read(WorkFiles files)
    {
        byte[] json = [];
        files.Read(WorkFiles.Plan, file => json = file.ReadArray<byte>());
        using JsonDocument document = JsonDocument.Parse(json);
        string? version = document.RootElement.GetProperty(nameof(Version)).GetString();
        return version == EngineVersion
            ? document.Deserialize(WorkJson.Default.BucketPlan)!
            : throw new NotSupportedException(
                $"The fit is of HlsmMlNet {version}, and this is {EngineVersion}. Use one version everywhere."
            );
    }

    public void Write(WorkFiles files) =>
        files.Write(
            WorkFiles.Plan,
            file => file.WriteArray(JsonSerializer.SerializeToUtf8Bytes(this, WorkJson.Default.BucketPlan))
        );

    /// <summary>The pass over one of a pair's blocks. The rate falls as it would in memory, evenly over the rounds of the last epochs.</summary>
    public Pass PassOf(int round, int block, int blocks)
    {
        double from = round + ((double)block / blocks),
            to = round + ((block + 1.0) / blocks);
        double Rate(double done) => Math.Min((Rounds - done) / (Rounds - RoundsAtFullRate), 1);
        double WarmUp(double done) => Math.Min(done / Buckets, 1);
        return new(1 + (round / Buckets), (Rate(from), Rate(to)), (WarmUp(from), WarmUp(to)));
    }
}

/// <summary>The <see cref="Networks.Shape"/> of a network in buckets. A fourth size is that of the times beside the layers.</summary>
internal sealed record StoredShape(Symmetry Symmetry, int[] Sizes, bool Loops, bool IsMatrix)
{
    public static StoredShape Of(Shape shape) =>
        new(shape.Symmetry, [.. shape.AllModes.Select(shape.Size)], shape.Loops, shape.IsMatrix);

    public Shape ToShape() =>
        Sizes.Length > 3
            ? Shape.OfTuples(Symmetry, Sizes, [0, 0, 2, 3], hasTimes: true, Loops)
            : new(Symmetry, Sizes[0], Sizes[1], Sizes[2], Loops) { IsMatrix = IsMatrix };
}

[JsonSourceGenerationOptions(NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals)]
[JsonSerializable(typeof(BucketPlan))]
[JsonSerializable(typeof(Checkpoint))]
internal sealed partial class WorkJson : JsonSerializerContext;
