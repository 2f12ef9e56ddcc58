using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Tables;

/// <summary>
/// Delays a few rows on their way to a store. Looking an id up is mostly a cache miss, so its hash slot is
/// prefetched as it arrives, and is in the cache by the time that it is added.
/// </summary>
internal sealed class IdQueue(RowStore rows)
{
    private const int Length = 24;

    private readonly Fields waiting = new();

    public void Add(ReadOnlySpan<char> source, ReadOnlySpan<char> target, ReadOnlySpan<char> third)
    {
        rows.Ids.Preload(source);
        rows.Ids.Preload(target);
        waiting.With(source).With(target).With(third);

        // An id that is too long must be refused while its line is still the current one.
        if (waiting.Count >= Length || source.Length + target.Length + third.Length > Limits.IdLength)
            Flush();
    }

    /// <summary>Adds a fourth or later id to the row.</summary>
    public void Add(ReadOnlySpan<char> id)
    {
        waiting.With(id);
        if (id.Length > Limits.IdLength)
            Flush();
    }

    public void Flush()
    {
        for (int at = 0; at < waiting.Count; at++)
            rows.AddMember(waiting[at]);
        waiting.Clear();
    }
}
