using static HlsmMlNet.Reading.Tables.ColumnNames;

namespace HlsmMlNet.Reading.Tables;

/// <summary>A log of users and items. Its other columns are mostly keys, ratings, time stamps and titles, and none of those is an id.</summary>
internal static class UserItemColumns
{
    private const int NarrowestExport = 6;

    /// <summary>Makes the user the source and the item the target, if no other id comes before them.</summary>
    public static void Assign(Roles roles, ReadingContext context)
    {
        ReadingOptions options = context.Options;
        if (options.Network is not null || options.Kind?.HasOwnTargets() == false || options.Directed == false)
            return;
        if (Find(roles, name => name.IsAmong(Users)) is not { } user || Find(roles, NamesItem) is not { } item)
            return;
        (int first, int second) = (Math.Min(user, item), Math.Max(user, item));
        if (roles.AreNodesOpen)
        {
            // In buyer,seller,product the item is a layer.
            int[] before = [.. roles.Free.Where(column => column < second && column != first)];
            int[] unknown = Array.FindAll(before, column => !IsNoNode(roles, column, user, item));
            if (!unknown.All(column => options.Kind != NetworkKind.General && IsDetail(roles, column, user)))
                return;
            Array.ForEach(unknown, roles.SetAside);
            roles.Give(Role.Source, user, StatedRoles.ByName);
            roles.Give(Role.Target, item, StatedRoles.ByName);
        }

        roles.HasUsersAndItems = roles.IdColumns.Take(2).Order().SequenceEqual([first, second]);
        if (roles.HasUsersAndItems && options.Kind is null && options.Directed is null && !options.NeedsThirdId)
            SetAsideTimeStamps(roles);
    }

    /// <summary>Leaves free only what may be a third id or a rating.</summary>
    public static void SetAsideOthers(Roles roles, ReadingOptions options)
    {
        int[] amounts = [.. roles.Free.Where(roles.IsAmount)];
        if (
            roles.IsOpen(Role.Third)
            && options.TimeBin != TimeBin.None
            && roles.Free.Where(roles.HoldsTimes).ToArray() is [int time]
        )
            roles.Give(Role.Third, time, "its values are times");
        if (options.Kind is not null || options.NeedsThirdId || !roles.IsOpen(Role.Third))
            return;

        // What follows the rating is about the rating.
        int rating = roles.Column(Role.Weight) ?? amounts.FirstOrDefault(int.MaxValue);
        bool FollowsRating(int column) => column > rating && rating > roles.IdColumns.Max();

        // Beside a rating, a flag such as verified is a remark on it.
        bool IsRemark(int column) => roles.IsFlag(column) && (rating != int.MaxValue || column < roles.IdColumns.Max());
        bool IsTally(int column) => rating != int.MaxValue && IsMeasure(roles, column);
        foreach (int column in roles.Free.Except(amounts).ToList())
        {
            bool isLastNumber = roles.Free.Count == 1 && roles.IsOpen(Role.Weight) && roles.Sample.IsNumeric(column);
            bool isEarlierVisit = roles.Table.NameOf(column).IsAmong(Visits) && column < roles.IdColumns.Max();
            bool isAboutOthers =
                FollowsRating(column)
                || IsRemark(column)
                || IsTally(column)
                || IsUniqueText(roles, column)
                || DescribesAnId(roles, column);
            if (isEarlierVisit || (isAboutOthers && !isLastNumber))
                roles.SetAside(column);
        }
    }

    /// <summary>Of user_id and user_name, the id.</summary>
    private static int? Find(Roles roles, Func<string, bool> isNamed)
    {
        Table table = roles.Table;
        int[] named = [.. Enumerable.Range(0, table.Width).Where(column => isNamed(table.NameOf(column)))];
        bool IsAvailable(int column) =>
            roles.AreNodesOpen
                ? roles.Free.Contains(column) && roles.Kinds[column] != ColumnKind.Sparse
                : column == roles.Column(Role.Source) || column == roles.Column(Role.Target);
        bool IsLikeFirst(int column) => Key(table.NameOf(column)) == Key(table.NameOf(named[0]));
        return named
            .Where(IsAvailable)
            .OrderByDescending(IsLikeFirst)
            .ThenByDescending(column => EndsInId(table.NameOf(column)))
            .Select(int? (column) => column)
            .FirstOrDefault();
    }

    private static bool IsNoNode(Roles roles, int column, int user, int item)
    {
        string name = roles.Table.NameOf(column);
        return name == ""
            || name.IsAmong([.. RowNumbers, .. Times, .. Labels, .. Actions, .. Visits])
            || name.IsAmong([Key(roles.Table.NameOf(user)), Key(roles.Table.NameOf(item))])
            || NamesItem(name)
            || NamesRowKey(name)
            || roles.IsAmount(column)
            || roles.HoldsTimes(column)
            || roles.IsFlag(column)
            || roles.Kinds[column] is ColumnKind.Constant or ColumnKind.Clock or ColumnKind.Date
            || (column < Math.Min(user, item) && roles.Sample.IsUnique(column) && !NamesPeer(name));
    }

    /// <summary>A wide export has its columns in any order. One that shares no id with the users is a detail, such as a review's title.</summary>
    private static bool IsDetail(Roles roles, int column, int user) =>
        roles.Table.Width >= NarrowestExport
        && roles.Sample.Rows >= ColumnProfile.FewestRows
        && roles.Sample.Overlap(column, user) == 0
        && !NamesPeer(roles.Table.NameOf(column));

    /// <summary>Numbers in a wide export, such as votes for a review, unless their name speaks of an id.</summary>
    private static bool IsMeasure(Roles roles, int column) =>
        roles.Table.Width >= NarrowestExport
        && roles.Sample.IsNumeric(column)
        && !EndsInId(roles.Table.NameOf(column))
        && !roles.Table.NameOf(column).IsAmong(Actions);

    /// <summary>As a third id, a time stamp would leave nearly every edge alone in its slice. A week or a year is a bin already.</summary>
    private static void SetAsideTimeStamps(Roles roles)
    {
        foreach (int column in roles.Free.ToList())
        {
            string name = roles.Table.NameOf(column);
            bool isStamp = roles.Sample.IsTime(column) || name.IsAmong(["timestamp", "datetime", "date", "ts"]);
            if (isStamp && !name.IsAmong(Periods))
                roles.SetAside(column);
        }
    }

    private static bool IsUniqueText(Roles roles, int column) =>
        roles.Sample.IsUnique(column) && !roles.Sample.HasFractions(column);

    /// <summary>A title or a user's name, which is the same wherever its id recurs.</summary>
    private static bool DescribesAnId(Roles roles, int column) =>
        roles.IdColumns.Any(id =>
            Key(roles.Table.NameOf(id)) == Key(roles.Table.NameOf(column)) || roles.Determines(id, column)
        );
}
