using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Model;

/// <summary>
/// Where each parameter sits in one flat vector: the bias, the core, then tables with a row for each id.
/// Tied parameters are simply the same place, so gradients that are added there sum by themselves.
/// </summary>
internal sealed class Layout
{
    public Layout(Shape shape, Ranks ranks)
    {
        (Shape, Ranks) = (shape, ranks);
        int symmetric = shape.SymmetricModes;
        int[] widths = new int[3],
            tables = [0, symmetric >= 2 || ranks.SharedPositions ? 0 : 1, symmetric == 3 ? 0 : 2];
        Range Take(int mode, int count) => widths[tables[mode]]..(widths[tables[mode]] += count);

        var factors = new Range[3];
        var offsets = new Range[3];
        Range[][] pairs = [new Range[3], new Range[3], new Range[3]];
        for (int mode = 0; mode < 3; mode++)
        {
            bool tied = mode > 0 && mode < symmetric;
            factors[mode] = tables[mode] == mode ? Take(mode, ranks[mode]) : factors[0];
            foreach (int other in Others(mode))
            {
                pairs[mode][other] =
                    tied ? pairs[0][other < symmetric ? 1 : 2]
                    : other == 2 && symmetric == 3 ? pairs[0][1]
                    : other == 1 && mode == 2 && symmetric == 2 ? pairs[2][0]
                    : Take(mode, PairRank(mode, other));
            }

            offsets[mode] = tied ? offsets[0] : Take(mode, ranks.Plain ? 0 : 1);
        }

        long[] starts = new long[3];
        Length = 1 + ((long)ranks.First * ranks.Second * ranks.Third);
        for (int table = 0; table < 3; table++)
            (starts[table], Length) = (Length, Length + ((long)shape.Size(table) * widths[table]));
        Modes =
        [
            .. tables.Select(
                (table, mode) =>
                    new ModeLayout(table, starts[table], widths[table], factors[mode], pairs[mode], offsets[mode])
            ),
        ];
    }

    /// <summary>The two modes of each pairwise term.</summary>
    public static IReadOnlyList<(int Left, int Right)> Pairs { get; } = [(0, 1), (0, 2), (1, 2)];

    public Shape Shape { get; }

    public Ranks Ranks { get; }

    public long Length { get; }

    public ModeLayout[] Modes { get; }

    /// <summary>How many of the leading modes have the same three-way factor.</summary>
    public int TiedFactors => Ranks.SharedPositions ? 2 : Shape.SymmetricModes;

    /// <summary>The modes that have a table of their own.</summary>
    public IEnumerable<int> Tables => Enumerable.Range(0, 3).Where(mode => Modes[mode].Table == mode);

    /// <summary>The pairwise terms that are not a tied copy of an earlier one.</summary>
    public IEnumerable<(int Left, int Right)> DistinctPairs => Pairs.Take(4 - Shape.SymmetricModes);

    public static int[] Others(int mode) =>
        mode switch
        {
            0 => [1, 2],
            1 => [0, 2],
            _ => [0, 1],
        };

    /// <summary>The columns of a pairwise term. A tied term has its negative ones on top of the rank that was asked for.</summary>
    public int PairRank(int mode, int other)
    {
        // A term with the only slice would be an offset again.
        if (Shape.IsMatrix && Math.Max(mode, other) == 2)
            return 0;
        int rank = Math.Min(Ranks.Pairwise ?? 0, Math.Min(Shape.Size(mode), Shape.Size(other)));
        return IsTied(mode, other) ? rank + (rank / 3) : rank;
    }

    /// <summary>Whether both sides of a pairwise term are the same parameters.</summary>
    public bool IsTied(int mode, int other) => Math.Max(mode, other) < Shape.SymmetricModes;

    /// <summary>The sign of each column of a pairwise term. pᵢ·pⱼ alone could only say that like attracts like, so tied terms have some negative columns.</summary>
    public float[] Signs(int mode, int other) =>
        [
            .. Enumerable
                .Range(0, PairRank(mode, other))
                .Select(column => IsTied(mode, other) && column % 4 == 3 ? -1f : 1f),
        ];
}

/// <summary>The columns of one mode's terms. They cut the whole table and any rows gathered from it alike.</summary>
internal sealed class ModeLayout(int table, long start, int width, Range factor, Range[] pairs, Range offset)
{
    public int Table => table;

    public long Start => start;

    public int Width => width;

    public Range FactorColumns => factor;

    public Range OffsetColumns => offset;

    public Range PairColumns(int other) => pairs[other];

    public Matrix Factor(Matrix rows) => Cut(rows, factor);

    public Matrix Pair(Matrix rows, int other) => Cut(rows, pairs[other]);

    public Matrix Offset(Matrix rows) => Cut(rows, offset);

    private static Matrix Cut(Matrix rows, Range columns) =>
        rows.ColumnRange(columns.Start.Value, columns.End.Value - columns.Start.Value);
}
