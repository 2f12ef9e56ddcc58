using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Tables;

/// <summary>What a column is for. The third id is a layer, a time or a third node.</summary>
internal enum Role
{
    Source,
    Target,
    Third,
    Label,
    Weight,
    Direction,
}

/// <summary>A file that has been split into records. Every format of edges becomes one, so that one step decides what their columns mean.</summary>
/// <param name="Format">The format, in words.</param>
/// <param name="Width">The number of columns.</param>
/// <param name="Records">The records, to be read once. One object may be used again for each.</param>
/// <param name="Error">Makes an error that names the place of the current record.</param>
internal sealed record Table(
    string Format,
    int Width,
    IEnumerable<Fields> Records,
    Func<string, InvalidDataException> Error
)
{
    /// <summary>The values of a <see cref="Role.Direction"/> column.</summary>
    public const string OneWay = "directed",
        BothWays = "undirected";

    /// <summary>The names of the columns, empty for one that has none. Null without a header.</summary>
    public string[]? Names { get; init; }

    /// <summary>The first records, where the roles have to be told from their values.</summary>
    public IReadOnlyList<string[]> Sample { get; init; } = [];

    /// <summary>Whether <see cref="Sample"/> has all the records.</summary>
    public bool IsSampleWhole { get; init; }

    /// <summary>The first record, if only the rest of the file can tell whether it is a header.</summary>
    public string[]? PossibleHeader { get; init; }

    /// <summary>The role that the format gives to each of the first columns, if any.</summary>
    public Role?[] Declared { get; init; } = [];

    /// <summary>The kind that the file declares.</summary>
    public NetworkKind? Kind { get; init; }

    /// <summary>The number of first columns that the file declares to be ids, if it is a tensor.</summary>
    public int Order { get; init; }

    /// <summary>The direction that the file declares for all of its edges.</summary>
    public bool? Directed { get; init; }

    /// <summary>Names the layer of edges that have none, once all are read. Null if such rows are incomplete, as in a CSV file.</summary>
    public Func<string>? DefaultLayer { get; init; }

    /// <summary>Whether the fields have :: between them.</summary>
    public bool HasDoubleColons { get; init; }

    /// <summary>A table whose first columns are a source and a target, and whose others are known by name.</summary>
    public static Table OfEdges(
        string format,
        string[] others,
        IEnumerable<Fields> records,
        Func<string, InvalidDataException> error
    ) =>
        new(format, others.Length + 2, records, error)
        {
            Names = ["source", "target", .. others],
            Declared = others is ["direction", ..]
                ? [Role.Source, Role.Target, Role.Direction]
                : [Role.Source, Role.Target],
        };

    public string NameOf(int column) => Names?[column] ?? "";

    /// <summary>A column's value in each of the first records.</summary>
    public IEnumerable<string> SampleOf(int column) => Sample.Select(row => row.ElementAtOrDefault(column) ?? "");

    public int? Find(string name) =>
        Array.FindIndex(Names ?? [], other => ColumnNames.Same(name, other)) is >= 0 and int column ? column : null;

    /// <summary>The column that an option gives by its name or its number.</summary>
    public int Resolve(string name, string path) =>
        Find(name)
        ?? (ColumnNames.Number(name) <= Width ? ColumnNames.Number(name) - 1 : null)
        ?? throw new InvalidDataException(
            $"{path} has no column '{name}'. Its columns are: {Listed(Enumerable.Range(0, Width))}."
        );

    /// <summary>A column as a message names it.</summary>
    public string Mention(int column) => NameOf(column) == "" ? $"column {column + 1}" : $"'{NameOf(column)}'";

    public string Listed(IEnumerable<int> columns) =>
        string.Join(", ", columns.Select(column => NameOf(column) == "" ? $"{column + 1}" : NameOf(column)));
}
