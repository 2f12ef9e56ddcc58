using System.Collections.Concurrent;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Recommending;

/// <summary>What lists need of each context, made on first use. Tuples have too many contexts to keep all, so a full cache starts afresh.</summary>
internal sealed class ContextCache<T>(Func<int[], T> make)
{
    private const int MostContexts = 256;

    private readonly ConcurrentDictionary<int[], Lazy<T>> made = new(Hyperedges.Comparer);

    public T this[int[] context]
    {
        get
        {
            if (made.TryGetValue(context, out Lazy<T>? found))
                return found.Value;
            if (made.Count >= MostContexts)
                made.Clear();
            return made.GetOrAdd(context, new Lazy<T>(() => make(context))).Value;
        }
    }
}
