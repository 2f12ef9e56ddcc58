using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Storage;

/// <summary>
/// The payload of a model's <see cref="Envelope"/>. Strings are UTF-8 after a 7-bit encoded length.
/// <code>
/// string    the Header, as JSON
/// string…   the ids of each mode that has its own, in index order
/// words     the parameters, in the order of Layout
/// int32     the number of edges, or −1 if they were not kept
/// words     if kept: where each slice's edges start (slices + 1), then their rows, then their columns
/// </code>
/// Words are four bytes each, stored in runs of 65,536: all first bytes of a run, then all second bytes, and so on.
/// The zip around an ML.NET model then stores the random bytes as they are and shrinks the rest, and unpacks much faster.
/// </summary>
internal static class ModelFormat
{
    private const int Run = 1 << 16;

    public static void Write(Stream stream, Fitted fit, CellSet? edges) => Envelope.Write(stream, writer =>
        {
            Shape shape = fit.Vocabulary.Shape;
            var header = new Header(
                shape.Loops,
                fit.Vocabulary.Dummy >= 0,
                fit.Vocabulary.Times?.Bin ?? TimeBin.None,
                fit.Link,
                fit.LinkScale,
                fit.Calibration,
                fit.ChangePoints,
                fit.Summary
            );
            writer.Write(JsonSerializer.Serialize(header, HeaderJson.Default.Header));
            foreach (string id in OwnModes(shape).SelectMany(mode => fit.Vocabulary[mode].Ids))
                writer.Write(id);
            WriteWords(writer, MemoryMarshal.Cast<float, int>(fit.Parameters.Values));
            writer.Write(edges?.Count ?? -1);
            foreach (int[] words in edges is null ? [] : (int[][])[edges.SliceStarts, edges.Rows, edges.Columns])
                WriteWords(writer, words);
        });

    public static (Fitted Fit, CellSet? Edges) Read(Stream stream) => Envelope.Read(stream, (reader, _) =>
        {
            Header header = JsonSerializer.Deserialize(reader.ReadString(), HeaderJson.Default.Header)
                ?? throw new JsonException("It has no header.");
            var (network, rank, dummy) = (header.Summary.Network, header.Summary.Rank, header.Dummy ? 1 : 0);
            int[] sizes = [network.Nodes, network.Targets, network.Layers];
            var shape = new Shape(
                Vocabulary.SymmetryOf(network.Kind, network.Directed),
                sizes[0] + dummy,
                sizes[1] + dummy,
                sizes[2] + dummy,
                header.Loops
            )
            {
                IsMatrix = network.Kind.HasTwoIds(),
            };
            var tables = new IdTable[3];
            foreach (int mode in OwnModes(shape))
                tables[mode] = new IdTable([
                    .. Enumerable.Range(0, reader.Count(sizes[mode], 1)).Select(_ => reader.ReadString()),
                ]);

            var layout = new Layout(
                shape,
                new Ranks(
                    rank.First,
                    rank.Second,
                    rank.Third,
                    header.Summary.PairwiseRank,
                    header.Summary.SharedPositions,
                    header.Summary.PairedCore
                )
            );
            var parameters = new Parameters(layout, ReadWords<float>(reader, layout.Length));
            int count = reader.ReadInt32();
            CellSet? edges =
                count < 0
                    ? null
                    : new CellSet(
                        ReadWords<int>(reader, shape.Slices + 1L),
                        ReadWords<int>(reader, count),
                        ReadWords<int>(reader, count)
                    );
            var vocabulary = new Vocabulary(network.Kind, shape, tables, header.Bin);
            return (
                new Fitted(
                    vocabulary,
                    parameters,
                    header.Link,
                    header.LinkScale,
                    header.Calibration,
                    header.ChangePoints,
                    header.Summary
                ),
                edges
            );
        });

    private static IEnumerable<int> OwnModes(Shape shape) =>
        Enumerable.Range(0, 3).Where(mode => shape.IdMode(mode) == mode);

    private static void WriteWords(BinaryWriter writer, ReadOnlySpan<int> words)
    {
        byte[] planes = new byte[4 * Math.Min(Run, words.Length)];
        for (int first = 0; first < words.Length; first += Run)
        {
            int count = Math.Min(Run, words.Length - first);
            for (int at = 0; at < count; at++)
            {
                int word = words[first + at];
                (planes[at], planes[count + at], planes[(2 * count) + at], planes[(3 * count) + at]) = (
                    (byte)word,
                    (byte)(word >> 8),
                    (byte)(word >> 16),
                    (byte)(word >> 24)
                );
            }

            writer.Write(planes, 0, 4 * count);
        }
    }

    private static T[] ReadWords<T>(BinaryReader reader, long length)
        where T : struct
    {
        T[] values = GC.AllocateUninitializedArray<T>(reader.Count(length, 4));
        Span<int> words = MemoryMarshal.Cast<T, int>(values.AsSpan());
        byte[] planes = new byte[4 * Math.Min(Run, words.Length)];
        for (int first = 0; first < words.Length; first += Run)
        {
            int count = Math.Min(Run, words.Length - first);
            reader.BaseStream.ReadExactly(planes, 0, 4 * count);
            for (int at = 0; at < count; at++)
                words[first + at] =
                    planes[at]
                    | (planes[count + at] << 8)
                    | (planes[(2 * count) + at] << 16)
                    | (planes[(3 * count) + at] << 24);
        }

        return values;
    }
}

/// <summary>The names of these properties, and of those of the types in them, are part of the format.</summary>
internal sealed record Header(
    bool Loops,
    bool Dummy,
    TimeBin Bin,
    LinkFunction Link,
    double LinkScale,
    Calibration Calibration,
    IReadOnlyList<ChangePoint> ChangePoints,
    FitSummary Summary
);

[JsonSourceGenerationOptions(
    UseStringEnumConverter = true,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(Header))]
internal sealed partial class HeaderJson : JsonSerializerContext;
