using System.Globalization;

namespace HlsmMlNet.Reading.Tables;

/// <summary>
/// The message for a table whose reading is ambiguous: its columns, the likeliest readings as options, and
/// options with blanks. Columns go by number, so no text of the file gets into a command.
/// </summary>
internal static class Suggestions
{
    private const int MostReadings = 5,
        MostColumns = 20,
        ShownValues = 3,
        ShownLength = 20;

    private const string Blank = "_";

    public static string ForAmbiguity(Roles roles, Readings readings, ReadingOptions options)
    {
        string[] likeliest = [.. Likeliest(roles, readings.Ranked, options), .. TupleHints.Readings(roles, options)];
        return $"it is ambiguous which of the columns {roles.Table.Listed(roles.Free)} hold the ids. {Choice(likeliest)}{Route(roles)}";
    }

    /// <summary>Each column with its kind and first values, and the options that read any table.</summary>
    public static string Route(Roles roles)
    {
        Table table = roles.Table;
        int[] columns = [.. Enumerable.Range(0, Math.Min(table.Width, MostColumns))];
        int nameWidth = columns.Max(column => Shown(table.NameOf(column)).Length),
            kindWidth = columns.Max(column => roles.Kinds.Describe(column).Length);
        string Line(int column)
        {
            string number = (column + 1).ToString(CultureInfo.InvariantCulture).PadLeft(4),
                name = nameWidth == 0 ? "" : Shown(table.NameOf(column)).PadRight(nameWidth + 2),
                kind = roles.Kinds.Describe(column).PadRight(kindWidth + 2);
            IEnumerable<string> values = table
                .SampleOf(column)
                .Where(value => value != "")
                .Distinct()
                .Take(ShownValues);
            return $"\n  {number}  {name}{kind}{string.Join(", ", values.Select(Shown))}".TrimEnd();
        }

        string blanks = FileOption.Reading(
            FileOption.SourceColumn.Is(Blank),
            FileOption.TargetColumn.Is(Blank),
            FileOption.LayerColumn.Is(Blank)
        );
        return $".\n  The columns are:{string.Concat(columns.Select(Line))}\n  For any other reading, fill in their numbers: {blanks}"
            + $"\n  The layer may be none. {FileOption.TimeColumn}, {FileOption.WeightColumn} and {FileOption.LabelColumn} name other roles";
    }

    public static string Choice(params string[] readings) =>
        readings.Length == 0
            ? $"Name or number them with {FileOption.SourceColumn} and {FileOption.TargetColumn}"
            : $"{UsersFirst(readings)}Say which reading is meant: {string.Join("; or ", readings)}";

    /// <summary>A layer between the nodes is a relation, and its head points to its tail.</summary>
    public static string Spell(int source, int target, int? third, bool isTime = false, bool mayBeRelation = true) =>
        FileOption.Reading([
            FileOption.SourceColumn.Column(source),
            FileOption.TargetColumn.Column(target),
            third is not { } column
                ? FileOption.LayerColumn.Is(StatedRoles.None)
                : (isTime ? FileOption.TimeColumn : FileOption.LayerColumn).Column(column),
            .. mayBeRelation && !isTime && source < third && third < target
                ? [FileOption.Directed.Is(true)]
                : (OptionName[])[],
        ]);

    public static string SpellBipartite(int source, int target, int? weight) =>
        FileOption.Reading([
            FileOption.SourceColumn.Column(source),
            FileOption.TargetColumn.Column(target),
            .. weight is { } column ? [FileOption.WeightColumn.Column(column)] : (OptionName[])[],
            FileOption.Kind.Is(NetworkKind.Bipartite),
        ]);

    private static IEnumerable<string> Likeliest(Roles roles, NodePair[] ranked, ReadingOptions options)
    {
        ColumnProfile sample = roles.Sample;
        bool mayBeBipartite = roles.AreNodesOpen && options.Kind is null && !options.NeedsThirdId;
        IEnumerable<string> Of(NodePair pair)
        {
            var (source, target) = (pair.Source, pair.Target);
            int[] others = [.. roles.Free.Where(column => !pair.Has(column))];
            bool mayBeRelation = options.Directed is null && options.Kind?.HasOwnTargets() != true;
            string[] ofOneSet =
            [
                .. Thirds(roles, pair, others, options)
                    .Select(third => Spell(source, target, third.Column, third.IsTime, mayBeRelation)),
            ];
            if (!mayBeBipartite)
                return ofOneSet;

            string ofTwoSets = SpellBipartite(source, target, Rating(roles, others.Where(column => column > target)));
            bool hasRelation = others.Any(column =>
                source < column && column < target && roles.Kinds.MayBeNode(column)
            );
            bool seemTwoSets =
                !hasRelation
                && (sample.Overlap(source, target) == 0 || IdSets.AreNumberedApart(sample, source, target));
            return seemTwoSets ? [ofTwoSets, .. ofOneSet]
                : IdSets.AreNumbers(sample, source, target) ? [.. ofOneSet, ofTwoSets]
                : ofOneSet;
        }

        // The best pair, the first columns, and those of a head and a tail around their relation.
        NodePair[] pairs =
        [
            .. ranked.Take(1),
            .. ranked
                .Skip(1)
                .Where(pair =>
                    pair.Evidence >= ranked[0].Evidence - 1 && (pair.Place > 0 || IsAroundRelation(roles, pair))
                ),
        ];
        return pairs.SelectMany(pair => Of(pair).Take(MostReadings + 1 - pairs.Length));
    }

    /// <summary>The first and the third column, around words that have fewer values than either.</summary>
    private static bool IsAroundRelation(Roles roles, NodePair pair) =>
        roles.Free is [int head, int relation, int tail, ..]
        && (pair.Source, pair.Target) == (head, tail)
        && roles.Kinds.MayBeNode(relation)
        && roles.Sample.Distinct(relation) < Math.Min(roles.Sample.Distinct(head), roles.Sample.Distinct(tail));

    private static IEnumerable<(int? Column, bool IsTime)> Thirds(
        Roles roles,
        NodePair pair,
        int[] others,
        ReadingOptions options
    )
    {
        if (!roles.IsOpen(Role.Third))
            return [(roles.Column(Role.Third), false)];

        bool IsRelation(int column) => pair.Source < column && column < pair.Target && roles.Kinds.MayBeNode(column);
        IEnumerable<(int?, bool)> thirds =
            from column in others
            where roles.HoldsTimes(column) || roles.Kinds.MayBeNode(column) || roles.Kinds[column] == ColumnKind.Flag
            let isTime = MayBeTime(roles, column)
            orderby !IsRelation(column), !isTime
            select ((int?)column, isTime);
        return options.NeedsThirdId ? thirds : thirds.Take(MostReadings - 2).Append((null, false));
    }

    /// <summary>Times, or numbers that never fall, as the seconds of a log do.</summary>
    private static bool MayBeTime(Roles roles, int column)
    {
        if (roles.HoldsTimes(column))
            return true;

        long?[] numbers =
        [
            .. roles
                .Table.SampleOf(column)
                .Select(value =>
                    long.TryParse(value, CultureInfo.InvariantCulture, out long number) ? number : (long?)null
                ),
        ];
        return roles.Sample.Distinct(column) >= ColumnProfile.FewestRows
            && !roles.Sample.CountsUp(column)
            && numbers.Zip(numbers.Skip(1)).All(step => step.First <= step.Second);
    }

    private static int? Rating(Roles roles, IEnumerable<int> columns)
    {
        int[] numbers = [.. columns.Where(column => roles.Sample.IsNumeric(column) && !roles.HoldsTimes(column))];
        return roles.IsOpen(Role.Weight) && numbers is [int first, ..] ? first : null;
    }

    /// <summary>The values cannot tell users from items, and some files have the item first.</summary>
    private static string UsersFirst(string[] readings) =>
        readings.Any(reading =>
            reading.Contains(
                FileOption.Kind.Is(NetworkKind.Bipartite).ToString().Split(' ')[^1],
                StringComparison.Ordinal
            )
        )
            ? "To recommend, the source must be the column of the users. "
            : "";

    private static string Shown(string text)
    {
        string printable = string.Concat(
            text.Take(ShownLength).Select(letter => char.IsControl(letter) ? ' ' : letter)
        );
        return text.Length > ShownLength ? printable + "…" : printable;
    }
}
