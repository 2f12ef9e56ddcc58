using HlsmMlNet.Numerics;

namespace HlsmMlNet.Model;

/// <summary>The columns of a mode's three-way factor, of its pairwise term with each other mode, and of its offset.</summary>
internal readonly record struct ModeColumns(Range Factor, Range[] Pairs, Range Offset);

/// <summary>Where one mode's terms are. The columns cut the whole table and any rows gathered from it alike.</summary>
internal sealed class ModeLayout(int table, long start, int width, ModeColumns columns)
{
    public int Table => table;

    public long Start => start;

    public int Width => width;

    public Range FactorColumns => columns.Factor;

    public Range OffsetColumns => columns.Offset;

    public Range PairColumns(int other) => columns.Pairs[other];

    public Matrix Factor(Matrix rows) => Cut(rows, FactorColumns);

    public Matrix Pair(Matrix rows, int other) => Cut(rows, PairColumns(other));

    public Matrix Offset(Matrix rows) => Cut(rows, OffsetColumns);

    private static Matrix Cut(Matrix rows, Range range) =>
        rows.ColumnRange(range.Start.Value, range.End.Value - range.Start.Value);
}
