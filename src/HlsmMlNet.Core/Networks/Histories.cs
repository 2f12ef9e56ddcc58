namespace HlsmMlNet.Networks;

/// <summary>A user's item at a time.</summary>
internal readonly record struct UserEvent(int User, double Time, int Item);

/// <summary>One of the latest items of a history. Its weight fades with each later basket.</summary>
internal readonly record struct RecentItem(int Item, float Weight, bool IsLatest);

/// <summary>Each user's events in order. The events of a user at one time are a basket.</summary>
internal sealed class Histories(int[] starts, int[] items, double[] times)
{
    /// <summary>The most items of a history that count.</summary>
    public const int Memory = 20;

    // An item that has faded below this weight is forgotten.
    private const float LeastWeight = 0.02f;

    public int[] Starts => starts;

    public int[] Items => items;

    public double[] Times => times;

    public int Users => starts.Length - 1;

    public IEnumerable<UserEvent> Events => Enumerable.Range(0, Users).SelectMany(EventsOf);

    public static Histories Of(IEnumerable<UserEvent> events, int users)
    {
        (int User, double Time, int Item)[] sorted =
        [
            .. events.Select(one => (one.User, one.Time, one.Item)).Distinct(),
        ];
        Array.Sort(sorted);
        int[] starts = new int[users + 1];
        foreach (var one in sorted)
            starts[one.User + 1]++;
        for (int user = 0; user < users; user++)
            starts[user + 1] += starts[user];
        return new(starts, Array.ConvertAll(sorted, one => one.Item), Array.ConvertAll(sorted, one => one.Time));
    }

    /// <summary>The history of one visitor, who had one item at a time.</summary>
    public static Histories OfVisitor(int[] clicks) =>
        new([0, clicks.Length], clicks, [.. Enumerable.Range(0, clicks.Length).Select(step => (double)step)]);

    public ReadOnlySpan<int> ItemsOf(int user) => items.AsSpan(starts[user]..starts[user + 1]);

    /// <summary>Where the basket of an event of a user begins.</summary>
    public int BasketStart(int user, int at) =>
        starts[user] + ~times.AsSpan(starts[user]..at).BinarySearch(new Before(times[at]));

    /// <summary>Each event that has a basket before it, with the end of the history before its own basket.</summary>
    public IEnumerable<(int User, int End, int Item)> Transitions() =>
        from user in Enumerable.Range(0, Users)
        from at in Enumerable.Range(starts[user], starts[user + 1] - starts[user])
        let end = BasketStart(user, at)
        where end > starts[user]
        select (user, end, items[at]);

    /// <summary>The latest items of a user before a place, from the latest back. Their weights are divided by the root of their sum.</summary>
    public Span<RecentItem> Recent(int user, int end, double decay, Span<RecentItem> into)
    {
        var (count, weight, sum) = (0, 1f, 0f);
        for (int at = end - 1; at >= starts[user] && count < into.Length; at--)
        {
            weight *= count > 0 && times[at] < times[at + 1] ? (float)decay : 1;
            if (weight < LeastWeight)
                break;
            into[count++] = new(items[at], weight, times[at] == times[end - 1]);
            sum += weight;
        }

        foreach (ref RecentItem recent in into[..count])
            recent = recent with { Weight = recent.Weight / MathF.Sqrt(sum) };
        return into[..count];
    }

    /// <summary>These histories with more events. One without a time comes just after all others of its user. Other users' events are copied whole.</summary>
    public Histories With(IEnumerable<(int User, int Item, double? Time)> added)
    {
        var (newStarts, newItems, newTimes) = (
            new int[starts.Length],
            new List<int>(items.Length),
            new List<double>(times.Length)
        );
        ILookup<int, (int User, int Item, double? Time)> byUser = added.ToLookup(one => one.User);
        for (int user = 0; user < Users; newStarts[++user] = newItems.Count)
        {
            Histories own = byUser.Contains(user) ? Extended(user, byUser[user]) : this;
            Range range = own == this ? starts[user]..starts[user + 1] : ..;
            newItems.AddRange(own.Items.AsSpan(range));
            newTimes.AddRange(own.Times.AsSpan(range));
        }

        return new(newStarts, [.. newItems], [.. newTimes]);
    }

    /// <summary>The same over more users and items, given the new index of each old one. Those keep their order.</summary>
    public Histories Renamed(int[] users, int[] renamedItems, int userCount)
    {
        int[] grown = new int[userCount + 1];
        for (int user = 0; user < Users; user++)
            grown[users[user] + 1] = starts[user + 1] - starts[user];
        for (int user = 0; user < userCount; user++)
            grown[user + 1] += grown[user];
        return new(grown, Array.ConvertAll(items, item => renamedItems[item]), times);
    }

    private IEnumerable<UserEvent> EventsOf(int user) =>
        Enumerable
            .Range(starts[user], starts[user + 1] - starts[user])
            .Select(at => new UserEvent(user, times[at], items[at]));

    private Histories Extended(int user, IEnumerable<(int User, int Item, double? Time)> added)
    {
        List<UserEvent> events = [.. EventsOf(user)];
        double last = events.Count > 0 ? events[^1].Time : 0;
        events.AddRange(
            added.Select(one => new UserEvent(user, one.Time ?? (last = Math.BitIncrement(last)), one.Item))
        );
        return Of(events.Select(one => one with { User = 0 }), 1);
    }

    /// <summary>Sorts just before a time, so that a search finds the first event at it.</summary>
    private readonly struct Before(double time) : IComparable<double>
    {
        public int CompareTo(double other) => other < time ? 1 : -1;
    }
}
