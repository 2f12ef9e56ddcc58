using System.Collections.Immutable;
using System.Numerics;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Model;

/// <summary>A table that may be longer than one array: pages of 2^shift rows each, and a last one with the rest.</summary>
internal readonly struct RowTable(Matrix[] pages, int shift, RowTable.Changes? changes = null)
{
    // Beyond this many changed rows, looking them up costs more than a copy of the table.
    private const int MostChanges = 1024;
    private readonly int mask = (int)((1L << shift) - 1);

    public RowTable(Matrix whole)
        : this([whole], 31) { }

    /// <summary>All rows. If some were changed, the first call copies the table.</summary>
    public Matrix[] Pages => changes?.Pages.Value ?? pages;

    public Span<float> this[int row] =>
        changes is not null && changes.Rows.TryGetValue(row, out float[]? changed)
            ? changed
            : pages[row >> shift][row & mask];

    /// <summary>A table with some other rows, which shares the rest with this one.</summary>
    public RowTable With(IEnumerable<KeyValuePair<int, float[]>> rows)
    {
        RowTable from = changes is { Pages.IsValueCreated: true } ? new(Pages, shift) : this;
        return from.Changed(rows);
    }

    /// <summary>A table whose arrays have at most so many numbers.</summary>
    public static RowTable Allocate(int rows, int width, int largestArray)
    {
        if ((long)rows * width <= largestArray)
            return new(new Matrix(rows, width));
        int shift = BitOperations.Log2((uint)Math.Max(largestArray / width, 1));
        Matrix Page(int page) => new(Math.Min(1 << shift, rows - (page << shift)), width);
        return new([.. Enumerable.Range(0, ((rows - 1) >> shift) + 1).Select(Page)], shift);
    }

    /// <summary>The mean of the first rows.</summary>
    public float[] MeanRow(int rows)
    {
        if (changes is not null)
            return new RowTable(Pages, shift).MeanRow(rows);

        if (pages is [var only])
            return only.RowRange(0, rows).MeanRow();
        float[] mean = new float[pages[0].Columns];
        foreach (var (number, page) in pages.Index())
        {
            if (Math.Min(page.Rows, rows - (number << shift)) is > 0 and int count)
                Vectors.AddScaled((float)count / rows, page.RowRange(0, count).MeanRow(), mean);
        }

        return mean;
    }

    private RowTable Changed(IEnumerable<KeyValuePair<int, float[]>> rows)
    {
        var (old, ownShift) = (pages, shift);
        ImmutableDictionary<int, float[]> all = (changes?.Rows ?? []).SetItems(rows);
        Matrix[] Copy()
        {
            var copy = new RowTable(Array.ConvertAll(old, page => page.Copy()), ownShift);
            foreach (var (row, values) in all)
                values.CopyTo(copy[row]);
            return copy.Pages;
        }

        return all.Count > MostChanges ? new(Copy(), shift) : new(pages, shift, new(all, new(Copy)));
    }

    /// <summary>The rows that differ from those of the pages, and the pages with those rows in them.</summary>
    internal sealed record Changes(ImmutableDictionary<int, float[]> Rows, Lazy<Matrix[]> Pages);
}
