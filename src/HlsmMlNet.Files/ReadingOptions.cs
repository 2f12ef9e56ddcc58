using System.ComponentModel;
using System.Text;
using HlsmMlNet.Reading.Tables;

namespace HlsmMlNet;

/// <summary>The options for reading a file. <c>NetworkFileOptions</c> derives from this record, so that the reader needs no ML.NET.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public record ReadingOptions
{
    internal ReadingOptions() { }

    /// <summary>The format. When null, it is detected from the file's first bytes or its name.</summary>
    public NetworkFormat? Format { get; init; }

    /// <summary>
    /// What the ids stand for. When null, it is inferred from the format, the header and the values. With two id columns, General is Bipartite.
    /// </summary>
    public NetworkKind? Kind { get; init; }

    /// <summary>Whether edges have a direction. When null, they do only where the format says so.</summary>
    public bool? Directed { get; init; }

    /// <summary>The first id column: its name in any case, or its number from 1.</summary>
    public string? SourceColumn { get; init; }

    /// <summary>The second id column.</summary>
    public string? TargetColumn { get; init; }

    /// <summary>The third id column: a layer, a time or a third node. With "none", there are two ids.</summary>
    public string? LayerColumn { get; init; }

    /// <summary>The column of times, which makes the network dynamic. Beside <see cref="LayerColumn"/>, it is the fourth id of a dynamic multilayer network.</summary>
    public string? TimeColumn { get; init; }

    /// <summary>In place of a source and a target: columns that share one set of nodes. If <see cref="Directed"/>, they are ordered tuples, which may have a <see cref="LayerColumn"/>; otherwise, hyperedges. One column alone lists a hyperedge's members in each cell.</summary>
    public IReadOnlyList<string>? NodeColumns { get; init; }

    /// <summary>All the id columns of a general network: up to eight, each with its own set of ids. With a <see cref="TimeBin"/>, the last is a time.</summary>
    public IReadOnlyList<string>? IdColumns { get; init; }

    /// <summary>The column with the type of each source, such as user. With <see cref="TargetTypeColumn"/>, it makes the ids TYPE:KEY.</summary>
    public string? SourceTypeColumn { get; init; }

    /// <summary>The column with the type of each target.</summary>
    public string? TargetTypeColumn { get; init; }

    /// <summary>A column of times or steps that puts each user's rows in order. The network is then of users and items.</summary>
    public string? SequenceColumn { get; init; }

    /// <summary>
    /// The time bin that the fit will use. Giving one marks the last id as a time, and lets the reader tell Excel's serial dates from seconds.
    /// </summary>
    public TimeBin TimeBin { get; init; }

    /// <summary>The name of a stream, for messages. Its extension can identify the format, as that of a path does.</summary>
    public string? StreamName { get; init; }

    /// <summary>A folder to which the rows are spilled, for a file that is larger than memory. The ids stay in memory.</summary>
    [System.Text.Json.Serialization.JsonIgnore]
    public string? WorkFolder { get; init; }

    /// <summary>The column that says which rows are edges. When null, one named label is used; with "none", no column is.</summary>
    public string? LabelColumn { get; init; }

    /// <summary>The column of weights. When null, one named weight is used; with "none", no column is. Unless a rule is set, a row is an edge if its weight is not 0.</summary>
    public string? WeightColumn { get; init; }

    /// <summary>Keeps the weights as the values to fit, in the column Label. Without a weight column, each row counts 1.</summary>
    public EdgeValues? Values { get; init; }

    /// <summary>Keeps the (source, target, layer) whose weights sum to at least this.</summary>
    public double? Threshold { get; init; }

    /// <summary>The rule of Lyu, Xia and Zhang for trade: i → j is an edge where its weight is above that of j → i.</summary>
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

    /// <summary>Whether the comma is the decimal separator, so that 1,234 means 1.234.</summary>
    public bool? DecimalComma { get; init; }

    internal bool NeedsWeights =>
        WeightColumn is not (null or StatedRoles.None)
        || Threshold is not null
        || Surplus
        || (Values == EdgeValues.Real && !IgnoresWeights);

    /// <summary>Whether two ids will not do.</summary>
    internal bool NeedsThirdId =>
        Network is var (columns, _)
            ? !columns.Kind.HasTwoIds()
            : LayerColumn != StatedRoles.None
                && (
                    Kind is NetworkKind.Multilayer or NetworkKind.Dynamic or NetworkKind.Hypergraph
                    || TimeBin != TimeBin.None
                    || Format == NetworkFormat.Triples
                );

    internal IEnumerable<(Role Role, string Name)> AskedColumns =>
        from column in ((Role Role, string? Name)[])
            [
                .. (NodeColumns ?? IdColumns ?? []).Select(name => (Role.Source, (string?)name)),
                (Role.Source, SourceColumn),
                (Role.Target, TargetColumn),
                (Role.Third, LayerColumn),
                (Role.Third, TimeColumn),
                (Role.Label, LabelColumn),
                (Role.Weight, WeightColumn),
            ]
        where column.Name is not null
        select (column.Role, column.Name);

    /// <summary>The columns that are named for the types of ids, and for their order.</summary>
    internal IEnumerable<string> SideColumns =>
        ((string?[])[SourceTypeColumn, TargetTypeColumn, SequenceColumn]).OfType<string>();

    /// <summary>The columns that are named for the ids of tuples, in their order, with null for one that is not.</summary>
    internal string?[] AskedIds =>
        (NodeColumns ?? IdColumns) is not { } listed ? [SourceColumn, TargetColumn, LayerColumn, TimeColumn]
        : LayerColumn is null or StatedRoles.None ? [.. listed]
        : [.. listed, LayerColumn];

    internal bool IgnoresWeights { get; init; }

    /// <summary>The network that the rows are for: its columns, and whether it knows an id in a mode. Null if the file is a network of its own.</summary>
    internal (NetworkColumns Columns, Func<int, string, bool> Knows)? Network { get; init; }

    /// <summary>The columns of the model that the rows add to or continue. </summary>
    internal NetworkColumns? ModelColumns { get; init; }

    /// <summary>The column that listed hyperedges in the model's own file.</summary>
    internal string? ListColumn { get; init; }

    /// <summary>Whether the model that the rows continue knows an id in a mode.</summary>
    internal Func<int, string, bool>? ModelKnows { get; init; }

    /// <summary>Whether the network or the model that the rows are for knows an id in a mode.</summary>
    internal Func<int, string, bool>? Knows => Network?.Knows ?? ModelKnows;

    /// <summary>The columns of the network or the model that the rows are for.</summary>
    internal NetworkColumns? Fitted => Network?.Columns ?? ModelColumns;

    /// <summary>How the network that the rows are for was read, if it came from a file.</summary>
    internal ReadingOptions? Inherited { get; init; }

    internal bool HasWeightRule => Threshold is not null || Surplus;

    /// <summary>Whether the rows become edges of a model, by no rule but that a weight of 0 is none.</summary>
    internal bool AreEdgesOfModel => ModelColumns is not null && Values is null && !IgnoresWeights && !HasWeightRule;

    /// <summary>Whether that model may have been fitted by a rule which is not known now.</summary>
    internal bool MayLackRule => AreEdgesOfModel && Inherited is null;

    /// <summary>A column of the model's own file that further edges should have too, unless the user has said that they have none.</summary>
    internal string? LostColumn(string? inherited, string? asked) =>
        ModelColumns is not null && !IgnoresWeights && inherited != StatedRoles.None && asked != StatedRoles.None
            ? inherited
            : null;
}
