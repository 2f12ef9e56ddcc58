using HlsmMlNet.Numerics;

namespace HlsmMlNet.Attributes;

/// <summary>Turns a vector of attributes into a point of few dimensions: (x − means) · Basis.</summary>
/// <param name="Width">The length of the vectors.</param>
/// <param name="Recipe">How the vectors were made from a file, as in <see cref="AttributeRows"/>.</param>
/// <param name="Slots">The slots of the vectors that are used, ascending.</param>
/// <param name="Means">The mean of each, which also stands in for a missing value.</param>
/// <param name="Basis">The projection, with a row for each used slot.</param>
internal sealed record AttributeMap(int Width, string Recipe, int[] Slots, float[] Means, Matrix Basis)
{
    /// <summary>The name of each of <see cref="Slots"/>, or none if the vectors had no slot names.</summary>
    public string[] SlotNames { get; init; } = [];

    /// <summary>The rows with their slots where the fit had them: by name if both have names, and otherwise by place.</summary>
    public AttributeRows Aligned(AttributeRows rows)
    {
        const string Remedy = "Make them with the same fitted featurizer.";
        bool areNamed = SlotNames.Length > 0 && rows.SlotNames.Length > 0;
        if (rows.Width == Width && (!areNamed || Slots.Select(slot => rows.SlotNames[slot]).SequenceEqual(SlotNames)))
            return rows;
        if (!areNamed)
            throw new ArgumentException(
                $"The attributes have {rows.Width} slots, but the model was fitted to {Width}. {Remedy}"
            );

        ILookup<string, int> places = rows.SlotNames.Index().ToLookup(slot => slot.Item, slot => slot.Index);
        Dictionary<int, int> moves = [];
        foreach (var (slot, name) in Slots.Zip(SlotNames))
        {
            if (places[name].ToArray() is not [int place] || !moves.TryAdd(place, slot))
                throw new ArgumentException(
                    $"The model was fitted to a slot '{name}', and the attributes have {(places.Contains(name) ? "no single one" : "none")} of that name. {Remedy}"
                );
        }

        return rows.Rearranged(Width, moves);
    }

    /// <summary>The point of each of some rows. A row of −1 has no attributes, and gets the origin.</summary>
    public Matrix Points(AttributeRows attributes, int[] rows) =>
        new CentredRows(attributes, rows, Slots, Means).Times(Basis);
}
