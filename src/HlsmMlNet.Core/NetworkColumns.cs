using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;

namespace HlsmMlNet;

/// <summary>
/// Which columns hold a network, and what they stand for. Ids are text, integer or key columns; times may also be dates or real
/// numbers. If the data has a column named Label, it says which rows are edges, unless you call <see cref="WithoutLabel"/>.
/// </summary>
public sealed class NetworkColumns
{
    internal const int MostIds = 8;

    internal NetworkColumns(NetworkKind kind, bool directed, string[] names, string? label = null)
    {
        if (names.Any(string.IsNullOrWhiteSpace) || names.Distinct().Count() < names.Length)
            throw new ArgumentException(
                $"The id columns must have different names, none of them empty, but they are '{string.Join("', '", names)}'."
            );
        if (names.Length > MostIds)
            throw new ArgumentException(
                $"A row can have at most {MostIds} ids, but {names.Length} columns are named. For sets of any size, use {nameof(Hyperedges)}."
            );
        (Kind, Directed, Names, Label) = (kind, directed, Array.AsReadOnly(names), label);
    }

    /// <summary>What the ids stand for.</summary>
    public NetworkKind Kind { get; }

    /// <summary>Whether a → b and b → a are different cells. It applies where sources and targets are one set of nodes.</summary>
    public bool Directed { get; }

    /// <summary>The two to eight id columns, or the one vector column of <see cref="Hyperedges"/>.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The label column that was named, if one was.</summary>
    public string? Label { get; }

    /// <summary>Whether the rows' values are counts or real numbers; null if no values are fitted. See <see cref="WithValues"/>.</summary>
    public EdgeValues? Values { get; private init; }

    /// <summary>The columns that hold the types of the two ends, if nodes have types. See <see cref="WithTypes"/>.</summary>
    public (string Source, string Target)? Types { get; private init; }

    /// <summary>The column that puts each user's rows in order, if there is one. See <see cref="WithSequence"/>.</summary>
    public string? Sequence { get; private init; }

    internal bool IsVector => Names.Count == 1;

    /// <summary>How many of the leading columns hold one set of ids.</summary>
    internal int NodeColumns =>
        Kind switch
        {
            NetworkKind.General or NetworkKind.Bipartite => 1,
            NetworkKind.Hypergraph => Names.Count,
            NetworkKind.Tuples => Names.Count - (HasRelation ? 1 : 0),
            _ => 2,
        };

    /// <summary>Whether the last column is a time, whatever the options say.</summary>
    internal bool HasTime
    {
        get => field || Kind.HasTimes(TimeBin.None);
        init;
    }

    /// <summary>Whether the last column of <see cref="Tuples"/> is a layer.</summary>
    internal bool HasRelation { get; init; }

    /// <summary>Whether the rows are fitted as tuples: they have four or more ids, or three nodes in order.</summary>
    internal bool AreTuples => Names.Count > 3 || Kind == NetworkKind.Tuples;

    /// <summary>Whether the user has said that a column named Label is about something else.</summary>
    internal bool DisownsLabel { get; private init; }

    internal bool IgnoresLabel => DisownsLabel || Values is not null;

    internal string LabelName => Label ?? "Label";

    /// <summary>An ordinary graph: rows such as (paper, cited paper).</summary>
    public static NetworkColumns Pairs(string source, string target, bool directed = false) =>
        new(NetworkKind.Pairs, directed, [source, target]);

    /// <summary>Rows such as (user, item), with two separate sets of ids.</summary>
    public static NetworkColumns Bipartite(string first, string second) =>
        new(NetworkKind.Bipartite, false, [first, second]);

    /// <summary>Rows such as (exporter, importer, commodity).</summary>
    public static NetworkColumns Multilayer(string source, string target, string layer, bool directed = false) =>
        new(NetworkKind.Multilayer, directed, [source, target, layer]);

    /// <summary>Rows such as (sender, receiver, week). Times are ordered as numbers or dates.</summary>
    public static NetworkColumns Dynamic(string source, string target, string time, bool directed = false) =>
        new(NetworkKind.Dynamic, directed, [source, target, time]);

    /// <summary>Rows such as (tag, tag, tag), in any order.</summary>
    public static NetworkColumns Hypergraph(string a, string b, string c) =>
        new(NetworkKind.Hypergraph, false, [a, b, c]);

    /// <summary>Rows that each hold a vector of two or more nodes. If any has more than three, they are fitted as whole sets.</summary>
    public static NetworkColumns Hyperedges(string members) => new(NetworkKind.Hypergraph, false, [members]);

    /// <summary>Rows such as (user, item, tag), with three separate sets of ids. For a time, add <see cref="WithTime"/>.</summary>
    public static NetworkColumns General(string a, string b, string c) => new(NetworkKind.General, false, [a, b, c]);

    /// <summary>Rows such as (user, item, tag, place), with four to eight separate sets of ids. For a time, add <see cref="WithTime"/>.</summary>
    public static NetworkColumns General(string a, string b, string c, string d, params string[] more) =>
        new(NetworkKind.General, false, [a, b, c, d, .. more]);

    /// <summary>Rows such as (actor, film, role), whose nodes share one set of ids and whose order matters, perhaps with a relation. Two nodes make a directed network.</summary>
    public static NetworkColumns Tuples(IReadOnlyList<string> nodes, string? layer = null) =>
        nodes switch
        {
            { Count: < 2 } => throw new ArgumentException(
                $"A tuple needs at least two nodes, but {nodes.Count} columns are named."
            ),
            [var source, var target] => layer is null
                ? Pairs(source, target, directed: true)
                : Multilayer(source, target, layer, directed: true),
            _ => new(NetworkKind.Tuples, true, layer is null ? [.. nodes] : [.. nodes, layer])
            {
                HasRelation = layer is not null,
            },
        };

    /// <summary>
    /// Returns a copy with a time column, which holds numbers or dates. A graph becomes a dynamic network, a multilayer network a dynamic
    /// multilayer one, and a bipartite network a general one. A general network may instead name its existing last column as the time.
    /// </summary>
    public NetworkColumns WithTime(string time)
    {
        NetworkKind kind = Kind switch
        {
            NetworkKind.Multilayer => NetworkKind.DynamicMultilayer,
            NetworkKind.Pairs => NetworkKind.Dynamic,
            NetworkKind.Bipartite or NetworkKind.General when !HasTime => NetworkKind.General,
            _ => throw new InvalidOperationException(
                HasTime
                    ? $"These columns have a time already: '{Names[^1]}'."
                    : $"A {Kind.Adjective()} network cannot have a time. Give each column its own ids, with {nameof(General)}."
            ),
        };
        bool isLast = Kind == NetworkKind.General && Names[^1] == time;
        return new(kind, Directed, isLast ? [.. Names] : [.. Names, time], Label)
        {
            Types = Types,
            Sequence = Sequence,
            Values = Values,
            DisownsLabel = DisownsLabel,
            HasTime = true,
        };
    }

    /// <summary>
    /// Returns a copy for a heterogeneous network, whose nodes have several types, such as users, items and categories. An
    /// id is then its type and its key, spelled TYPE:KEY, so user 7 is not item 7. Each relation joins only the types that
    /// its rows have, and any other cell is impossible. Rows that lack the two columns must spell their ids with the types.
    /// </summary>
    /// <param name="source">The column with the type of the source.</param>
    /// <param name="target">The column with the type of the target.</param>
    public NetworkColumns WithTypes(string source, string target) =>
        new(Kind, Directed, [.. Names], Label)
        {
            Types = (Spare(source), Spare(target)),
            Sequence = Sequence,
            HasTime = HasTime,
            HasRelation = HasRelation,
            Values = Values,
            DisownsLabel = DisownsLabel,
        };

    /// <summary>
    /// Returns a copy for sequential (next-item) recommendation, with a column of times or steps that orders each
    /// user's rows. Rows at the same time form a basket. Recommendations then depend on a user's latest items, to the
    /// extent that this helps to predict held-out last items. Rows that are only scored do not need the column.
    /// </summary>
    public NetworkColumns WithSequence(string column) =>
        new(Kind, Directed, [.. Names], Label)
        {
            Types = Types,
            Sequence = Spare(column),
            HasTime = HasTime,
            HasRelation = HasRelation,
            Values = Values,
            DisownsLabel = DisownsLabel,
        };

    /// <summary>The mode of an id column, for its positions, clusters or attributes. All columns of nodes have <see cref="NetworkMode.Nodes"/>.</summary>
    public NetworkMode ModeOf(string column) =>
        Names.ToList().IndexOf(column) switch
        {
            < 0 => throw new ArgumentException(
                $"There is no id column '{column}'. They are: {string.Join(", ", Names)}."
            ),
            var place when place < NodeColumns => NetworkMode.Nodes,
            var place => Kind == NetworkKind.Tuples ? NetworkMode.Layers : (NetworkMode)place,
        };

    /// <summary>
    /// Returns a copy with a label column, which must then exist. It is Boolean, or numbers 0 and 1 with NaN for an unobserved cell.
    /// </summary>
    public NetworkColumns WithLabel(string label) =>
        new(Kind, Directed, [.. Names], label)
        {
            Types = Types,
            Sequence = Sequence,
            HasTime = HasTime,
            HasRelation = HasRelation,
        };

    /// <summary>
    /// Returns a copy for which every row is an edge, even if the data has a column named Label. The label that this
    /// library's splits add is still read.
    /// </summary>
    public NetworkColumns WithoutLabel() =>
        new(Kind, Directed, [.. Names])
        {
            HasTime = HasTime,
            HasRelation = HasRelation,
            Types = Types,
            Sequence = Sequence,
            DisownsLabel = true,
        };

    /// <summary>
    /// Returns a copy for rows that each have a value, for use in splits, cross-validation and features. The column then takes the
    /// label's place. A missing value marks its cell unobserved. Without a column, each row counts 1, so a log of events will do.
    /// </summary>
    public NetworkColumns WithValues(string? column, EdgeValues values) =>
        column is not null && Names.Contains(column)
            ? throw new ArgumentException($"The column '{column}' cannot hold both ids and values.")
            : new(Kind, Directed, [.. Names], column)
            {
                HasTime = HasTime,
                HasRelation = HasRelation,
                Types = Types,
                Sequence = Sequence,
                Values = values,
                DisownsLabel = DisownsLabel,
            };

    /// <summary>The first mode that has the same ids as <paramref name="mode"/>.</summary>
    internal int OwnMode(NetworkMode mode)
    {
        if (mode < 0 || (int)mode >= Math.Max(Names.Count, 3) || (mode == NetworkMode.Layers && Kind.HasTwoIds()))
            throw new ArgumentException($"The mode is {mode}, which a {Kind.Adjective()} network does not have.");
        int place = Place(mode);
        return Kind == NetworkKind.Hypergraph || place < NodeColumns ? 0 : place;
    }

    /// <summary>The column of a mode. The relation of tuples comes after their nodes.</summary>
    internal int Place(NetworkMode mode) =>
        mode == NetworkMode.Layers && Kind == NetworkKind.Tuples ? Names.Count - 1 : (int)mode;

    internal bool IsTime(int mode) => mode == Names.Count - 1 && HasTime;

    /// <summary>Refuses options that do not go with these columns.</summary>
    internal void Check(LatentSpaceOptions options)
    {
        OptionChecks.Check(WithOwnTime(options), Kind, Directed, AreTuples);
        OptionChecks.Require(
            Types is null
                || (
                    Kind is NetworkKind.Pairs or NetworkKind.Multilayer or NetworkKind.Dynamic
                    && options is { Buckets: null, Solver: Solver.Lbfgs }
                ),
            $"{Option.Types} needs rows of two nodes, with at most a relation or a time, and goes with neither {Option.Buckets} nor another solver. The columns of a bipartite or general network have separate ids already."
        );
        OptionChecks.Require(
            Sequence is null || (Kind == NetworkKind.Bipartite && Values is null),
            $"{Option.Sequence} needs a bipartite network of users and items, without values or further ids."
        );
        OptionChecks.Require(
            Sequence is null || options is { KeepEdges: true, Buckets: null, Link: LinkFunction.Logit, LinkScale: 1 },
            $"{Option.Sequence} keeps each user's history, so it does not go with {Option.KeepEdges.Is(false)} or {Option.Buckets}, and it needs the default {Option.Link}."
        );
    }

    internal RowRules Rules(LatentSpaceOptions options) =>
        WithOwnTime(options).Rules(Kind, Directed, Values) with
        {
            Columns = Names,
            HasTypes = Types is not null,
            IdModes = AreTuples ? [.. Names.Select((_, place) => place < NodeColumns ? 0 : place)] : null,
        };

    private string Spare(string column) =>
        string.IsNullOrWhiteSpace(column) || Names.Contains(column)
            ? throw new ArgumentException($"The column '{column}' must have a name, and cannot be an id column too.")
            : column;

    private LatentSpaceOptions WithOwnTime(LatentSpaceOptions options) =>
        HasTime && !Kind.HasTimes(options.TimeBin) ? options with { TimeBin = TimeBin.Exact } : options;
}
