using HlsmMlNet.Networks;

namespace HlsmMlNet.Recommending;

/// <summary>The distinct items of each user, ascending, in the rows of one context. A negative index in that context stands for any.</summary>
internal sealed class UserItems
{
    private readonly int[] starts,
        items;

    public UserItems(Shape shape, int[] context, params IRowSet[] sets)
    {
        IRowSet[] given = Array.FindAll(sets, set => set.Count > 0);
        CellSet pairs =
            given is [CellRows { Cells: { Slices: 1 } sorted }] && shape.SymmetricModes == 1
                ? sorted
                : Pairs(shape, context, given);
        (starts, items) = (new int[shape.Rows + 1], pairs.Columns);
        foreach (int user in pairs.Rows)
            starts[user + 1]++;
        for (int user = 0; user < shape.Rows; user++)
            starts[user + 1] += starts[user];
    }

    public ReadOnlyMemory<int> this[int user] => items.AsMemory(starts[user]..starts[user + 1]);

    /// <summary>The number of users of each of so many items.</summary>
    public int[] Popularity(int count)
    {
        int[] users = new int[count];
        foreach (int item in items)
            users[item]++;
        return users;
    }

    private static CellSet Pairs(Shape shape, int[] context, IRowSet[] sets)
    {
        List<Cell> pairs = [];
        void Add(ReadOnlySpan<int> row, float _)
        {
            for (int at = 0; at < context.Length; at++)
            {
                if (context[at] >= 0 && context[at] != row[2 + at])
                    return;
            }
            pairs.Add(new(row[0], row[1], 0));
            if (shape.SymmetricModes > 1)
                pairs.Add(new(row[1], row[0], 0));
        }
        Array.ForEach(sets, set => set.ForEach(Add));
        return CellSet.Sort(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(pairs), 1);
    }
}
