using System.Globalization;

namespace HlsmMlNet.Reading.Tables;

/// <summary>The names that people give to columns.</summary>
internal static class ColumnNames
{
    public static readonly string[] Sources = Words("source src from head subject sender exporter origin node1 actor1"),
        Targets = Words("target dst dest destination to tail object receiver recipient importer node2 actor2"),
        Layers = Words("layer relation relationship rel predicate commodity edgetype node3"),
        Times = Words("time timestamp date datetime hour day week month quarter year period"),
        Labels = Words("label"),
        Weights = Words("weight"),
        Users = Words("user customer buyer visitor reviewer"),
        Items = Words("item movie product book song track artist"),
        Hyperedges = Words("edge hyperedge simplex"),
        Members = Words("node vertex member");

    /// <summary>Names that count only if the values agree.</summary>
    public static readonly string[] Amounts = Words("value count rating amount score strength frequency freq w"),
        ShortTimes = Words("t ts"),
        RowNumbers = Words("id index idx row no unnamed0");

    private static readonly HashSet<string> Usual =
    [
        .. Sources,
        .. Targets,
        .. Layers,
        .. Times,
        .. Labels,
        .. Weights,
        .. Users,
        .. Items,
        .. Hyperedges,
        .. Members,
    ];

    public static bool IsUsual(string name) => Usual.Contains(Key(name));

    public static bool IsAmong(this string name, string[] usual) => usual.Contains(Key(name));

    public static bool Same(string left, string right) =>
        string.Equals(left, right, StringComparison.OrdinalIgnoreCase);

    /// <summary>The number from 1 by which an option can name a column.</summary>
    public static int? Number(string name) =>
        int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number > 0
            ? number
            : null;

    /// <summary>Whether two names, such as userId and movieId, speak of different things.</summary>
    public static bool NameTwoSets(string first, string second) =>
        (first.IsAmong(Users) && second.IsAmong(Items)) || (first.IsAmong(Items) && second.IsAmong(Users));

    /// <summary>"From Node ID" and "from_node" are both "from".</summary>
    public static string Key(string name)
    {
        string key = string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();
        foreach (string suffix in (string[])["id", "name", "node"])
            key =
                key.Length > suffix.Length + 1 && key.EndsWith(suffix, StringComparison.Ordinal)
                    ? key[..^suffix.Length]
                    : key;
        return key;
    }

    private static string[] Words(string words) => words.Split(' ');
}
