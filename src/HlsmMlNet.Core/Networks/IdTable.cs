using System.IO.Hashing;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Networks;

/// <summary>
/// Ids and their indices. Looking one up allocates nothing, and is safe from any thread once no more are added.
/// A slot holds the id's hash and a short id's own letters, so most look-ups touch one cache line where a Dictionary touches three.
/// </summary>
internal sealed class IdTable(int capacity = 0)
{
    // The hash seed differs in each process, so that no file can be crafted to cause collisions. Indices never depend on it.
    private static readonly long Seed = Random.Shared.NextInt64();

    private readonly List<string> ids = new(capacity);
    private Slot[] slots = HugePages.Allocate<Slot>(
        (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(16, 2 * capacity))
    );

    public IdTable(IReadOnlyCollection<string> distinct)
        : this(distinct.Count)
    {
        foreach (string id in distinct)
        {
            Slot key = Slot.Of(id);
            ref Slot slot = ref Probe(id, key);
            ids.Add(slot.Number == 0 ? id : throw new ArgumentException($"The id '{id}' occurs twice."));
            slot = key with { Number = ids.Count };
        }
    }

    public int Count => ids.Count;

    public IReadOnlyList<string> Ids => ids.AsReadOnly();

    public string this[int index] => ids[index];

    /// <summary>An order that does not depend on the rows' order or the culture: shorter first among ids of digits, else ordinal.</summary>
    public static int Compare(string left, string right)
    {
        bool leftDigits = !left.AsSpan().ContainsAnyExceptInRange('0', '9'),
            rightDigits = !right.AsSpan().ContainsAnyExceptInRange('0', '9');
        return leftDigits != rightDigits ? (leftDigits ? -1 : 1)
            : leftDigits && left.Length != right.Length ? left.Length - right.Length
            : string.CompareOrdinal(left, right);
    }

    /// <summary>The index of an id, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Find(ReadOnlySpan<char> id) => Probe(id, Slot.Of(id)).Number - 1;

    /// <summary>The index of an id, which is added if it is new.</summary>
    public int Intern(ReadOnlySpan<char> id) => Intern(id, null);

    /// <summary>The same, but a new id is not copied.</summary>
    public int Share(string id) => Intern(id, id);

    private int Intern(ReadOnlySpan<char> id, string? text)
    {
        Slot key = Slot.Of(id);
        ref Slot slot = ref Probe(id, key);
        if (slot.Number > 0)
            return slot.Number - 1;

        ids.Add(text ?? id.ToString());
        slot = key with { Number = ids.Count };
        if (2 * ids.Count > slots.Length)
            Grow();
        return ids.Count - 1;
    }

    /// <summary>Asks for an id's slot ahead of its look-up, once the table has outgrown the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Preload(ReadOnlySpan<char> id)
    {
        const int CachedSlots = 1 << 15;
        if (slots.Length > CachedSlots)
            Prefetch.Item(ref slots[Slot.Of(id).Hash & (slots.Length - 1)]);
    }

    /// <summary>The same ids in order, and the new index of each old one.</summary>
    public (IdTable Table, int[] Renamed) Sorted()
    {
        int[] old = [.. Enumerable.Range(0, Count)],
            renamed = new int[Count];
        ulong[] keys = [.. ids.Select(SortKey)];
        Array.Sort(keys, old);
        string[] sorted = Array.ConvertAll(old, index => ids[index]);
        for (int first = 0, end; first < keys.Length; first = end)
        {
            end = keys.AsSpan(first).IndexOfAnyExcept(keys[first]) is >= 0 and int ties ? first + ties : keys.Length;
            if (end - first > 1)
                sorted.AsSpan(first..end).Sort(old.AsSpan(first..end), Compare);
        }
        for (int index = 0; index < old.Length; index++)
            renamed[old[index]] = index;
        return (new IdTable(sorted), renamed);
    }

    /// <summary>A number whose order agrees with <see cref="Compare"/> wherever two differ, so that most ids are sorted without their text.</summary>
    private static ulong SortKey(string id)
    {
        const int Letters = 7,
            Most = byte.MaxValue;
        bool isNumber = !id.AsSpan().ContainsAnyExceptInRange('0', '9'),
            isCut = isNumber && id.Length >= Most - 1;
        ulong key = (ulong)(isNumber ? Math.Min(id.Length, Most - 1) : Most);
        for (int at = 0; at < Letters; at++)
        {
            // Letters beyond one byte all look alike here, so nothing after one may count.
            int letter = at < id.Length && !isCut ? Math.Min((int)id[at], Most) : 0;
            (key, isCut) = ((key << 8) | (uint)letter, isCut || letter == Most);
        }

        return key;
    }

    /// <summary>The id's slot, or the empty one where it belongs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Slot Probe(ReadOnlySpan<char> id, Slot key)
    {
        for (int at = key.Hash; ; at++)
        {
            ref Slot slot = ref slots[at & (slots.Length - 1)];
            if (
                slot.Number == 0
                || (
                    slot.Hash == key.Hash
                    && slot.Letters == key.Letters
                    && (key.Letters != 0 || id.SequenceEqual(ids[slot.Number - 1]))
                )
            )
                return ref slot;
        }
    }

    private void Grow()
    {
        Slot[] old = slots;
        slots = HugePages.Allocate<Slot>(2 * old.Length);
        foreach (Slot slot in old)
        {
            if (slot.Number > 0)
                Probe(slot.Letters == 0 ? ids[slot.Number - 1] : default, slot) = slot;
        }
    }

    /// <summary>Letters holds an id of up to eight letters from 1 to 255, and is otherwise 0. Number is the index plus 1.</summary>
    private readonly record struct Slot(ulong Letters, int Hash, int Number)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Slot Of(ReadOnlySpan<char> id)
        {
            ulong letters = 0;
            int beyond = id.Length > sizeof(ulong) ? -1 : 0;
            for (int at = 0; at < id.Length && beyond == 0; at++)
                (letters, beyond) = ((letters << 8) | id[at], (id[at] | (id[at] - 1)) >> 8);
            return beyond == 0
                ? new Slot(letters, (int)SplitMix.Mix(letters + (ulong)Seed), 0)
                : new Slot(0, (int)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(id), Seed), 0);
        }
    }
}
