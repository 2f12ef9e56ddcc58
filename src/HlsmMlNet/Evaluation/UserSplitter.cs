using System.IO.Hashing;
using System.Runtime.InteropServices;
using HlsmMlNet.Columns;
using HlsmMlNet.Fitting;
using HlsmMlNet.Interop;
using HlsmMlNet.Networks;
using Microsoft.ML;
using Microsoft.ML.Data;
using static Microsoft.ML.DataOperationsCatalog;

namespace HlsmMlNet.Evaluation;

/// <summary>Puts each user's items in order, by time or at random, and holds out the last. The order of the rows does not matter.</summary>
internal sealed class UserSplitter
{
    private readonly int seed;
    private readonly IdTable users = new(),
        items = new();
    private readonly List<KeptColumn> kept = [];

    // The pair of each row, or null for one that is unobserved or lacks an id; and when each pair was first seen.
    private readonly List<(int User, int Item)?> rows = [];
    private readonly Dictionary<(int User, int Item), decimal> firstTimes = [];

    public UserSplitter(IDataView data, NetworkColumns columns, string? timeColumn, int seed)
    {
        OptionChecks.Require(
            columns.Kind.HasOwnTargets() || columns.Directed,
            $"A split by user needs users and items, or a directed network. For other networks, use SplitLinks."
        );
        this.seed = seed;
        using DataViewRowCursor cursor = data.GetRowCursor(data.Schema);
        IdListReader readIds = Binding.Of(data.Schema, columns).IdReader(data, cursor);
        var readLabel = Labels.Reader(cursor, columns);
        Func<decimal> readTime = timeColumn is null ? () => 0 : TimeReader(cursor, timeColumn);
        kept.AddRange(data.Schema.Select(column => KeptColumn.Of(cursor, column)));
        while (cursor.MoveNext())
        {
            kept.ForEach(column => column.Keep());
            List<ReadOnlyMemory<char>> ids = readIds();
            bool counts = !ids[0].IsEmpty && !ids[1].IsEmpty && readLabel().Label != Label.Unobserved;
            rows.Add(counts ? Add(ids[0].Span, ids[1].Span, readTime()) : null);
        }

        MissingNumbers.Refuse(
            data,
            [.. columns.Names, Labels.Find(data.Schema, columns)?.Name, timeColumn],
            "A split by user"
        );
    }

    /// <summary>A user's share is rounded up or down at random, so that it is right on average.</summary>
    public TrainTestData ByShare(double share) =>
        Split((user, count) => (int)((share * count) + (Hash(users[user], "") / (double)ulong.MaxValue)));

    public TrainTestData ByCount(int last) => Split((_, _) => last);

    private static Func<decimal> TimeReader(DataViewRow row, string name)
    {
        DataViewSchema.Column column =
            row.Schema.GetColumnOrNull(name) is { } found
            && (found.Type is KeyDataViewType || IdValues.Of(found.Type) is not null)
                ? found
                : throw new ArgumentException(
                    $"There is no column of times named '{name}'. The columns are: {string.Join(", ", row.Schema.Select(other => other.Name))}."
                );
        IdReader read = IdValues.Of(column).Reader(row, column);
        return () =>
            Time.Parse(read().Span, TimeBin.None)?.Value
            ?? throw new InvalidDataException(
                $"The time in row {row.Position + 1} of column '{name}' is '{read()}', which is neither a number nor an ISO 8601 date."
            );
    }

    private (int, int) Add(ReadOnlySpan<char> user, ReadOnlySpan<char> item, decimal time)
    {
        var pair = (users.Intern(user), items.Intern(item));
        ref decimal first = ref CollectionsMarshal.GetValueRefOrAddDefault(firstTimes, pair, out bool isRepeat);
        first = isRepeat ? Math.Min(first, time) : time;
        return pair;
    }

    private ulong Hash(string user, string item) =>
        XxHash3.HashToUInt64(MemoryMarshal.AsBytes($"{user}\n{item}".AsSpan()), seed);

    /// <summary>Holds out wanted(user, their number of items) of each user's.</summary>
    private TrainTestData Split(Func<int, int, int> wanted)
    {
        HashSet<(int User, int Item)> heldOut =
        [
            .. firstTimes
                .Keys.GroupBy(pair => pair.User)
                .SelectMany(own =>
                    own.OrderBy(pair => (firstTimes[pair], Hash(users[pair.User], items[pair.Item])))
                        .TakeLast(Math.Min(wanted(own.Key, own.Count()), own.Count() - 1))
                ),
        ];
        if (heldOut.Count == 0)
            throw new InvalidDataException(
                $"None of the {users.Count:N0} users has an item to hold out beside one for training. Hold out a larger share, or check that the first column has the users."
            );
        ILookup<bool, int> isTest = Enumerable
            .Range(0, rows.Count)
            .ToLookup(row => rows[row] is { } pair && heldOut.Contains(pair));
        return MlNet.Split(Table.Of(kept, [.. isTest[false]]), Table.Of(kept, [.. isTest[true]]));
    }
}
