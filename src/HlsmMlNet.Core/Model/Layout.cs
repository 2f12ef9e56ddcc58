using HlsmMlNet.Networks;

namespace HlsmMlNet.Model;

/// <summary>
/// Where each parameter sits in one flat vector: the bias, the core, then tables with a row for each id.
/// Tied parameters are simply the same place, so gradients that are added there sum by themselves.
/// </summary>
internal sealed class Layout
{
    private readonly Shape whole;

    /// <summary>If the shape is only some of the ids of a <paramref name="whole"/> one, its rows are as wide as there.</summary>
    public Layout(Shape shape, Ranks ranks, Shape? whole = null)
    {
        (Shape, Ranks, this.whole) = (shape, ranks, whole ?? shape);
        int[] widths = new int[shape.Order];
        var columns = new ModeColumns[shape.Order];
        foreach (int mode in shape.AllModes)
            columns[mode] = mode > 0 && IsTied(0, mode) ? Mirror(mode, columns[0]) : Allot(mode, widths, columns[0]);

        long[] starts = new long[shape.Order];
        Length = 1 + ((long)ranks.First * ranks.Second * ranks.Third);
        foreach (int table in shape.AllModes)
        {
            starts[table] = Length;
            Length += (long)shape.Size(table) * widths[table];
        }

        ModeLayout Place(int mode) => new(TableOf(mode), starts[TableOf(mode)], widths[TableOf(mode)], columns[mode]);
        Modes = [.. shape.AllModes.Select(Place)];
    }

    /// <summary>The two modes of each pairwise term.</summary>
    public static IReadOnlyList<(int Left, int Right)> Pairs { get; } = [(0, 1), (0, 2), (1, 2)];

    public Shape Shape { get; }

    public Ranks Ranks { get; }

    public long Length { get; }

    /// <summary>The length of the bias and the core.</summary>
    public int HeadLength => (int)Modes[0].Start;

    public ModeLayout[] Modes { get; }

    /// <summary>How many of the leading modes have the same three-way factor.</summary>
    public int TiedFactors => Ranks.SharedPositions ? 2 : Shape.SymmetricModes;

    /// <summary>The modes that have a table of their own.</summary>
    public IEnumerable<int> Tables => Shape.AllModes.Where(mode => Modes[mode].Table == mode);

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
        // With a single slice, a pairwise term with the slice would only duplicate an offset.
        if (Shape.IsMatrix && Math.Max(mode, other) == 2)
            return 0;
        int rank = Math.Min(Ranks.Pairwise ?? 0, Math.Min(whole.Size(mode), whole.Size(other)));
        return IsTied(mode, other) ? rank + (rank / 3) : rank;
    }

    /// <summary>Whether both sides of a pairwise term are the same parameters.</summary>
    public bool IsTied(int mode, int other) => Math.Max(mode, other) < Shape.SymmetricModes;

    /// <summary>
    /// The sign of each column of a pairwise term. pᵢ·pⱼ alone could model only homophily, so tied terms have some negative columns.
    /// </summary>
    public float[] Signs(int mode, int other) =>
        [
            .. Enumerable
                .Range(0, PairRank(mode, other))
                .Select(column => IsTied(mode, other) && column % 4 == 3 ? -1f : 1f),
        ];

    private int TableOf(int mode) =>
        Shape.IsTuple ? Shape.IdMode(mode)
        : mode < TiedFactors ? 0
        : mode;

    /// <summary>The columns of a mode that is the first over again.</summary>
    private ModeColumns Mirror(int mode, ModeColumns first)
    {
        var pairs = new Range[3];
        foreach (int other in Others(mode))
            pairs[other] = first.Pairs[IsTied(mode, other) ? 1 : 2];
        return first with { Pairs = pairs };
    }

    /// <summary>New columns at the end of a mode's table, which grows by them.</summary>
    private ModeColumns Allot(int mode, int[] widths, ModeColumns first)
    {
        int table = TableOf(mode);
        Range Take(int count) => widths[table]..(widths[table] += count);

        Range factor = table == mode ? Take(Shape.IsTuple ? Ranks.First : Ranks[mode]) : first.Factor;
        var (near, far) = (Others(mode)[0], Others(mode)[1]);
        var pairs = new Range[3];
        pairs[near] = Take(PairRank(mode, near));
        pairs[far] = IsTied(near, far) ? pairs[near] : Take(PairRank(mode, far));
        return new(factor, pairs, Offset: Take(Ranks.Plain ? 0 : 1));
    }
}
