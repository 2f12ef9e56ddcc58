namespace HlsmMlNet.Networks;

/// <summary>Ids and their indices. Looking one up allocates nothing. Safe to share once no more are added.</summary>
internal sealed class IdTable
{
    private readonly List<string> ids;
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> indices;

    public IdTable(int capacity = 0) =>
        (ids, indices) = (new(capacity), new Dictionary<string, int>(capacity).GetAlternateLookup<ReadOnlySpan<char>>());

    public IdTable(IReadOnlyCollection<string> distinct)
        : this(distinct.Count)
    {
        foreach (string id in distinct)
        {
            indices.Dictionary.Add(id, ids.Count);
            ids.Add(id);
        }
    }

    public int Count => ids.Count;

    public IReadOnlyList<string> Ids => ids.AsReadOnly();

    public string this[int index] => ids[index];

    /// <summary>An order that does not depend on the rows' order or the culture: shorter first among ids of digits, else ordinal.</summary>
    public static int Compare(string left, string right)
    {
        bool leftDigits = !left.AsSpan().ContainsAnyExceptInRange('0', '9'), rightDigits = !right.AsSpan().ContainsAnyExceptInRange('0', '9');
        return leftDigits != rightDigits ? (leftDigits ? -1 : 1)
            : leftDigits && left.Length != right.Length ? left.Length - right.Length
            : string.CompareOrdinal(left, right);
    }

    /// <summary>The index of an id, or −1.</summary>
    public int Find(ReadOnlySpan<char> id) => indices.TryGetValue(id, out int index) ? index : -1;

    /// <summary>The index of an id, which is added if it is new.</summary>
    public int Intern(ReadOnlySpan<char> id)
    {
        if (indices.TryGetValue(id, out int index))
            return index;
        ids.Add(id.ToString());
        return indices.Dictionary[ids[^1]] = ids.Count - 1;
    }

    /// <summary>The same ids in order, and the new index of each old one.</summary>
    public (IdTable Table, int[] Renamed) Sorted()
    {
        string[] sorted = [.. ids];
        int[] old = [.. Enumerable.Range(0, Count)], renamed = new int[Count];
        sorted.AsSpan().Sort(old.AsSpan(), Compare);
        for (int index = 0; index < old.Length; index++)
            renamed[old[index]] = index;
        return (new IdTable(sorted), renamed);
    }
}
