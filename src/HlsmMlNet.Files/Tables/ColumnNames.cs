using System.Globalization;
using System.Text.RegularExpressions;

namespace HlsmMlNet.Reading.Tables;

/// <summary>The names that people give to columns.</summary>
internal static partial class ColumnNames
{
    public static readonly string[] Sources = Words("source src from head subject sender exporter origin node1 actor1"),
        Targets = Words("target dst dest destination to tail object receiver recipient importer node2 actor2"),
        Layers = Words("layer relation relationship rel predicate commodity edgetype node3"),
        Periods = Words("hour day week month quarter year period"),
        Times = [.. Words("time timestamp date datetime"), .. Periods],
        Labels = Words("label"),
        Weights = Words("weight"),
        Users = Words("user customer buyer visitor reviewer uid"),
        Hyperedges = Words("edge edges hyperedge hyperedges simplex simplices"),
        Members = Words("node nodes vertex vertices member members");

    /// <summary>Names that count only if the values agree.</summary>
    public static readonly string[] EdgeWeights = Words("edgeweight linkweight weights"),
        ShortTimes = Words("t ts"),
        RowNumbers = Words("id index idx row no unnamed0"),
        Visits = Words("session visit order invoice invoiceno basket cart receipt"),
        Actions = Words("event eventtype action behavior behaviour type");

    private static readonly string[] UsualItems = Words("item movie product book song track artist iid isbn asin sku"),
        Items =

        [
            .. UsualItems,
            .. Words("parentasin stockcode business anime game article news video venue poi recipe joke album film"),
        ],
        Amounts = Words("value count rating amount score strength frequency freq weight"),
        WholeAmounts = Words(
            "w ratings counts stars overall plays playcount views click clicks clicked liked quantity qty"
        ),
        Moments = Words("start end begin onset terminus since until created"),
        Records = Words("review rating transaction event interaction record row"),
        Peers = Words(
            "friend follower followee followed following follows trustee truster trustor trusted contact neighbor neighbour peer partner parent child manager boss mentor spouse sibling colleague caller callee citing cited seller other"
        ),
        Generic = Words(
            "id name type kind category class group person people actor word term tag page link company gene protein"
        );

    private static readonly HashSet<string> Usual =
    [
        .. Sources,
        .. Targets,
        .. Layers,
        .. Times,
        .. Labels,
        .. Weights,
        .. Users,
        .. UsualItems,
        .. Hyperedges,
        .. Members,
    ];

    public static bool IsUsual(string name) => Usual.Contains(Key(name));

    /// <summary>Whether a word is often a column's name, though it may say nothing of the column's role.</summary>
    public static bool IsCommon(string name) =>
        IsUsual(name) || name.IsAmong([.. Generic, .. Peers, .. Amounts, .. Items]);

    public static bool IsAmong(this string name, string[] usual) => usual.Contains(Key(name));

    public static bool NamesItem(string name) => name.IsAmong(Items);

    /// <summary>As in rating, Book-Rating and playCount.</summary>
    public static bool NamesAmount(string name) =>
        name.IsAmong(WholeAmounts)
        || (
            Parts(name) is [var first, ..] parts
            && Amounts.Contains(parts[^1])
            && !Layers.Contains(first)
            && !Times.Contains(first)
        );

    /// <summary>As in start, created_at and unixReviewTime.</summary>
    public static bool NamesTime(string name) =>
        Parts(name).Any(part => Times.Contains(part) || Moments.Contains(part));

    /// <summary>As in review_id, which names the row itself.</summary>
    public static bool NamesRowKey(string name) =>
        Parts(name) is ["key" or "uuid" or "guid"] || (name.IsAmong(Records) && EndsInId(name));

    /// <summary>As in friendID, which is another of the same things.</summary>
    public static bool NamesPeer(string name) => name.IsAmong(Peers) || Parts(name).Any(Peers.Contains);

    public static bool EndsInId(string name) => Bare(name).EndsWith("id", StringComparison.OrdinalIgnoreCase);

    public static bool Same(string left, string right) =>
        string.Equals(left, right, StringComparison.OrdinalIgnoreCase);

    /// <summary>The number from 1 by which an option can name a column.</summary>
    public static int? Number(string name) =>
        int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number > 0
            ? number
            : null;

    /// <summary>Whether two names, such as userId and movieId, speak of different things.</summary>
    public static bool NameTwoSets(string first, string second)
    {
        bool Name(string[] one, string[] other) =>
            (first.IsAmong(one) && second.IsAmong(other)) || (first.IsAmong(other) && second.IsAmong(one));
        return Name(Users, Items) || Name(Hyperedges, Members);
    }

    /// <summary>Whether two names, such as Member1.id and Member2.id or user and friend, speak of the same things.</summary>
    public static bool NameOneSet(string first, string second)
    {
        string[] one = Parts(first),
            other = Parts(second);
        bool differInOnePart =
            one.Length > 1
            && one.Length == other.Length
            && one.Zip(other).Count(part => part.First != part.Second) == 1;
        bool shareMoreThanId = one.Intersect(other).Any(part => part is not ("id" or "name" or "code"));
        return (differInOnePart && shareMoreThanId) || (first.IsAmong(Users) && NamesPeer(second));
    }

    /// <summary>3 for the same name, 2 for userId and user, 1 for user and customer, and 0 for names that are not alike.</summary>
    public static int Likeness(string first, string second)
    {
        string[][] roles = [Sources, Targets, Layers, Times, Users, Items];
        return Same(first, second) ? 3
            : Key(first) is not "" and var key && key == Key(second) ? 2
            : roles.Any(role => first.IsAmong(role) && second.IsAmong(role)) ? 1
            : 0;
    }

    /// <summary>"From Node ID", "from_node" and "from:token" are all "from".</summary>
    public static string Key(string name)
    {
        string key = string.Concat(Bare(name).Where(char.IsLetterOrDigit)).ToLowerInvariant();
        foreach (string suffix in (string[])["idx", "id", "name", "node"])
            key =
                key.Length > suffix.Length + 1 && key.EndsWith(suffix, StringComparison.Ordinal)
                    ? key[..^suffix.Length]
                    : key;
        return key;
    }

    /// <summary>A name without the type that RecBole and Neo4j put after it, or the role that Neo4j gives its column.</summary>
    private static string Bare(string name) =>
        Formats.Neo4jHeader.MayHaveRole(name)
            ? Formats.Neo4jHeader.RoleOf(name) ?? TypeSuffix().Replace(name, "")
            : name;

    /// <summary>The words of a name in lower case, up to a unit in brackets.</summary>
    private static string[] Parts(string name) =>
        [.. Part().Matches(Bare(name).Split('(', '[')[0]).Select(part => part.Value.ToLowerInvariant())];

    private static string[] Words(string words) => words.Split(' ');

    [GeneratedRegex(@"(?<=.):\s*(?i:token|float|double|int|long|string|str|boolean|date|datetime)(_seq)?$")]
    private static partial Regex TypeSuffix();

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|[0-9]+")]
    private static partial Regex Part();
}
