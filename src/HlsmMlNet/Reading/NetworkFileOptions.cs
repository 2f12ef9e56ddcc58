using System.Text;

namespace HlsmMlNet;

/// <summary>How to read a network file. What is left null is detected, and an ambiguous file is refused with the setting that settles it.</summary>
public sealed record NetworkFileOptions
{
    /// <summary>The format. When null, it follows the file's name.</summary>
    public NetworkFormat? Format { get; init; }

    /// <summary>What the ids stand for. When null, it follows the format and the header, and is otherwise multilayer.</summary>
    public NetworkKind? Kind { get; init; }

    /// <summary>Whether edges have a direction. When null, they do only where the format says so.</summary>
    public bool? Directed { get; init; }

    /// <summary>The first id column: its name in any case, or its number from 1.</summary>
    public string? SourceColumn { get; init; }

    /// <summary>The second id column.</summary>
    public string? TargetColumn { get; init; }

    /// <summary>The third id column: a layer, a time or a third node.</summary>
    public string? LayerColumn { get; init; }

    /// <summary>The column that says which rows are edges. When null, one named label is used; with "none", no column is.</summary>
    public string? LabelColumn { get; init; }

    /// <summary>The column of weights. When null, one named weight is used. Unless a rule is set, a row is an edge if its weight is not 0.</summary>
    public string? WeightColumn { get; init; }

    /// <summary>Keeps the (source, target, layer) whose weights sum to at least this.</summary>
    public double? Threshold { get; init; }

    /// <summary>The paper's rule for trade: i → j is an edge where its weight is above that of j → i.</summary>
    public bool Surplus { get; init; }

    /// <summary>The character between fields. A space stands for any run of white space.</summary>
    public char? Delimiter { get; init; }

    /// <summary>Whether the table starts with the names of its columns.</summary>
    public bool? HasHeader { get; init; }

    /// <summary>Lines that start with this are comments. When null, so are those that start with #, % or // and do not look like rows.</summary>
    public string? Comment { get; init; }

    /// <summary>The encoding of a file without a byte-order mark. When null, it is UTF-8, or Windows-1252 if it cannot be.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>Whether 03/04/2020 is the third of April.</summary>
    public bool? DayFirst { get; init; }

    /// <summary>Whether 1,234 is a little more than one.</summary>
    public bool? DecimalComma { get; init; }

    internal bool NeedsWeights => WeightColumn is not null || Threshold is not null || Surplus;

    internal bool IgnoresWeights { get; init; }

    /// <summary>The columns that the rows must get, and whether an id is known in a mode. Null for a network of its own.</summary>
    internal (NetworkColumns Columns, Func<int, string, bool> Knows)? Purpose { get; init; }

    /// <summary>These options, for rows to be scored. They get the scorer's kind and column names, and no weight drops any of them.</summary>
    public NetworkFileOptions For(LatentSpaceTransformer scorer) =>
        For(scorer.Columns, (mode, id) => scorer.Model.Vocabulary.Find(mode, id) != Networks.Vocabulary.Unknown) with
        {
            IgnoresWeights = true,
        };

    /// <summary>These options, for more rows of a network that has been read, such as its validation rows or its unobserved cells.</summary>
    public NetworkFileOptions For(NetworkFile network) =>
        For(network.Columns, network.Has) with
        {
            Format = Format is NetworkFormat.Triples or NetworkFormat.Hyperedges ? Format : null,
        };

    private NetworkFileOptions For(NetworkColumns columns, Func<int, string, bool> knows) =>
        this with
        {
            Kind = columns.Kind,
            Directed = columns.Directed,
            Purpose = (columns, knows),
        };
}

/// <summary>The formats of network files. Each may be compressed with gzip.</summary>
public enum NetworkFormat
{
    /// <summary>A table with a row for each cell: CSV, TSV and the like.</summary>
    Delimited,

    /// <summary>One hyperedge on each line.</summary>
    Hyperedges,

    /// <summary>Knowledge-graph triples: head, relation, tail.</summary>
    Triples,

    /// <summary>CoMuNe and muxViz edge lists (.edges), with the name files beside them.</summary>
    Comune,

    /// <summary>The multinet library's format (.mpx).</summary>
    Multinet,

    /// <summary>The Hypergraph Interchange Format (.json, .hif).</summary>
    Hif,

    /// <summary>Benson's pair of files, NAME-nverts.txt and NAME-simplices.txt.</summary>
    Benson,

    /// <summary>FROSTT's sparse tensors (.tns).</summary>
    Frostt,
}
