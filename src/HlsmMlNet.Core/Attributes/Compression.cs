using HlsmMlNet.Numerics;

namespace HlsmMlNet.Attributes;

/// <summary>
/// Principal component analysis (PCA) of attributes. It gives an <see cref="AttributeMap"/> whose points have a mean squared length of 1.
/// </summary>
internal static class Compression
{
    // The number of dimensions is reduced so that the points of all ids together hold at most about MostNumbers floats.
    private const int MostDimensions = 256,
        FewestDimensions = 16,
        MostNumbers = 1 << 25;
    private const int MostSlots = 50_000,
        MostRows = 50_000,
        Rounds = 3;

    /// <summary>The map, or null if no slot varies among the rows.</summary>
    public static AttributeMap? Learn(AttributeRows attributes, int[] rows, int seed)
    {
        (int Slot, Moments Moments)[] varying =
        [
            .. Measure(attributes, rows)
                .Where(slot => slot.Value.Varies(rows.Length))
                .OrderByDescending(slot => slot.Value.Filled)
                .ThenBy(slot => slot.Key)
                .Take(MostSlots)
                .OrderBy(slot => slot.Key)
                .Select(slot => (slot.Key, slot.Value)),
        ];
        if (varying.Length == 0)
            return null;
        int[] slots = [.. varying.Select(slot => slot.Slot)];
        float[] means = [.. varying.Select(slot => (float)slot.Moments.Mean(rows.Length))],
            scales = [.. varying.Select(slot => (float)slot.Moments.Scale(rows.Length))];

        int[] sample = [.. rows.Where((_, at) => at % (1 + (rows.Length / MostRows)) == 0)];
        int dimensions = Math.Clamp(MostNumbers / rows.Length, FewestDimensions, MostDimensions);
        Matrix basis = Components(new CentredRows(attributes, sample, slots, means), scales, dimensions, seed);
        return new AttributeMap(attributes.Width, attributes.Recipe, slots, means, basis)
        {
            SlotNames =
                attributes.SlotNames.Length > 0 ? Array.ConvertAll(slots, slot => attributes.SlotNames[slot]) : [],
        };
    }

    private static Matrix Components(CentredRows centred, float[] scales, int dimensions, int seed)
    {
        Matrix Scaled(Matrix thin)
        {
            thin.ScaleRows(scales);
            return thin;
        }

        Matrix Covariance(Matrix thin)
        {
            Matrix product = centred.Times(Scaled(thin.Copy()));
            product.CentreColumns();
            product.Scale(1.0 / product.Rows);
            return Scaled(centred.TransposeTimes(product));
        }

        dimensions = Math.Min(dimensions, scales.Length);
        var (variances, axes) = Decompositions.Leading(Covariance, scales.Length, dimensions, Rounds, new Random(seed));
        dimensions = Math.Max(1, variances.Take(dimensions).Count(variance => variance > 1e-5 * variances[0]));
        Matrix basis = Scaled(axes.ColumnRange(0, dimensions).Copy());
        basis.Scale(1 / Math.Sqrt(Math.Max(variances.Take(dimensions).Sum(), 1e-12)));
        return basis;
    }

    private static Dictionary<int, Moments> Measure(AttributeRows attributes, int[] rows)
    {
        Dictionary<int, Moments> slots = [];
        foreach (int row in rows)
        {
            ReadOnlySpan<float> values = attributes.Values(row);
            for (int at = 0; at < values.Length; at++)
            {
                int slot = attributes.Slots(row)[at];
                (slots.GetValueOrDefault(slot) ?? (slots[slot] = new())).Add(values[at]);
            }
        }

        return slots;
    }

    /// <summary>Of one slot's values that are not zero.</summary>
    private sealed class Moments
    {
        private double mean,
            scatter,
            largest;
        private int missing;

        public int Filled { get; private set; }

        public void Add(float value)
        {
            if (float.IsNaN(value))
            {
                missing++;
                return;
            }

            double gap = value - mean;
            mean += gap / ++Filled;
            (scatter, largest) = (scatter + (gap * (value - mean)), Math.Max(largest, Math.Abs(value)));
        }

        public double Mean(int rows) => mean * Filled / (rows - missing);

        /// <summary>A slot that one row alone has could tell nothing of any other id.</summary>
        public bool Varies(int rows) => Filled > 1 && Variance(rows) > 0;

        /// <summary>
        /// A slot that most rows fill is a number in the user's own unit, and is standardised. The others, such as words and
        /// categories, keep the weights that their featurizer gave them, up to 1.
        /// </summary>
        public double Scale(int rows) =>
            2 * Filled > rows - missing && scatter > 0 ? 1 / Math.Sqrt(Variance(rows)) : 1 / Math.Max(largest, 1);

        private double Variance(int rows)
        {
            double known = rows - missing;
            return (scatter + (mean * mean * Filled * (known - Filled) / known)) / known;
        }
    }
}
