using System.Globalization;

namespace HlsmMlNet.Reading.Formats;

/// <summary>Which field of a table holds what.</summary>
/// <param name="Ids">The fields of the three ids.</param>
/// <param name="Label">The field of the label, or −1.</param>
/// <param name="Weight">The field of the weight, or −1.</param>
/// <param name="ByPosition">Whether nothing but their order told the ids apart.</param>
internal sealed record ColumnRoles(int[] Ids, int Label, int Weight, bool ByPosition)
{
    private static readonly string[] Sources =
    [
        "source",
        "src",
        "from",
        "head",
        "subject",
        "sender",
        "exporter",
        "origin",
        "node1",
        "actor1",
    ];
    private static readonly string[] Targets =
    [
        "target",
        "dst",
        "dest",
        "destination",
        "to",
        "tail",
        "object",
        "receiver",
        "recipient",
        "importer",
        "node2",
        "actor2",
    ];
    private static readonly string[] Layers =
    [
        "layer",
        "relation",
        "relationship",
        "rel",
        "predicate",
        "commodity",
        "edgetype",
        "node3",
    ];
    private static readonly string[] Times =
    [
        "time",
        "timestamp",
        "date",
        "datetime",
        "hour",
        "day",
        "week",
        "month",
        "quarter",
        "year",
        "period",
    ];
    private static readonly string[] Labels = ["label"],
        Weights = ["weight"];

    /// <summary>Whether a line's fields are surely names: the ones asked for, or at least two usual ones.</summary>
    public static bool AreNames(string[] fields, NetworkFileOptions options)
    {
        string[] asked =
        [
            .. Asked(options)
                .OfType<string>()
                .Where(name => Number(name) is null)
                .Concat(options.Purpose?.Columns.Names ?? []),
        ];
        return fields.Any(field =>
                Asked(options)
                    .Any(name => name is not null && Number(name) is null && Same(name, field) && !Same(name, "none"))
            )
            || fields.Count(field => asked.Any(name => Same(name, field)) || IsUsual(field)) >= 2;
    }

    public static bool IsUsual(string name) =>
        ((string[][])[Sources, Targets, Layers, Times, Labels, Weights]).Any(usual => usual.Contains(Key(name)));

    /// <summary>Whether a line's fields are surely a row: they have a number or a date, or an id of the model that they are for.</summary>
    public static bool LookLikeData(string[] fields, NetworkFileOptions options) =>
        fields.Any(field =>
            (field != "" && char.IsAsciiDigit(field[0]) && !field.Any(char.IsLetter))
            || (options.Purpose is var (_, knows) && Enumerable.Range(0, 3).Any(mode => knows(mode, field)))
        );

    /// <summary>What the names alone say of the network.</summary>
    public static (NetworkKind Kind, bool Directed) Hints(string[] names) =>
        (
            Key(names[2]) == "node3" ? NetworkKind.Hypergraph
            : Times.Contains(Key(names[2])) ? NetworkKind.Dynamic
            : NetworkKind.Multilayer,
            Key(names[0]) is "head" or "subject"
        );

    /// <summary>Assigns the roles. <paramref name="names"/> is null for a table without a header.</summary>
    public static ColumnRoles Assign(string[]? names, int width, string path, NetworkFileOptions options)
    {
        bool wantsLabel = true;
        List<int> free = [.. Enumerable.Range(0, width)];
        string Listed(IEnumerable<int> fields) =>
            string.Join(
                ", ",
                fields.Select(field => names is null || names[field] == "" ? $"{field + 1}" : names[field])
            );
        int Take(int field) =>
            field < 0 || free.Remove(field)
                ? field
                : throw new InvalidDataException($"{path}: the column {Listed([field])} is named for two roles.");
        int Find(string name) => names is null ? -1 : Array.FindIndex(names, other => Same(name, other));
        int Given(string? name) =>
            name is null
                ? -1
                : Take(
                    Find(name) is >= 0 and int found ? found
                    : Number(name) is { } number && number <= width ? number - 1
                    : throw new InvalidDataException(
                        $"{path} has no column '{name}'. Its columns are: {Listed(Enumerable.Range(0, width))}."
                    )
                );
        int Usual(string[] usual, string flag) =>
            Take(
                free.FindAll(field => names is not null && usual.Contains(Key(names[field]))) switch
                {
                    [] => -1,
                    [int only] => only,
                    var several => throw new InvalidDataException(
                        $"{path}: it is ambiguous which of the columns {Listed(several)} is the {flag}. Name it with NetworkFileOptions.{char.ToUpperInvariant(flag[0])}{flag[1..]}Column."
                    ),
                }
            );

        // A column that is really named none can still be asked for by that name.
        if (options.LabelColumn is { } label && Same(label, "none") && Find(label) < 0)
        {
            options = options with { LabelColumn = null };
            wantsLabel = false;
        }

        // More rows of a network may come without its label and weight columns.
        bool Lacks(string? name) =>
            options.Purpose is not null
            && (
                width == 3
                || (name == options.WeightColumn && name is not null && Number(name) is null && Find(name) < 0)
            );
        int[] roles = [.. Asked(options).Select((name, role) => role >= 3 && Lacks(name) ? -1 : Given(name))];
        if (
            options.Purpose?.Columns is { IsVector: false } fitted
            && fitted.Names.All(name => free.Contains(Find(name)))
        )
            roles = [.. roles.Select((field, role) => role < 3 && field < 0 ? Take(Find(fitted.Names[role])) : field)];
        string[] thirds =
            options.Kind == NetworkKind.Dynamic ? Times
            : options.Kind is null ? [.. Layers, .. Times]
            : Layers;
        (string[] Usual, string Flag)[] lookups =
        [
            (Sources, "source"),
            (Targets, "target"),
            (thirds, "layer"),
            ([.. Layers, .. Times], "layer"),
        ];
        for (int at = 0; at < lookups.Length; at++)
            roles[Math.Min(at, 2)] =
                roles[Math.Min(at, 2)] >= 0 ? roles[Math.Min(at, 2)] : Usual(lookups[at].Usual, lookups[at].Flag);

        // Of three columns with no other usual name, one named label or weight is an id after all.
        int missing = roles.Take(3).Count(field => field < 0);
        roles[3] = roles[3] >= 0 || (free.Count <= missing && missing == 3) ? roles[3] : Usual(Labels, "label");
        roles[4] = roles[4] >= 0 || (free.Count <= missing && missing == 3) ? roles[4] : Usual(Weights, "weight");
        roles[3] = wantsLabel ? roles[3] : -1;
        if (roles[4] < 0 && options.NeedsWeights && free.Count == missing + 1 && (missing == 0 || names is null))
            roles[4] = Take(free[^1]);
        if (names is not null && free.Count > missing)
            free.RemoveAll(field => names[field] == "");
        if (free.Count < missing)
            throw new InvalidDataException(
                $"{path} needs three id columns (a source, a target and a layer or time), but its columns are: {Listed(Enumerable.Range(0, width))}."
            );
        bool firstThree = names is not null && (missing == 3 || (missing == 2 && roles[2] == 2));
        if (missing > 0 && free.Count > missing && !firstThree)
            throw new InvalidDataException(
                $"{path}: it is ambiguous which of the columns {Listed(free)} hold the ids. Name or number them with NetworkFileOptions.SourceColumn, NetworkFileOptions.TargetColumn and NetworkFileOptions.LayerColumn, and any labels with NetworkFileOptions.LabelColumn."
            );
        return new ColumnRoles(
            [.. roles.Take(3).Select(field => field >= 0 ? field : Take(free[0]))],
            roles[3],
            roles[4],
            missing == 3
        );
    }

    private static string?[] Asked(NetworkFileOptions options) =>
        [options.SourceColumn, options.TargetColumn, options.LayerColumn, options.LabelColumn, options.WeightColumn];

    private static int? Number(string name) =>
        int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number > 0
            ? number
            : null;

    private static bool Same(string left, string right) =>
        string.Equals(left, right, StringComparison.OrdinalIgnoreCase);

    /// <summary>"From Node ID" and "from_node" are both "from".</summary>
    private static string Key(string name)
    {
        string key = string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();
        foreach (string suffix in (string[])["id", "name", "node"])
            key =
                key.Length > suffix.Length + 1 && key.EndsWith(suffix, StringComparison.Ordinal)
                    ? key[..^suffix.Length]
                    : key;
        return key;
    }
}
