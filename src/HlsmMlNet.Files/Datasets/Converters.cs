using System.Buffers.Binary;
using System.Formats.Tar;
using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace HlsmMlNet.Datasets;

internal sealed record TextFile(string Name, IEnumerable<string> Lines);

internal delegate IEnumerable<TextFile> Converter(byte[][] published);

/// <summary>Turns publishers' files into CSV with a header. Their checksums have been checked, so each layout is known exactly.</summary>
internal static class Converters
{
    private static readonly string[] Splits = ["train", "valid", "test"];

    /// <summary>multinet's format lists an undirected edge in one or both directions. Each is kept once, with its lesser id first.</summary>
    public static IEnumerable<TextFile> Multinet(byte[][] files)
    {
        IEnumerable<string> Section(string title) =>
            Lines(files[0]).SkipWhile(line => line != title).Skip(1).TakeWhile(line => !line.StartsWith('#'));
        IEnumerable<string> edges = Section("#EDGES")
            .Select(line => line.Split(','))
            .Select(edge => string.Join(',', [.. edge[..2].Order(StringComparer.Ordinal), edge[2]]))
            .Distinct();
        return
        [
            Csv("edges.csv", "source,target,layer", edges),
            Csv(
                "nodes.csv",
                "node,group,role",
                Section("#ACTORS").Select(line => line.Replace(",NA", ",", StringComparison.Ordinal))
            ),
        ];
    }

    public static IEnumerable<TextFile> Comune(byte[][] files) =>
        [
            Csv("edges.csv", "source,target,layer", Words(files[0]).Select(edge => $"{edge[1]},{edge[2]},L{edge[0]}")),
            Csv("layers.csv", "layer,name", Words(files[1]).Skip(1).Select(layer => $"L{layer[0]},{layer[1]}")),
        ];

    /// <summary>Links lose their direction, and those of a page to itself are left out, as is usual for node classification.</summary>
    public static IEnumerable<TextFile> Wiki(byte[][] files)
    {
        IEnumerable<int[]> pairs = Words(files[0])
            .Where(pair => pair[0] != pair[1])
            .Select(pair => pair.Select(Number).Order().ToArray());
        return
        [
            Csv(
                "edges.csv",
                "source,target",
                pairs.OrderBy(pair => (pair[0], pair[1])).Select(pair => $"w{pair[0]},w{pair[1]}").Distinct()
            ),
            Csv("classes.csv", "node,class", Words(files[1]).Select(page => $"w{page[0]},c{page[1]}")),
        ];
    }

    /// <summary>A line is "day time" sender receiver length. One from a user to themselves records that they joined.</summary>
    public static IEnumerable<TextFile> MessagesByWeek(byte[][] files)
    {
        string[][] messages = [.. Words(files[0]).Where(line => line[2] != line[3])];
        static int Day(string[] message) =>
            DateOnly.Parse(message[0].TrimStart('"'), CultureInfo.InvariantCulture).DayNumber;

        // Day 0 of the calendar was a Monday.
        int firstWeek = Day(messages[0]) / 7;
        return
        [
            Csv(
                "edges.csv",
                "source,target,time",
                messages.Select(message => $"{message[2]},{message[3]},{(Day(message) / 7) - firstWeek}").Distinct()
            ),
        ];
    }

    /// <summary>Two of SciPy's sparse matrices, in compressed rows.</summary>
    public static IEnumerable<TextFile> SparseMatrices(byte[][] files)
    {
        static IEnumerable<string> Rows(byte[] file)
        {
            using var archive = new ZipArchive(new MemoryStream(file));
            int[] Array(string name)
            {
                byte[] npy = Contents(archive.GetEntry($"{name}.npy")!.Open());
                return MemoryMarshal
                    .Cast<byte, int>(npy.AsSpan(10 + BinaryPrimitives.ReadUInt16LittleEndian(npy.AsSpan(8))))
                    .ToArray();
            }

            var (starts, items) = (Array("indptr"), Array("indices"));
            return Enumerable
                .Range(0, starts.Length - 1)
                .SelectMany(user => items[starts[user]..starts[user + 1]].Select(item => $"u{user},i{item}"));
        }

        return [Csv("train.csv.gz", "user,item", Rows(files[0])), Csv("test.csv.gz", "user,item", Rows(files[1]))];
    }

    /// <summary>A line is a user and then their items in order. A second file maps items to their categories.</summary>
    public static IEnumerable<TextFile> Sequences(byte[][] files)
    {
        yield return Csv(
            "events.csv.gz",
            "user,item,step",
            Words(files[0]).SelectMany(line => line.Skip(1).Select((item, step) => $"u{line[0]},i{item},{step}"))
        );
        if (files.Length > 1)
        {
            using JsonDocument categories = JsonDocument.Parse(files[1]);
            string[] rows =
            [
                .. categories
                    .RootElement.EnumerateObject()
                    .SelectMany(item => item.Value.EnumerateArray().Select(category => $"i{item.Name},c{category}")),
            ];
            yield return Csv("categories.csv.gz", "item,category", rows);
        }
    }

    /// <summary>A tar file of the three splits, whose lines are head, relation, tail.</summary>
    public static IEnumerable<TextFile> Triples(byte[][] files)
    {
        using var archive = new TarReader(new GZipStream(new MemoryStream(files[0]), CompressionMode.Decompress));
        Dictionary<string, byte[]> parts = [];
        while (archive.GetNextEntry() is { DataStream: { } content } entry)
            parts[entry.Name] = Contents(content);
        return Splits.Select(split =>
            Csv(
                $"{split}.csv.gz",
                "source,target,layer",
                Words(parts[$"{split}.txt"]).Select(fact => $"{fact[0]},{fact[2]},{fact[1]}")
            )
        );
    }

    public static IEnumerable<TextFile> Tuples(byte[][] files) =>
        Splits.Zip(
            files,
            (split, file) =>
                Csv(
                    $"{split}.csv.gz",
                    "relation,entity1,entity2,entity3",
                    Words(file).Select(fact => string.Join(',', fact))
                )
        );

    public static IEnumerable<TextFile> Committees(byte[][] files)
    {
        IEnumerable<int[]> sets = Lines(files[0])
            .Select(line => line.Split(',').Select(Number).Distinct().Order().ToArray())
            .Where(set => set.Length > 1);
        return
        [
            new("hyperedges.txt", sets.Select(set => string.Join(',', set.Select(member => $"n{member}"))).Distinct()),
            Csv("names.csv", "node,name", Lines(files[1]).Select((name, at) => $"n{at + 1},{Quoted(name)}")),
        ];
    }

    /// <summary>Three pickled NumPy arrays of (source, relation, target, day), and then the names of the actors and of the days.</summary>
    public static IEnumerable<TextFile> Events(byte[][] files)
    {
        string[] Names(int file) => [.. Lines(files[file]).Select(line => line.Split('\t')[0])];
        string[] days = Names(4);
        IEnumerable<string> Rows(byte[] pickle)
        {
            // The numbers are one block of bytes, which follows its own length and ends 14 bytes before the file does.
            int end = pickle.Length - 14,
                start = Enumerable
                    .Range(4, end)
                    .First(at => BinaryPrimitives.ReadInt32LittleEndian(pickle.AsSpan(at - 4)) == end - at);
            return MemoryMarshal
                .Cast<byte, long>(pickle.AsSpan(start..end))
                .ToArray()
                .Chunk(4)
                .Select(one => $"e{one[0]},e{one[2]},r{one[1]},{days[one[3]]}");
        }

        return
        [
            .. Splits.Zip(files, (split, file) => Csv($"{split}.csv.gz", "source,target,relation,time", Rows(file))),
            Csv("names.csv", "node,name", Names(3).Select((name, at) => $"e{at},{Quoted(name)}")),
        ];
    }

    private static TextFile Csv(string name, string header, IEnumerable<string> rows) =>
        new(name, rows.Prepend(header));

    private static string Quoted(string text) => $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static string[] Lines(byte[] file) =>
        Encoding
            .UTF8.GetString(file)
            .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static IEnumerable<string[]> Words(byte[] file) => Lines(file).Select(line => line.Split(' ', '\t'));

    private static byte[] Contents(Stream stream)
    {
        using var copy = new MemoryStream();
        stream.CopyTo(copy);
        return copy.ToArray();
    }
}
