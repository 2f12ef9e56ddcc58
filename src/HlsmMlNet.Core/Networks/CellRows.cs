namespace HlsmMlNet.Networks;

/// <summary>The cells of a three-way network as rows, which have neither the one slice of two ids nor the dummy node of a pair.</summary>
internal sealed class CellRows(CellSet cells, Vocabulary vocabulary) : IRowSet
{
    public CellSet Cells => cells;
    public int Count => cells.Count;
    public float[]? Values => cells.Values;

    public IEnumerable<(int[] Row, float Value)> Rows =>
        cells.Select((cell, at) => (vocabulary.RowOf(cell), cells.ValueAt(at)));

    /// <summary>A model of triples knows a larger set if it knows all of its triples.</summary>
    public bool Contains(ReadOnlySpan<int> row) =>
        row.Length > 3
            ? Hyperedges.Triples(row.ToArray(), vocabulary.Dummy).All(cells.Contains)
            : vocabulary.CellOf(row) is { K: >= 0 } cell && cells.Contains(cell);

    public void ForEach(RowVisitor visit)
    {
        for (int slice = 0; slice < cells.Slices; slice++)
        {
            int size = slice == vocabulary.Padding ? 2 : 3;
            for (int at = cells.SliceStarts[slice]; at < cells.SliceStarts[slice + 1]; at++)
            {
                ReadOnlySpan<int> row = [cells.Rows[at], cells.Columns[at], slice];
                visit(row[..size], cells.ValueAt(at));
            }
        }
    }

    public IRowSet Draw(int count, int seed) => new CellRows(cells.Draw(count, seed), vocabulary);

    public IEnumerable<float> ValuesOf(int first, int second) =>
        Enumerable
            .Range(0, cells.Slices)
            .Select(slice => cells.IndexOf(new(first, second, slice)))
            .Where(at => at >= 0)
            .Select(cells.ValueAt);
}
