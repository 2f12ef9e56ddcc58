namespace HlsmMlNet.Networks;

/// <summary>
/// A network by index. Beside its edges it lists either the unobserved cells, and then every other cell is a
/// non-edge, or the non-edges, and then every other cell is unobserved.
/// </summary>
internal sealed class Network
{
    private double[][]? degrees,
        totals;
    private Network? ofNonEdges;

    private Network(Shape shape, CellSet edges, CellSet unobserved, CellSet? nonEdges) =>
        (Shape, Edges, Unobserved, NonEdges) = (shape, edges, unobserved, nonEdges);

    public Shape Shape { get; }

    public CellSet Edges { get; }

    /// <summary>Empty when <see cref="NonEdges"/> are listed.</summary>
    public CellSet Unobserved { get; }

    public CellSet? NonEdges { get; }

    /// <summary>The whole hyperedges that the edges came from, if any is not a triple. Networks made from this one have none.</summary>
    public Hyperedges? Hyperedges { get; private init; }

    /// <summary>A part of each cell's score that a fit takes as given, such as that of covariates. Of the networks made from this one, <see cref="Hide"/> keeps it.</summary>
    public CellSet? FixedScores { get; private init; }

    public double ObservedCells =>
        NonEdges is null ? Shape.Cells - Unobserved.Count : (double)Edges.Count + NonEdges.Count;

    /// <summary>The share of observed cells that are edges, kept away from 0 and 1.</summary>
    public double Density => (Edges.Count + 0.5) / (ObservedCells + 1);

    public static Network Complete(Shape shape, CellSet edges, CellSet? unobserved = null) =>
        new(shape, edges, unobserved ?? CellSet.Empty(shape.Slices), null);

    public static Network Listed(Shape shape, CellSet edges, CellSet nonEdges)
    {
        // A cell costs far less in a tile than in a list, so a mostly listed network is stored by what is missing.
        if (shape.Cells > 3.0 * (edges.Count + (double)nonEdges.Count))
            return OnlyListed(shape, edges, nonEdges);
        return Complete(
            shape,
            edges,
            CellSet.Of(shape.All().Where(cell => !edges.Contains(cell) && !nonEdges.Contains(cell)), shape.Slices)
        );
    }

    /// <summary>The same as <see cref="Listed"/>, always stored as its two lists.</summary>
    public static Network OnlyListed(Shape shape, CellSet edges, CellSet nonEdges) =>
        new(shape, edges, CellSet.Empty(shape.Slices), nonEdges);

    public Network With(Hyperedges hyperedges) => new(Shape, Edges, Unobserved, NonEdges) { Hyperedges = hyperedges };

    /// <summary>The same cells with other values.</summary>
    public Network With(float[]? values) =>
        new(Shape, Edges.With(values), Unobserved, NonEdges) { Hyperedges = Hyperedges };

    public Network WithFixedScores(CellSet? scores) => new(Shape, Edges, Unobserved, NonEdges) { FixedScores = scores };

    /// <summary>The edges and the non-edges.</summary>
    public CellSet Observed() =>
        NonEdges?.Union(Edges.With(null))
        ?? CellSet.Of(Shape.All().Where(cell => !Unobserved.Contains(cell)), Shape.Slices);

    public bool IsNonEdge(Cell cell) =>
        NonEdges?.Contains(cell) ?? (!Edges.Contains(cell) && !Unobserved.Contains(cell));

    /// <summary>This network with more cells unobserved.</summary>
    public Network Hide(CellSet cells) =>
        new(
            Shape,
            Edges.Except(cells),
            NonEdges is null ? Unobserved.Union(cells) : Unobserved,
            NonEdges?.Except(cells)
        )
        {
            FixedScores = FixedScores,
        };

    /// <summary>This network with only those of its listed cells that pass a test.</summary>
    public Network Where(Func<Cell, bool> keep) =>
        new(Shape, Edges.Where(keep), Unobserved.Where(keep), NonEdges?.Where(keep));

    /// <summary>The network among some indices of each mode, which must ascend.</summary>
    public Network Among(int[][] kept, NodeTypes? types = null)
    {
        Shape shape = Shape.Resized(mode => kept[mode].Length) with { Types = types };
        int[][] renamed =
        [
            .. kept.Select(
                (indices, mode) =>
                    Enumerable.Range(0, Shape.Size(mode)).Select(index => indices.BinarySearch(index)).ToArray()
            ),
        ];
        CellSet Restrict(CellSet cells) => cells.Renamed(renamed, shape.Slices);
        return new Network(shape, Restrict(Edges), Restrict(Unobserved), NonEdges is null ? null : Restrict(NonEdges));
    }

    /// <summary>The edges at each index of a mode. Swappable modes count an edge at each of its ends.</summary>
    public double[] Degrees(int mode) => (degrees ??= Tally(Edges))[mode];

    /// <summary>The sum of the values at each index of a mode, counted like <see cref="Degrees"/>.</summary>
    public double[] Totals(int mode) =>
        Edges.Values is null ? Degrees(mode) : (totals ??= Tally(Edges, Edges.Values))[mode];

    /// <summary>Whether an id has an edge in any of its roles.</summary>
    public bool HasEdge(int mode, int index) =>
        Degrees(mode)[index] > 0 || (Shape.Symmetry == Symmetry.Directed && mode < 2 && Degrees(1 - mode)[index] > 0);

    /// <summary>Whether an id is in one of the listed non-edges, in any of its roles.</summary>
    public bool HasListedNonEdge(int mode, int index) =>
        NonEdges is not null && (ofNonEdges ??= Complete(Shape, NonEdges)).HasEdge(mode, index);

    /// <summary>The observed cells at each index of a mode, counted like <see cref="Degrees"/>.</summary>
    public double[] Exposures(int mode)
    {
        if (NonEdges is not null)
            return [.. Tally(NonEdges)[mode].Zip(Degrees(mode), (nonEdges, edges) => nonEdges + edges)];
        if (Shape.Types is { } types && mode < 2)
        {
            double[] partners = types.Partners(mode, Shape.Loops);
            return [.. Tally(Unobserved)[mode].Select((hidden, node) => partners[types[node]] - hidden)];
        }

        double all = Shape.CellsOfAnId(mode);
        return
        [
            .. Tally(Unobserved)[mode]
                .Select((hidden, index) => (Shape.Types?.CellsIn(index, Shape.Loops) / Shape.Orders ?? all) - hidden),
        ];
    }

    [System.Runtime.CompilerServices.MethodImpl(
        System.Runtime.CompilerServices.MethodImplOptions.AggressiveOptimization
    )]
    private double[][] Tally(CellSet cells, float[]? values = null)
    {
        double[] rows = new double[Shape.Rows];
        double[] columns = Shape.SymmetricModes >= 2 ? rows : new double[Shape.Columns];
        double[] slices = Shape.SymmetricModes == 3 ? rows : new double[Shape.Slices];
        for (int k = 0; k < Shape.Slices; k++)
        {
            for (int at = cells.SliceStarts[k]; at < cells.SliceStarts[k + 1]; at++)
            {
                float value = values?[at] ?? 1;
                rows[cells.Rows[at]] += value;
                columns[cells.Columns[at]] += value;
                slices[k] += value;
            }
        }

        return [rows, columns, slices];
    }
}
