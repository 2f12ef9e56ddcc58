using HlsmMlNet.Numerics;

namespace HlsmMlNet.Prediction;

/// <summary>The table rows of the ids to rank, as the columns of narrow tiles that end in a row of ones.</summary>
internal sealed class Candidates
{
    /// <summary>Whole panels of the product kernel, whose scores stay in the first-level cache.</summary>
    public static readonly int TileWidth = Simd.Lanes == Simd.MaxLanes ? 128 : 96;

    /// <summary>All rows of a table, or those of some ascending <paramref name="ids"/>.</summary>
    public Candidates(Matrix table, int[]? ids = null)
    {
        Matrix rows = ids is null ? table : table.Gather(ids);
        (Ids, Count, Height) = (ids, rows.Rows, rows.Columns + 1);
        int tiles = (Count + TileWidth - 1) / TileWidth;
        Matrix all = Matrix.Aligned(tiles * Height, TileWidth);
        Matrix Tile(int index)
        {
            Matrix part = rows.RowRange(index * TileWidth, Math.Min(TileWidth, Count - (index * TileWidth))),
                tile = all.RowRange(index * Height, Height).ColumnRange(0, part.Rows);
            part.TransposeTo(tile);
            tile[Height - 1].Fill(1);
            return tile;
        }
        Tiles = [.. Enumerable.Range(0, tiles).Select(Tile)];
    }

    public int[]? Ids { get; }
    public int Count { get; }

    /// <summary>The length of a query vector.</summary>
    public int Height { get; }

    public Matrix[] Tiles { get; }
}
