using System.Collections;
using System.Runtime.CompilerServices;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Networks;

/// <summary>Distinct cells, sorted by slice, row and column, at eight bytes each. They may have a value each, which every operation keeps.</summary>
internal sealed class CellSet(int[] sliceStarts, int[] rows, int[] columns, float[]? values = null) : IEnumerable<Cell>
{
    public int Count => rows.Length;

    public int Slices => sliceStarts.Length - 1;

    public int[] SliceStarts => sliceStarts;

    public int[] Rows => rows;

    public int[] Columns => columns;

    public float[]? Values => values;

    /// <summary>The sum of the values.</summary>
    public double Total => values?.Sum(value => (double)value) ?? Count;

    public Cell this[int index] => new(rows[index], columns[index], LowerBound(sliceStarts, index + 1) - 1);

    /// <summary>The value of the cell at a place. An edge without one counts 1.</summary>
    public float ValueAt(int index) => values?[index] ?? 1;

    /// <summary>The value of a cell, or 0 if it is not here.</summary>
    public float ValueOf(Cell cell) => IndexOf(cell) is >= 0 and int index ? ValueAt(index) : 0;

    public CellSet With(float[]? others) => new(sliceStarts, rows, columns, others);

    public static CellSet Empty(int slices) => new(new int[slices + 1], [], []);

    public static CellSet Of(IEnumerable<Cell> cells, int slices) => Sort([.. cells], slices);

    /// <summary>Sorts the cells and drops repeats. If there are <paramref name="amounts"/>, a cell's value is the sum or the mean of its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CellSet Sort(
        ReadOnlySpan<Cell> cells,
        int slices,
        ReadOnlySpan<float> amounts = default,
        bool averages = false
    )
    {
        // A counting sort into runs of a slice's rows leaves short runs to be sorted, which fit in the cache.
        const int CellsPerRun = 256;
        int mostRow = 0;
        foreach (Cell cell in cells)
            mostRow = Math.Max(mostRow, cell.I);
        int shift =
                System.Numerics.BitOperations.Log2(
                    (uint)(mostRow / (1 + (cells.Length / Math.Max(slices, 1) / CellsPerRun)))
                ) + 1,
            runs = (mostRow >> shift) + 1;
        int[] firsts = new int[(slices * runs) + 1];
        foreach (Cell cell in cells)
            firsts[(cell.K * runs) + (Math.Max(cell.I, 0) >> shift) + 1]++;
        for (int run = 1; run < firsts.Length; run++)
            firsts[run] += firsts[run - 1];

        long[] keys = HugePages.Allocate<long>(cells.Length);
        float[] sorted = HugePages.Allocate<float>(amounts.Length);
        int[] next = [.. firsts],
            starts = new int[slices + 1];
        for (int at = 0; at < cells.Length; at++)
        {
            int place = next[(cells[at].K * runs) + (Math.Max(cells[at].I, 0) >> shift)]++;
            keys[place] = ((long)cells[at].I << 32) | (uint)cells[at].J;
            if (!amounts.IsEmpty)
                sorted[place] = amounts[at];
        }

        int count = 0;
        for (int k = 0; k < slices; k++)
        {
            starts[k] = count;
            for (int run = k * runs; run < (k + 1) * runs; run++)
                count += Merge(keys, sorted, firsts[run]..next[run], count, averages);
        }

        starts[slices] = count;
        int[] rows = HugePages.Allocate<int>(count),
            columns = HugePages.Allocate<int>(count);
        for (int at = 0; at < count; at++)
            (rows[at], columns[at]) = ((int)(keys[at] >> 32), (int)keys[at]);
        return new CellSet(starts, rows, columns, amounts.IsEmpty ? null : sorted[..count]);
    }

    public Range Slice(int slice) => sliceStarts[slice]..sliceStarts[slice + 1];

    public int CountIn(int slice) => sliceStarts[slice + 1] - sliceStarts[slice];

    /// <summary>The sum of the values in each slice.</summary>
    public double[] SliceTotals() =>
        [
            .. Enumerable
                .Range(0, Slices)
                .Select(slice => values?[Slice(slice)].Sum(value => (double)value) ?? CountIn(slice)),
        ];

    /// <summary>Where the cells of one slice with a row of at least <paramref name="row"/> begin.</summary>
    public int Seek(int slice, int row) => sliceStarts[slice] + LowerBound(rows.AsSpan(Slice(slice)), row);

    /// <summary>The sorted columns of one row of one slice.</summary>
    public ReadOnlySpan<int> Fiber(int slice, int row) => columns.AsSpan(Seek(slice, row)..Seek(slice, row + 1));

    public bool Contains(Cell cell) => IndexOf(cell) >= 0;

    /// <summary>The place of a cell in the order, or −1.</summary>
    public int IndexOf(Cell cell)
    {
        int first = Seek(cell.K, cell.I),
            found = columns.AsSpan(first..Seek(cell.K, cell.I + 1)).BinarySearch(cell.J);
        return found < 0 ? -1 : first + found;
    }

    /// <summary>The cells that pass the test, which sees each once and in order.</summary>
    public CellSet Where(Func<Cell, bool> keep)
    {
        int[] starts = new int[sliceStarts.Length],
            keptRows = new int[Count],
            keptColumns = new int[Count];
        float[]? keptValues = values is null ? null : new float[Count];
        int count = 0;
        for (int k = 0; k < Slices; k++)
        {
            for (int at = sliceStarts[k]; at < sliceStarts[k + 1]; at++)
            {
                if (!keep(new Cell(rows[at], columns[at], k)))
                    continue;
                keptValues?[count] = ValueAt(at);
                (keptRows[count], keptColumns[count++]) = (rows[at], columns[at]);
            }

            starts[k + 1] = count;
        }

        return new CellSet(starts, keptRows[..count], keptColumns[..count], keptValues?[..count]);
    }

    /// <summary>The cells of a run of slices, without a look at the others.</summary>
    public CellSet InSlices(int first, int end)
    {
        var (from, to) = (sliceStarts[Math.Max(first, 0)], sliceStarts[end]);
        return new(
            Array.ConvertAll(sliceStarts, start => Math.Clamp(start, from, to) - from),
            rows[from..to],
            columns[from..to],
            values?[from..to]
        );
    }

    /// <summary>The cells under other indices, which must keep their order. A cell with a negative one is dropped.</summary>
    public CellSet Renamed(int[][] indices, int slices)
    {
        CellSet kept = Where(cell => (indices[0][cell.I] | indices[1][cell.J] | indices[2][cell.K]) >= 0);
        int[] starts = new int[slices + 1];
        for (int k = 0; k < Slices; k++)
            starts[Math.Max(indices[2][k], 0) + 1] += kept.CountIn(k);
        for (int k = 0; k < slices; k++)
            starts[k + 1] += starts[k];
        for (int at = 0; at < kept.Count; at++)
            (kept.Rows[at], kept.Columns[at]) = (indices[0][kept.Rows[at]], indices[1][kept.Columns[at]]);
        return new CellSet(starts, kept.Rows, kept.Columns, kept.Values);
    }

    /// <summary>So many of the cells, drawn at random, or all if there are no more.</summary>
    public CellSet Draw(int count, int seed)
    {
        if (count >= Count)
            return this;
        var order = new Shuffle(Count, SplitMix.Mix((ulong)seed + 1));
        int[] places = [.. Enumerable.Range(0, count).Select(place => order[place])];
        return Sort(
            Array.ConvertAll(places, at => this[at]),
            Slices,
            values is null ? [] : Array.ConvertAll(places, ValueAt)
        );
    }

    /// <summary>The same cells, with the values that <paramref name="other"/> has for some of them.</summary>
    public CellSet WithValuesOf(CellSet other)
    {
        if (other.Count == 0)
            return this;

        float[] changed = [.. values!];
        foreach (var (at, cell) in other.Index())
        {
            if (IndexOf(cell) is >= 0 and int own)
                changed[own] = other.ValueAt(at);
        }

        return With(changed);
    }

    /// <summary>The cells that are not in <paramref name="other"/>. The runs between those are copied whole.</summary>
    public CellSet Except(CellSet other)
    {
        int[] dropped = [.. other.Select(IndexOf).Where(index => index >= 0)];
        if (dropped.Length == 0)
            return this;

        T[] Without<T>(T[] items)
            where T : unmanaged
        {
            T[] kept = HugePages.Allocate<T>(Count - dropped.Length);
            for (int run = 0, first = 0; run <= dropped.Length; run++)
            {
                int end = run < dropped.Length ? dropped[run] : Count;
                items.AsSpan(first..end).CopyTo(kept.AsSpan(first - run));
                first = end + 1;
            }

            return kept;
        }

        int[] starts = Array.ConvertAll(sliceStarts, start => start - LowerBound(dropped, start));
        return new CellSet(starts, Without(rows), Without(columns), values is null ? null : Without(values));
    }

    /// <summary>The cells of both. If both have values, a cell of both gets their sum. The runs between the other's cells are copied whole.</summary>
    public CellSet Union(CellSet other)
    {
        if (other.Count == 0 || Count == 0)
            return other.Count == 0 ? this : other;

        CellSet added = other.Where(cell => !Contains(cell));
        int[] places = [.. added.Select(cell => Seek(cell.K, cell.I) + LowerBound(Fiber(cell.K, cell.I), cell.J))];
        T[] Merged<T>(T[] items, T[] more)
            where T : unmanaged
        {
            T[] all = GC.AllocateUninitializedArray<T>(Count + added.Count);
            for (int run = 0, first = 0; run <= places.Length; run++)
            {
                int end = run < places.Length ? places[run] : Count;
                items.AsSpan(first..end).CopyTo(all.AsSpan(first + run));
                if (run < places.Length)
                    all[end + run] = more[run];
                first = end;
            }

            return all;
        }

        float[]? sums = values is null || other.Values is null ? null : Merged(values, new float[added.Count]);
        var union = new CellSet(
            [.. sliceStarts.Zip(added.SliceStarts, (own, more) => own + more)],
            Merged(rows, added.Rows),
            Merged(columns, added.Columns),
            sums
        );
        foreach (var (at, cell) in sums is null ? [] : other.Index())
            sums![union.IndexOf(cell)] += other.ValueAt(at);
        return union;
    }

    public IEnumerator<Cell> GetEnumerator()
    {
        for (int k = 0; k < Slices; k++)
        {
            for (int at = sliceStarts[k]; at < sliceStarts[k + 1]; at++)
                yield return new Cell(rows[at], columns[at], k);
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>How many of the sorted values are below <paramref name="value"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int LowerBound(ReadOnlySpan<int> sorted, int value)
    {
        if (sorted.IsEmpty)
            return 0;

        // Arithmetic instead of a branch, which would be mispredicted half of the time.
        int low = 0;
        for (int length = sorted.Length; length > 1; length -= length >> 1)
            low += (length >> 1) & ((sorted[low + (length >> 1) - 1] - value) >> 31);
        return low - ((sorted[low] - value) >> 31);
    }

    /// <summary>Sorts a range of keys with their amounts, if any, moves each distinct one down to <paramref name="first"/> on, and counts those.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Merge(long[] keys, float[] amounts, Range range, int first, bool averages)
    {
        if (amounts.Length == 0)
            keys.AsSpan(range).Sort();
        else
            keys.AsSpan(range).Sort(amounts.AsSpan(range));
        int count = 0;
        for (int at = range.Start.Value, end; at < range.End.Value; at = end)
        {
            double sum = 0;
            for (end = at; end < range.End.Value && keys[end] == keys[at]; end++)
                sum += amounts.Length == 0 ? 0 : amounts[end];
            if (amounts.Length > 0)
                amounts[first + count] = (float)(averages ? sum / (end - at) : sum);
            keys[first + count++] = keys[at];
        }

        return count;
    }
}
