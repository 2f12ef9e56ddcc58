using System.Globalization;

namespace HlsmMlNet;

/// <summary>The network that a model was fitted to, and the rows that were left out of it.</summary>
public sealed record NetworkSummary
{
    private const int MostRelationsShown = 6;

    private static readonly Networks.NameList NoColumns = new([]);

    /// <summary>What the ids stand for.</summary>
    public NetworkKind Kind { get; init; }

    /// <summary>Whether a → b and b → a are different cells. It applies where sources and targets are one set of nodes.</summary>
    public bool Directed { get; init; }

    /// <summary>The names of the id columns, by which the model's methods can be asked for one. Empty if the model was loaded without them.</summary>
    public IReadOnlyList<string> Columns
    {
        get => field ?? NoColumns;
        init => field = new Networks.NameList(value ?? []);
    }

    /// <summary>If nodes have types: the types that each relation joins. The ids are then spelled TYPE:KEY. Otherwise null.</summary>
    public IReadOnlyList<RelationTypes>? Relations { get; init; }

    /// <summary>The number of ids in the first mode.</summary>
    public int Nodes { get; init; }

    /// <summary>The number of ids in the second mode.</summary>
    public int Targets { get; init; }

    /// <summary>The number of ids in the third mode, or of the relations of tuples; 1 where there are two ids.</summary>
    public int Layers { get; init; }

    /// <summary>For rows of four or more ids, and for ordered tuples: the number of ids of each column. Otherwise null.</summary>
    public IReadOnlyList<int>? Sizes { get; init; }

    /// <summary>The size of the largest hyperedge, if hyperedges were fitted as whole sets. Otherwise null.</summary>
    public int? LargestWholeHyperedge { get; init; }

    /// <summary>How the hyperedges were fitted: whole or as triples. Null for any other network.</summary>
    [System.Text.Json.Serialization.JsonIgnore]
    public HyperedgeForm? HyperedgeForm =>
        Kind != NetworkKind.Hypergraph ? null
        : LargestWholeHyperedge is null ? HlsmMlNet.HyperedgeForm.Triples
        : HlsmMlNet.HyperedgeForm.Whole;

    /// <summary>Whether the fitted values are counts or real numbers; null for a network of edges and non-edges.</summary>
    public EdgeValues? Values { get; init; }

    /// <summary>The number of distinct cells that are edges: with values, those of a count above 0 or of any real number.</summary>
    public int Edges { get; init; }

    /// <summary>The number of distinct cells that are edges or non-edges.</summary>
    public double ObservedCells { get; init; }

    /// <summary>How the cells without a row were read. Never <see cref="UnlistedCells.Automatic"/>.</summary>
    public UnlistedCells UnlistedCells { get; init; }

    /// <summary>Rows that were skipped because an id was empty.</summary>
    public long EmptyIds { get; init; }

    /// <summary>Rows that were skipped because they were self-loops, or had a node twice in a triple.</summary>
    public long RepeatedNodes { get; init; }

    /// <summary>Hyperedges of two nodes, which were padded to triples.</summary>
    public long PaddedPairs { get; init; }

    /// <summary>Hyperedges of more than three nodes that were split into their triples.</summary>
    public long SplitHyperedges { get; init; }

    /// <summary>Hyperedges that were left out: those of one node, those above the size limit, and large ones that are not edges.</summary>
    public long DroppedHyperedges { get; init; }

    /// <summary>The summary in a sentence or two.</summary>
    public override string ToString()
    {
        (long Count, string What)[] notes =
        [
            (EmptyIds, "rows skipped for an empty id"),
            (
                RepeatedNodes,
                Kind == NetworkKind.Hypergraph ? "rows skipped for a node twice in a triple" : "self-loops skipped"
            ),
            (LargestWholeHyperedge is null ? PaddedPairs : 0, "pairs padded"),
            (SplitHyperedges, "larger hyperedges split into triples"),
            (DroppedHyperedges, "hyperedges dropped"),
        ];
        CultureInfo invariant = CultureInfo.InvariantCulture;
        string direction = Directed ? "Directed" : "Undirected";
        string sizes = Kind switch
        {
            NetworkKind.General =>
                $"General network: {string.Join(" × ", (Sizes ?? [Nodes, Targets, Layers]).Select(size => size.ToString("N0", invariant)))} ids",
            NetworkKind.Tuples => string.Create(invariant, $"Ordered tuples of {Sizes?.Count} ids: {Nodes:N0} nodes"),
            NetworkKind.DynamicMultilayer => string.Create(
                invariant,
                $"{direction} dynamic multilayer network: {Nodes:N0} nodes, {Layers:N0} layers, {Sizes?[^1]:N0} times"
            ),
            NetworkKind.Pairs => string.Create(invariant, $"{direction} graph: {Nodes:N0} nodes"),
            NetworkKind.Bipartite => string.Create(invariant, $"Bipartite network: {Nodes:N0} × {Targets:N0} ids"),
            NetworkKind.Hypergraph => string.Create(
                invariant,
                $"Hypergraph, fitted as {(LargestWholeHyperedge is null ? "triples" : "whole sets")}: {Nodes:N0} nodes"
            ),
            NetworkKind.Dynamic => string.Create(
                invariant,
                $"{direction} dynamic network: {Nodes:N0} nodes, {Layers:N0} times"
            ),
            _ => string.Create(invariant, $"{direction} multilayer network: {Nodes:N0} nodes, {Layers:N0} layers"),
        };
        sizes += Relations is null
            ? ""
            : $" ({string.Join(", ", Relations.Take(MostRelationsShown).Select(own => $"{own.SourceType} {own.Relation} {own.TargetType}"))}{(Relations.Count > MostRelationsShown ? ", …" : "")})";
        string unlisted =
            UnlistedCells == UnlistedCells.Unobserved ? "unobserved"
            : Values is null ? "non-edges"
            : "0";
        string listed = Values switch
        {
            null => "edges",
            EdgeValues.Counts => "counts above 0",
            _ => "real values",
        };
        string cells = ObservedCells.ToString(ObservedCells < 1e15 ? "N0" : "0.0e0", invariant);
        string edges = LargestWholeHyperedge is { } largest
            ? string.Create(invariant, $"whole hyperedges of up to {largest:N0} nodes")
            : $"{listed} in {cells} observed cells";
        return string.Create(invariant, $"{sizes}, {Edges:N0} {edges}; unlisted cells are {unlisted}")
            + string.Concat(
                notes
                    .Where(note => note.Count > 0)
                    .Select(note => string.Create(invariant, $"; {note.Count:N0} {note.What}"))
            )
            + ".";
    }

    internal NetworkSummary Resized(Networks.Vocabulary vocabulary, int edges) =>
        this with
        {
            Nodes = vocabulary[0].Count,
            Targets = vocabulary[1].Count,
            Layers = vocabulary[vocabulary.LayerMode].Count,
            Sizes = vocabulary.Shape.IsTuple ? [.. vocabulary.Shape.Modes.Select(mode => mode.Size)] : null,
            Edges = edges,
        };
}
