using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Attributes;

/// <summary>
/// A centred matrix of attributes, kept as a sparse matrix minus one row of means so that it stays sparse. A row whose index is −1 is all zero.
/// </summary>
internal sealed class CentredRows
{
    private readonly int[] rows;
    private readonly int[] starts;
    private readonly List<(int Place, float Value)> entries = [];
    private readonly Matrix common;

    public CentredRows(AttributeRows attributes, int[] rows, int[] slots, float[] means)
    {
        (this.rows, starts, common) = (rows, new int[rows.Length + 1], new Matrix(1, slots.Length));

        // A large mean, such as a year's, dwarfs the spread around it. To avoid cancellation, it is subtracted from each
        // value and not from the product.
        int[] large = [.. Enumerable.Range(0, slots.Length).Where(place => Math.Abs(means[place]) > 1)];
        float[] row = new float[slots.Length];
        for (int place = 0; place < slots.Length; place++)
            common[0, place] = Math.Abs(means[place]) > 1 ? 0 : -means[place];
        for (int at = 0; at < rows.Length; starts[++at] = entries.Count)
        {
            if (rows[at] < 0)
                continue;
            ReadOnlySpan<float> values = attributes.Values(rows[at]);
            for (int entry = 0; entry < values.Length; entry++)
            {
                int slot = attributes.Slots(rows[at])[entry],
                    place = CellSet.LowerBound(slots, slot);
                if (place == slots.Length || slots[place] != slot)
                    continue;
                row[place] = float.IsNaN(values[entry]) ? means[place] : values[entry];
                if (Math.Abs(means[place]) <= 1)
                    entries.Add((place, row[place]));
            }

            foreach (int place in large)
            {
                entries.Add((place, row[place] - means[place]));
                row[place] = 0;
            }
        }
    }

    public Matrix Times(Matrix basis)
    {
        Matrix product = new(rows.Length, basis.Columns),
            origin = common.Times(basis);
        for (int at = 0; at < rows.Length; at++)
        {
            if (rows[at] >= 0)
                origin[0].CopyTo(product[at]);
            for (int entry = starts[at]; entry < starts[at + 1]; entry++)
                Vectors.AddScaled(entries[entry].Value, basis[entries[entry].Place], product[at]);
        }

        return product;
    }

    /// <summary>The transpose times a product of these rows, whose columns sum to zero, so that the common row drops out.</summary>
    public Matrix TransposeTimes(Matrix product)
    {
        var back = new Matrix(common.Columns, product.Columns);
        for (int at = 0; at < rows.Length; at++)
        {
            for (int entry = starts[at]; entry < starts[at + 1]; entry++)
                Vectors.AddScaled(entries[entry].Value, product[at], back[entries[entry].Place]);
        }

        return back;
    }
}
