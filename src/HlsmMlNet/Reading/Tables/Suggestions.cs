using System.Globalization;

namespace HlsmMlNet.Reading.Tables;

/// <summary>The readings of an ambiguous table that its values allow, as options. Columns go by number, so no name from the file is in them.</summary>
internal static class Suggestions
{
    private const int MostReadings = 5,
        MostColumns = 8;

    public static string For(Roles roles, NetworkFileOptions options)
    {
        ColumnProfile sample = roles.Sample;
        int[] free = [.. roles.Free.Take(MostColumns)];
        (int First, int Second)[] pairs = PossibleNodes(roles, free),
            likeliest = Likeliest(pairs, sample);
        IEnumerable<string> readings =
            from pair in likeliest
            from third in Thirds(roles, free.Except([pair.First, pair.Second]), options)
            select Spell(pair.First, pair.Second, third.Column, third.IsTime);
        string[] ofOneSet = [.. readings.Take(MostReadings), .. TupleHints.Readings(roles, options)];

        bool mayBeBipartite = roles.AreNodesOpen && options.Kind is null && !options.NeedsThirdId;
        if (!mayBeBipartite || pairs is not [var (user, item), ..])
            return Choice(ofOneSet);
        string ofTwoSets = SpellBipartite(user, item, Rating(roles, free.Where(column => column > item)));
        bool seemTwoSets = sample.Overlap(user, item) == 0 || IdSets.AreNumberedApart(sample, user, item);
        if (seemTwoSets && likeliest[0] == pairs[0])
            return Choice([ofTwoSets, .. ofOneSet]);
        return Choice(seemTwoSets || IdSets.AreNumbers(sample, user, item) ? [.. ofOneSet, ofTwoSets] : ofOneSet);
    }

    public static string SpellBipartite(int source, int target, int? weight) =>
        FileOption.Reading([
            FileOption.SourceColumn.Column(source),
            FileOption.TargetColumn.Column(target),
            .. weight is { } column ? [FileOption.WeightColumn.Column(column)] : (OptionName[])[],
            FileOption.Kind.Is(NetworkKind.Bipartite),
        ]);

    public static string Choice(params string[] readings) =>
        readings.Length == 0
            ? $"Name or number them with {FileOption.SourceColumn} and {FileOption.TargetColumn}"
            : $"{UsersFirst(readings)}Say which reading is meant: {string.Join("; or ", readings)}";

    public static string Spell(int source, int target, int? third, bool isTime = false) =>
        FileOption.Reading(
            FileOption.SourceColumn.Column(source),
            FileOption.TargetColumn.Column(target),
            third is not { } column
                ? FileOption.LayerColumn.Is(StatedRoles.None)
                : (isTime ? FileOption.TimeColumn : FileOption.LayerColumn).Column(column)
        );

    /// <summary>The values cannot tell users from items, and some files have the item first.</summary>
    private static string UsersFirst(string[] readings) =>
        readings.Any(reading => reading.Contains(nameof(NetworkKind.Bipartite), StringComparison.OrdinalIgnoreCase))
            ? "To recommend, the source must be the column of the users. "
            : "";

    /// <summary>The pairs of columns that may be the source and the target, in the file's order.</summary>
    private static (int First, int Second)[] PossibleNodes(Roles roles, int[] free)
    {
        int[] nodes = [.. free.Where(column => !roles.Sample.IsTime(column) && !roles.Sample.HasFractions(column))],
            sources = roles.Column(Role.Source) is { } source ? [source] : nodes,
            targets = roles.Column(Role.Target) is { } target ? [target] : nodes;
        return
        [
            .. from first in sources
            from second in targets
            where roles.AreNodesOpen ? first < second : first != second
            select (first, second),
        ];
    }

    private static int? Rating(Roles roles, IEnumerable<int> columns)
    {
        int[] numbers = [.. columns.Where(column => roles.Sample.IsNumeric(column) && !roles.HoldsTimes(column))];
        return roles.IsOpen(Role.Weight) && numbers is [int first, ..] ? first : null;
    }

    /// <summary>The first pair, and one that clearly shares more ids. Beside such an alternative, a first pair that shares none is out.</summary>
    private static (int First, int Second)[] Likeliest((int First, int Second)[] pairs, ColumnProfile sample)
    {
        double Overlap((int First, int Second) pair) => sample.Overlap(pair.First, pair.Second);
        if (
            pairs.Length == 0
            || (
                pairs.MaxBy(Overlap) is var alternative
                && Overlap(alternative) < Overlap(pairs[0]) + ColumnProfile.ClearlyMore
            )
        )
            return [.. pairs.Take(1)];
        return Overlap(pairs[0]) == 0 ? [pairs.MaxBy(Overlap)] : [pairs.MaxBy(Overlap), pairs[0]];
    }

    /// <summary>Times, or numbers that never fall, as the seconds of a log do.</summary>
    private static bool MayBeTime(Roles roles, int column)
    {
        if (roles.HoldsTimes(column))
            return true;
        long?[] numbers =
        [
            .. roles.Table.Sample.Select(row =>
                long.TryParse(row.ElementAtOrDefault(column), CultureInfo.InvariantCulture, out long number)
                    ? number
                    : (long?)null
            ),
        ];
        return roles.Sample.Distinct(column) >= ColumnProfile.FewestRows
            && !roles.Sample.CountsUp(column)
            && numbers.Zip(numbers.Skip(1)).All(step => step.First <= step.Second);
    }

    private static IEnumerable<(int? Column, bool IsTime)> Thirds(
        Roles roles,
        IEnumerable<int> others,
        NetworkFileOptions options
    )
    {
        if (!roles.IsOpen(Role.Third))
            return [(roles.Column(Role.Third), false)];
        ColumnProfile sample = roles.Sample;
        IEnumerable<(int?, bool)> thirds =
            from column in others
            where
                roles.HoldsTimes(column)
                || (
                    !sample.HasFractions(column)
                    && (sample.Rows < ColumnProfile.FewestRows || sample.Distinct(column) > 1)
                )
            let isTime = MayBeTime(roles, column)
            orderby !isTime
            select ((int?)column, isTime);
        return options.NeedsThirdId ? thirds : thirds.Take(MostReadings - 1).Append((null, false));
    }
}
