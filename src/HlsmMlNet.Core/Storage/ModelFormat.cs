using System.Text.Json;
using HlsmMlNet.Attributes;
using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Storage;

/// <summary>
/// The payload of a model's <see cref="Envelope"/>. Strings are UTF-8 after a 7-bit encoded length, and words are <see cref="Words"/>.
/// <code>
/// string    the Header, as JSON
/// string…   the ids of each mode that has its own, in index order
/// words     the parameters, in the order of Layout
/// cells     the edges: their number as an int32, or −1 if they were not kept; then, as words, where each slice's start
///           (slices + 1), their rows and their columns
/// attributes from version 3, for each mode: a byte, 1 if it has attributes; then their recipe; their width, slots
///           and dimensions as int32s; and as words the slots, means, basis, points and fitted flags
///           and from version 4 the number of the slots' names as an int32, and those
/// cells     from version 4, the listed non-edges
/// lists     for whole hyperedges and tuples, if edges were kept: the edges, then the listed non-edges. Each is their number as an
///           int32, and as words where each starts (number + 1), their indices, and any values of the edges
/// exposures from version 4, if the header says so: for each mode that is not the first over again, two words for each index
/// cells     from version 4, the outliers
/// landmarks from version 4, as in LandmarkFormat
/// values    from version 3, for a model of values: the edges' values as words, if they were kept
/// cells     the unobserved ones: from version 3 for a model of values, and from version 4 for all
/// cells     from version 5, the other known ones
/// covariates from version 5, if the header has effects: as in CovariateFormat
/// sequences from version 5, if the summary's order decay is below 1: as in SequenceFormat
/// </code>
/// </summary>
internal static class ModelFormat
{
    public static void Write(Stream stream, Fitted fit, CellSet? edges) =>
        Write(stream, fit, ModelArrays.Of(fit, edges));

    /// <summary>Writes a fit with <paramref name="arrays"/> in the place of its own.</summary>
    public static void Write(Stream stream, Fitted fit, ModelArrays arrays) =>
        Envelope.Write(
            stream,
            writer =>
            {
                writer.Write(JsonSerializer.Serialize(HeaderOf(fit), HeaderJson.Default.Header));
                foreach (string id in fit.Vocabulary.Shape.OwnModes.SelectMany(mode => fit.Vocabulary[mode].Ids))
                    writer.Write(id);
                new WordWriter(writer).Write(arrays.Parameters);
                WriteEdges(writer, arrays.Edges);
                foreach (AttributeFeatures? features in fit.AttributeFeatures)
                    WriteAttributeFeatures(writer, features);
                WriteEdges(writer, StoredEdges.Of(fit.ListedNonEdges));
                foreach (StoredEdges list in arrays.Lists)
                {
                    WriteEdges(writer, list);
                    WriteValues(writer, list);
                }

                foreach (Exposures seen in fit.Exposures?.Distinct() ?? [])
                {
                    writer.WriteWords(seen.Cells);
                    writer.WriteWords(seen.Edges);
                }

                WriteEdges(writer, StoredEdges.Of(fit.Outliers));
                LandmarkFormat.Write(writer, fit.Landmarks?.Value);
                WriteValues(writer, arrays.Edges);
                WriteEdges(writer, arrays.Unobserved);
                WriteEdges(writer, StoredEdges.Of(fit.OtherKnown));
                CovariateFormat.Write(writer, fit.Covariates);
                SequenceFormat.Write(writer, fit.Sequences);
            }
        );

    /// <summary>Reads a model whose parameters go into arrays of at most so many, by default as many as there can be.</summary>
    public static (Fitted Fit, CellSet? Edges) Read(Stream stream, int? largestArray = null) =>
        Envelope.Read(stream, (reader, version) => Read(reader, version, largestArray ?? Array.MaxLength));

    private static (Fitted, CellSet?) Read(BinaryReader reader, int version, int largestArray)
    {
        Header header =
            JsonSerializer.Deserialize(reader.ReadString(), HeaderJson.Default.Header)
            ?? throw new JsonException("It has no header.");
        FitSummary summary = header.Summary;
        Vocabulary vocabulary = ReadVocabulary(reader, header);
        Shape shape = vocabulary.Shape;

        Ranks ranks = shape.IsTuple
            ? Ranks.OfTuples(summary.Rank.First)
            : new Ranks(
                summary.Rank.First,
                summary.Rank.Second,
                summary.Rank.Third,
                summary.PairwiseRank,
                summary.SharedPositions,
                summary.PairedCore
            );
        var layout = new Layout(shape, ranks);
        reader.Require(layout.Length, sizeof(float));
        var parameters = Parameters.InArraysOf(largestArray, layout);
        reader.ReadWords([.. parameters.Parts]);
        CellSet? edges = ReadCells(reader, shape);
        var fit = new Fitted(
            vocabulary,
            parameters,
            header.Link,
            header.LinkScale,
            header.Calibration,
            header.ChangePoints,
            summary
        )
        {
            Stacks = header.Stacks,
            LastTime = header.LastTime,
            Scale = header.Scale ?? ValueScale.None,
            Spread = header.Spread,
            AttributeFeatures =
            [
                .. shape.AllModes.Select(mode =>
                    version < 3 ? null : ReadAttributeFeatures(reader, shape.Size(mode), version)
                ),
            ],
            ListedNonEdges = version < 4 ? null : ReadCells(reader, shape),
            EdgeListTerms = header.EdgeListTerms,
            KnownLists =
                header.EdgeListTerms is null || edges is null
                    ? null
                    : ReadLists(reader, summary.Network.Values is not null),
            Exposures = header.HasExposures ? ReadExposures(reader, shape) : null,
            Outliers = version < 4 ? null : ReadCells(reader, shape),
            Landmarks = version < 4 ? null : LandmarkFormat.Read(reader, shape.Order),
            TracksLevel = header.TracksLevel,
            ForecastShifts = header.ForecastShifts,
            ForecastSpread = header.ForecastSpread,
            Arrivals = header.Arrivals ?? [],
        };
        if (version < 4 && edges is not null && HasListedNonEdges(summary.Network, shape))
            fit = fit.WithWarnings(
                "This model is of a format that did not keep the cells labelled false, so its rankings cannot leave them out. To have that, continue its fit."
            );
        if (fit.Values is not null)
            edges = edges?.With(reader.ReadWords<float>(edges.Count));
        fit = fit with
        {
            Unobserved = version < 4 && fit.Values is null ? null : ReadCells(reader, shape),
            OtherKnown = version < 5 ? null : ReadCells(reader, shape),
            Covariates = CovariateFormat.Read(reader, header.Effects),
            Sequences = summary.OrderDecay is < 1 and double decay ? SequenceFormat.Read(reader, shape, decay) : null,
        };
        return (fit, edges);
    }

    private static bool HasListedNonEdges(NetworkSummary network, Shape shape) =>
        network.UnlistedCells == UnlistedCells.Unobserved
        && network.ObservedCells > network.Edges
        && network.ObservedCells < shape.Cells;

    private static Header HeaderOf(Fitted fit) =>
        new(
            fit.Vocabulary.Shape.Loops,
            fit.Vocabulary.Dummy >= 0,
            fit.Vocabulary.Times?.Bin ?? TimeBin.None,
            fit.Link,
            fit.LinkScale,
            fit.Calibration,
            fit.ChangePoints,
            fit.Summary
        )
        {
            Stacks = fit.Stacks,
            LastTime = fit.LastTime,
            Scale = fit.Values is null ? null : fit.Scale,
            Spread = fit.Spread,
            EdgeListTerms = fit.EdgeListTerms,
            HasExposures = fit.Exposures is not null,
            TracksLevel = fit.TracksLevel,
            ForecastShifts = fit.ForecastShifts,
            Effects = fit.Covariates?.Effects,
            ForecastSpread = fit.ForecastSpread,
            Arrivals = fit.Arrivals,
            IdModes = fit.Vocabulary.Shape.IsTuple ? [.. fit.Vocabulary.Shape.Modes.Select(mode => mode.IdMode)] : null,
        };

    private static Vocabulary ReadVocabulary(BinaryReader reader, Header header)
    {
        var (network, dummy) = (header.Summary.Network, header.Dummy ? 1 : 0);
        int[] sizes = [.. network.Sizes ?? [network.Nodes, network.Targets, network.Layers]];
        Symmetry symmetry = Vocabulary.SymmetryOf(network.Kind, network.Directed);
        Shape shape = header.IdModes is { } idModes
            ? Shape.OfTuples(symmetry, sizes, idModes, network.Kind.HasTimes(header.Bin), header.Loops)
            : new Shape(symmetry, sizes[0] + dummy, sizes[1] + dummy, sizes[2] + dummy, header.Loops)
            {
                IsMatrix = network.Kind.HasTwoIds(),
            };
        var tables = new IdTable[shape.Order];
        foreach (int mode in shape.OwnModes)
            tables[mode] = new IdTable([
                .. Enumerable.Range(0, reader.Count(sizes[mode], 1)).Select(_ => reader.ReadString()),
            ]);
        return new Vocabulary(network.Kind, shape, tables, header.Bin, header.Summary.Cycle ?? 1).WithTypes(
            network.Relations
        );
    }

    public static void WriteEdges(BinaryWriter writer, StoredEdges? edges)
    {
        writer.Write(edges?.Count ?? -1);
        if (edges is not null)
            Array.ForEach(edges.Arrays, new WordWriter(writer).Write);
    }

    private static void WriteValues(BinaryWriter writer, StoredEdges? edges)
    {
        if (edges is not null)
            new WordWriter(writer).Write(edges.Values);
    }

    private static CellSet? ReadCells(BinaryReader reader, Shape shape) =>
        reader.ReadInt32() is >= 0 and int count
            ? new CellSet(
                reader.ReadWords<int>(shape.Slices + 1L),
                reader.ReadWords<int>(count),
                reader.ReadWords<int>(count)
            )
            : null;

    private static Exposures[] ReadExposures(BinaryReader reader, Shape shape) =>
        Exposures.ByMode(
            shape,
            mode => new(reader.ReadWords<float>(shape.Size(mode)), reader.ReadWords<float>(shape.Size(mode)))
        );

    private static EdgeLists ReadLists(BinaryReader reader, bool hasValues)
    {
        EdgeList Read(bool withValues)
        {
            int[] starts = reader.ReadWords<int>(reader.ReadInt32() + 1L);
            return new(
                starts,
                reader.ReadWords<int>(starts[^1]),
                withValues ? reader.ReadWords<float>(starts.Length - 1) : null
            );
        }

        return new(Read(hasValues), Read(false), EdgeList.Empty);
    }

    private static void WriteAttributeFeatures(BinaryWriter writer, AttributeFeatures? features)
    {
        writer.Write(features is not null);
        if (features is not var (map, points, isFitted))
            return;
        writer.Write(map.Recipe);
        foreach (int size in (int[])[map.Width, map.Slots.Length, points.Columns])
            writer.Write(size);
        writer.WriteWords(map.Slots);
        writer.WriteWords(map.Means);
        writer.WriteWords(map.Basis.Span);
        writer.WriteWords(points.Span);
        writer.WriteWords(isFitted);
        writer.Write(map.SlotNames.Length);
        Array.ForEach(map.SlotNames, writer.Write);
    }

    private static AttributeFeatures? ReadAttributeFeatures(BinaryReader reader, int ids, int version)
    {
        if (!reader.ReadBoolean())
            return null;
        var (recipe, width, slots, dimensions) = (
            reader.ReadString(),
            reader.ReadInt32(),
            reader.ReadInt32(),
            reader.ReadInt32()
        );
        Matrix Rows(int count) =>
            new(reader.ReadWords<float>((long)count * dimensions), 0, count, dimensions, dimensions);
        var map = new AttributeMap(
            width,
            recipe,
            reader.ReadWords<int>(slots),
            reader.ReadWords<float>(slots),
            Rows(slots)
        );
        var features = new AttributeFeatures(map, Rows(ids), reader.ReadWords<float>(ids));
        int names = version < 4 ? 0 : reader.Count(reader.ReadInt32(), 1);
        return features with
        {
            Map = map with { SlotNames = [.. Enumerable.Range(0, names).Select(_ => reader.ReadString())] },
        };
    }
}
