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
    private readonly List<decimal> times = [];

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
        Func<decimal> readTime = timeColumn is null ? () => 0 : TimeColumns.Reader(cursor, timeColumn);
        kept.AddRange(data.Schema.Select(column => KeptColumn.Of(cursor, column)));
        while (cursor.MoveNext())
        {
            kept.ForEach(column => column.Keep());
            List<ReadOnlyMemory<char>> ids = readIds();
            bool counts = !ids[0].IsEmpty && !ids[1].IsEmpty && readLabel().Label != Label.Unobserved;
            times.Add(counts ? readTime() : 0);
            rows.Add(counts ? Add(ids[0].Span, ids[1].Span, times[^1]) : null);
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

    /// <summary>Holds out each user's rows of their last times, whether their items are new to them or not.</summary>
    public TrainTestData ByBaskets(int last)
    {
        decimal LastKept(IEnumerable<decimal> own) => own.Distinct().OrderDescending().Take(last + 1).Last();
        Dictionary<int, decimal> ends = rows.Zip(times)
            .Where(row => row.First is not null)
            .GroupBy(row => row.First!.Value.User, row => row.Second)
            .ToDictionary(own => own.Key, LastKept);
        return Sides((pair, time) => time > ends[pair.User]);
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
        // Training must not see a user's future, so a later repeat of an earlier item is a test row too.
        Dictionary<int, decimal> ends = heldOut
            .GroupBy(pair => pair.User)
            .ToDictionary(own => own.Key, own => own.Min(pair => firstTimes[pair]));
        return Sides(
            (pair, time) => heldOut.Contains(pair) || time > ends.GetValueOrDefault(pair.User, decimal.MaxValue)
        );
    }

    private TrainTestData Sides(Func<(int User, int Item), decimal, bool> isHeldOut)
    {
        ILookup<bool, int> isTest = Enumerable
            .Range(0, rows.Count)
            .ToLookup(row => rows[row] is { } pair && isHeldOut(pair, times[row]));
        if (!isTest.Contains(true))
            throw new InvalidDataException(
                $"None of the {users.Count:N0} users has an item to hold out beside one for training. Hold out a larger share, or check that the first column has the users."
            );

        return MlNet.Split(Table.Of(kept, [.. isTest[false]]), Table.Of(kept, [.. isTest[true]]));
    }
}
