using System.Runtime.InteropServices;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Attributes;

/// <summary>A user's vector of attributes for each of some ids, kept sparse. NaN is a missing value.</summary>
/// <param name="width">The length of every vector.</param>
/// <param name="recipe">How a reader made the vectors from a file's columns, so that it can do so again; or empty.</param>
internal sealed class AttributeRows(int width, string recipe = "")
{
    private readonly List<int> starts = [0],
        slots = [];
    private readonly List<float> values = [];

    public int Width => width;

    public string Recipe => recipe;

    public IdTable Ids { get; } = new();

    /// <summary>The name of each slot, or none.</summary>
    public string[] SlotNames { get; init; } = [];

    public ReadOnlySpan<int> Slots(int row) => CollectionsMarshal.AsSpan(slots)[starts[row]..starts[row + 1]];

    public ReadOnlySpan<float> Values(int row) => CollectionsMarshal.AsSpan(values)[starts[row]..starts[row + 1]];

    public void Add(ReadOnlySpan<char> id, IEnumerable<KeyValuePair<int, float>> entries)
    {
        int row = starts.Count - 1;
        if (id.IsEmpty)
            throw new InvalidDataException($"Row {row + 1} of the attributes has an empty id.");
        if (Ids.Intern(id) is var first && first < row)
            throw Repeated(first, row);
        foreach (var (slot, value) in entries.Where(entry => entry.Value != 0))
        {
            if (float.IsInfinity(value))
                throw new InvalidDataException(
                    $"Row {row + 1} of the attributes, of the id '{id}', is infinite in slot {slot}. Use NaN for a missing value."
                );
            slots.Add(slot);
            values.Add(value);
        }

        starts.Add(slots.Count);
    }

    /// <summary>These rows and those of other ids, whose slots come after these.</summary>
    public AttributeRows Beside(AttributeRows others)
    {
        var all = new AttributeRows(width + others.Width);
        foreach (var (part, first) in ((AttributeRows, int)[])[(this, 0), (others, width)])
        {
            for (int row = 0; row < part.Ids.Count; row++)
                all.Add(
                    part.Ids[row],
                    part.Slots(row)
                        .ToArray()
                        .Zip(part.Values(row).ToArray(), (slot, value) => KeyValuePair.Create(first + slot, value))
                );
        }

        return all;
    }

    /// <summary>These rows with only some slots, each moved to a new place.</summary>
    public AttributeRows Rearranged(int newWidth, Dictionary<int, int> moves)
    {
        var moved = new AttributeRows(newWidth, recipe);
        for (int row = 0; row < Ids.Count; row++)
        {
            IEnumerable<int> kept = Enumerable
                .Range(starts[row], Slots(row).Length)
                .Where(at => moves.ContainsKey(slots[at]));
            moved.Add(
                Ids[row],
                kept.Select(at => KeyValuePair.Create(moves[slots[at]], values[at])).OrderBy(entry => entry.Key)
            );
        }

        return moved;
    }

    /// <summary>The row of each index of a mode, or −1.</summary>
    public int[] RowsOf(Vocabulary vocabulary, int mode)
    {
        int[] rows = [.. Enumerable.Repeat(-1, vocabulary.Shape.Size(mode))];
        for (int row = 0; row < Ids.Count; row++)
        {
            // Two spellings of a time, or two times of a bin, are one id.
            if (vocabulary.Find(mode, Ids[row]) is >= 0 and int index)
                rows[index] = rows[index] < 0 ? row : throw Repeated(rows[index], row);
        }

        return rows;
    }

    private InvalidDataException Repeated(int first, int second) =>
        new($"The id '{Ids[first]}' has attributes twice, in rows {first + 1} and {second + 1}. Give each id one row.");
}
