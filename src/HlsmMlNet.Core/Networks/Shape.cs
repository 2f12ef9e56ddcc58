namespace HlsmMlNet.Networks;

/// <summary>Which modes share their ids, and which can be swapped without changing a cell.</summary>
internal enum Symmetry
{
    General,
    Directed,
    Undirected,
    Hypergraph,
}

/// <summary>The indices of a row, a column and a slice of the tensor.</summary>
internal readonly record struct Cell(int I, int J, int K)
{
    public int this[int mode] =>
        mode switch
        {
            0 => I,
            1 => J,
            _ => K,
        };

    public Cell With(int mode, int index) =>
        mode switch
        {
            0 => this with { I = index },
            1 => this with { J = index },
            _ => this with { K = index },
        };
}

/// <summary>One place of a row: its number of indices, and the first mode that has the same ids.</summary>
internal readonly record struct Mode(int Size, int IdMode, bool IsTime = false);

/// <summary>
/// The distinct cells of a network. The kinds of network differ in this and nothing else. Members that take a <see cref="Cell"/>
/// are for three modes; those that take a span of indices serve tuples and whole hyperedges.
/// </summary>
internal sealed record Shape(Symmetry Symmetry, int Rows, int Columns, int Slices, bool Loops = false)
{
    /// <summary>Whether the network has two ids, so that its one slice stands for nothing.</summary>
    public bool IsMatrix { get; init; }

    /// <summary>If nodes have types, the cells that can exist. All others are no cells of this shape.</summary>
    public NodeTypes? Types
    {
        get;
        init =>
            (field, PossibleCells) = (
                value,
                (value?.Cells(loops: false) / Orders)
                    + (Loops ? value?.Cells(loops: true) - value?.Cells(loops: false) : 0)
            );
    }

    /// <summary>Whether it has two ids of separate sets, such as users and items.</summary>
    public bool IsBipartite => IsMatrix && Symmetry == Symmetry.General;

    /// <summary>Whether the rows are tuples: of four or more ids, or of three ordered nodes.</summary>
    public bool IsTuple => TupleModes is not null;

    /// <summary>How many of the leading modes can be swapped: 1, 2 or 3.</summary>
    public int SymmetricModes =>
        Symmetry switch
        {
            Symmetry.Undirected => 2,
            Symmetry.Hypergraph => 3,
            _ => 1,
        };

    /// <summary>How many places of the whole tensor one distinct cell stands for.</summary>
    public int Orders =>
        Symmetry switch
        {
            Symmetry.Undirected => 2,
            Symmetry.Hypergraph => 6,
            _ => 1,
        };

    /// <summary>The number of distinct cells. A double, since it can pass 2⁶³.</summary>
    public double Cells => PossibleCells ?? CellsOfAnyTypes;

    /// <summary>The same with those that types rule out, which an exact pass goes through too.</summary>
    public double CellsOfAnyTypes =>
        BeyondThree
        * Symmetry switch
        {
            Symmetry.General => (double)Rows * Columns * Slices,
            Symmetry.Directed => Rows * (Loops ? Rows : Rows - 1.0) * Slices,
            Symmetry.Undirected => Rows * (Loops ? Rows + 1.0 : Rows - 1.0) / 2 * Slices,
            _ => Rows * (Rows - 1.0) * (Rows - 2.0) / 6,
        };

    /// <summary>The places of the whole tensor.</summary>
    public double Volume => (double)Rows * Columns * Slices * BeyondThree;

    /// <summary>Whether a row and a column of the same index make a cell.</summary>
    public bool HasLoops => Loops || Symmetry == Symmetry.General;

    /// <summary>The number of modes.</summary>
    public int Order => TupleModes?.Length ?? 3;

    /// <summary>The modes as a list, which is all that ids, attributes and storage see.</summary>
    public IReadOnlyList<Mode> Modes => TupleModes ?? [new(Rows, 0), new(Columns, IdMode(1)), new(Slices, IdMode(2))];

    public IEnumerable<int> AllModes => Enumerable.Range(0, Order);

    /// <summary>The modes whose ids are not those of an earlier one.</summary>
    public IEnumerable<int> OwnModes => AllModes.Where(mode => IdMode(mode) == mode);

    public bool SkipsDiagonal => Symmetry == Symmetry.Directed && !Loops;

    private Mode[]? TupleModes { get; init; }

    private double? PossibleCells { get; init; }

    private double BeyondThree => TupleModes?[3..].Aggregate(1.0, (product, mode) => product * mode.Size) ?? 1;

    /// <summary>A shape of tuples. Its symmetry is that of the first two modes, and a time is the last.</summary>
    public static Shape OfTuples(Symmetry symmetry, int[] sizes, int[] idModes, bool hasTimes, bool loops) =>
        new(symmetry, sizes[0], sizes[1], sizes[2], loops)
        {
            TupleModes =
            [
                .. sizes.Select((size, mode) => new Mode(size, idModes[mode], hasTimes && mode == sizes.Length - 1)),
            ],
        };

    /// <summary>The cells that one index of a mode is in. Swappable modes count a cell at each of its ends.</summary>
    public double CellsOfAnId(int mode) => Cells * (mode < SymmetricModes ? SymmetricModes : 1) / Size(mode);

    /// <summary>The mode of a place in an edge. All members of a hyperedge are of the first.</summary>
    public int ModeAt(int place) => Symmetry == Symmetry.Hypergraph ? 0 : place;

    /// <summary>The first mode that has the ids of a place in an edge.</summary>
    public int IdModeAt(int place) => IdMode(ModeAt(place));

    /// <summary>Puts an edge's indices in the order under which it is stored.</summary>
    public void Canonicalize(Span<int> edge) =>
        edge[..(Symmetry == Symmetry.Hypergraph ? edge.Length : SymmetricModes)].Sort();

    /// <summary>A copy of an edge in the order under which it is stored.</summary>
    public int[] Canonical(ReadOnlySpan<int> edge)
    {
        int[] stored = [.. edge];
        Canonicalize(stored);
        return stored;
    }

    /// <summary>Whether an edge, in any order, repeats a known node where that makes no cell, or joins types that it cannot.</summary>
    public bool IsImpossible(ReadOnlySpan<int> edge)
    {
        if (Types?.Allows(new(edge[0], edge[1], edge.Length > 2 ? edge[2] : 0)) == false)
            return true;
        int distinct =
            Symmetry == Symmetry.Hypergraph ? edge.Length
            : HasLoops ? 1
            : 2;
        for (int place = 1; place < distinct; place++)
        {
            if (edge[place] >= 0 && edge[..place].Contains(edge[place]))
                return true;
        }

        return false;
    }

    public int Size(int mode) =>
        TupleModes?[mode].Size
        ?? mode switch
        {
            0 => Rows,
            1 => Columns,
            _ => Slices,
        };

    /// <summary>The first mode that has the same ids as <paramref name="mode"/>.</summary>
    public int IdMode(int mode) =>
        TupleModes?[mode].IdMode
        ?? (Symmetry == Symmetry.Hypergraph || (mode == 1 && Symmetry != Symmetry.General) ? 0 : mode);

    /// <summary>Whether a mode holds the relations between the nodes of tuples.</summary>
    public bool IsRelation(int mode) =>
        IsTuple && Symmetry != Symmetry.General && IdMode(mode) > 0 && !Modes[mode].IsTime;

    /// <summary>The same shape with size(mode) indices in each mode, and no types.</summary>
    public Shape Resized(Func<int, int> size) =>
        this with
        {
            Types = null,
            Rows = size(0),
            Columns = size(1),
            Slices = size(2),
            TupleModes = TupleModes?.Select((mode, at) => mode with { Size = size(at) }).ToArray(),
        };

    /// <summary>The one order under which a cell is stored: swappable indices ascend.</summary>
    public Cell Canonical(Cell cell)
    {
        var (i, j, k) = cell;
        if (SymmetricModes >= 2 && i > j)
            (i, j) = (j, i);
        if (SymmetricModes == 3 && j > k)
            (i, j, k) = i > k ? (k, i, j) : (i, k, j);
        return new Cell(i, j, k);
    }

    /// <summary>The cells that each slice sees. A triple of a hypergraph lies in the slice of each of its three nodes.</summary>
    public CellSet BySlice(CellSet cells)
    {
        if (Symmetry != Symmetry.Hypergraph)
            return cells;
        const int MostTriples = 700_000_000;
        if (cells.Count > MostTriples)
            throw new ArgumentException(
                FormattableString.Invariant(
                    $"A hypergraph can have at most {MostTriples:N0} triples, and this one has {cells.Count:N0}."
                )
            );
        Cell[] turns =
        [
            .. cells.SelectMany(cell => (Cell[])[cell, new(cell.I, cell.K, cell.J), new(cell.J, cell.K, cell.I)]),
        ];
        return CellSet.Sort(turns, Slices, [.. cells.Values?.SelectMany(value => Enumerable.Repeat(value, 3)) ?? []]);
    }

    /// <summary>Whether this is a distinct cell, in its canonical order.</summary>
    public bool Contains(Cell cell) =>
        cell.J >= FirstColumn(cell.I)
        && cell.J < EndColumn(cell.K)
        && !(SkipsDiagonal && cell.I == cell.J)
        && Types?.Allows(cell) != false;

    public int FirstColumn(int row) =>
        SymmetricModes == 1 ? 0
        : Loops ? row
        : row + 1;

    public int EndColumn(int slice) => Symmetry == Symmetry.Hypergraph ? slice : Columns;

    /// <summary>A distinct cell, each with the same chance. The shape must have one.</summary>
    public Cell Draw(Random random)
    {
        while (true)
        {
            var cell = new Cell(random.Next(Rows), random.Next(Columns), random.Next(Slices));
            if (Contains(cell))
                return cell;
        }
    }

    /// <summary>Every distinct cell, in storage order.</summary>
    public IEnumerable<Cell> All()
    {
        for (int k = 0; k < Slices; k++)
        {
            for (int i = 0; i < Rows; i++)
            {
                for (int j = FirstColumn(i); j < EndColumn(k); j++)
                {
                    if ((i != j || !SkipsDiagonal) && Types?.Allows(new(i, j, k)) != false)
                        yield return new Cell(i, j, k);
                }
            }
        }
    }
}
