using System.Runtime.CompilerServices;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Evidence;

/// <summary>
/// What the known edges say of a cell: a count for each <see cref="Clue"/>, as if the cell itself were not among them.
/// Counting allocates nothing, and is safe from any thread.
/// </summary>
internal sealed class Neighborhood
{
    private static readonly (Clue Source, Clue Target)[] Ends =
    [
        (Clue.SourceNeighbors, Clue.TargetNeighbors),
        (Clue.SourceSent, Clue.TargetReceived),
        (Clue.SourceAdjacent, Clue.TargetAdjacent),
        (Clue.SourceRecent, Clue.TargetRecent),
        (Clue.SourceLasting, Clue.TargetLasting),
    ];

    private readonly Shape shape;
    private readonly Ties ties;
    private readonly Likeness? likeness;
    private readonly int? horizon;
    private readonly int dummy;

    /// <summary>The neighbourhood of some edges. <paramref name="attributes"/> are the nodes', if they have any.</summary>
    public Neighborhood(Vocabulary vocabulary, CellSet edges, Matrix? attributes)
    {
        (shape, dummy, ties) = (vocabulary.Shape, vocabulary.Dummy, new Ties(vocabulary.Shape, edges));
        horizon = vocabulary.Times is null ? null : edges[edges.Count - 1].K + 1;
        Used = Clues.Of(vocabulary, attributes is not null);
        Paths = new PathCounter(ties, horizon, Used.Contains(Clue.BestTieRate) && Rules.Suit(ties));
        likeness = Used.Contains(Clue.Likeness) ? new Likeness(ties.Union, attributes.GetValueOrDefault()) : null;
    }

    /// <summary>The clues that this kind of network has.</summary>
    public Clue[] Used { get; }

    public PathCounter Paths { get; }

    /// <summary>Whether a layer is a time after that of the last known edge.</summary>
    public bool IsAhead(int layer) => Paths.IsAhead(Layer(layer));

    /// <summary>The layer of an index. All times ahead are seen from the first of them.</summary>
    public int Layer(int index) =>
        horizon is { } first && (index == Vocabulary.Future || index > first) ? first : index;

    /// <summary>
    /// Writes all <see cref="Clues.Count"/> counts of a cell of known ids, whose time may be in the future. Says whether the
    /// source of the counts is the cell's target.
    /// </summary>
    public bool Count(Cell cell, Span<float> counts)
    {
        if (shape.Symmetry == Symmetry.Hypergraph)
        {
            CountTriple(cell, counts);
            return false;
        }

        Paths.Between(cell.I, ties.Node(1, cell.J), Layer(cell.K), counts);
        return CountBesidePaths(cell, counts);
    }

    /// <summary>Writes the counts that come after the paths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool CountBesidePaths(Cell cell, Span<float> counts)
    {
        var (source, target, layer) = (cell.I, ties.Node(1, cell.J), Layer(cell.K));
        counts[Clues.Paths..].Clear();
        counts[(int)Clue.SelfLoop] = source == target ? 1 : 0;
        ReadOnlySpan<int> between = ties.Between(source, target);
        int own = CountTies(between, layer, counts),
            linked = between.IsEmpty ? 0 : 1;

        counts[(int)Clue.SourceNeighbors] = ties.Union.Degree(source) - linked;
        counts[(int)Clue.TargetNeighbors] = ties.Union.Degree(target) - linked;
        if (!Paths.IsAhead(layer))
            CountInLayer(source, target, layer, own, counts);
        if (horizon is not null)
            CountHistories(source, target, between, layer, counts);
        if (likeness is not null)
            (counts[(int)Clue.Likeness], counts[(int)Clue.CircleLikeness]) = (
                likeness.Own(source, target),
                likeness.OfCircles(source, target)
            );
        return shape.Symmetry == Symmetry.Undirected && PutQuieterFirst(counts);
    }

    /// <summary>Makes the quieter node the source of the counts, so that the order of a cell does not matter. Says whether that took a swap.</summary>
    private static bool PutQuieterFirst(Span<float> counts)
    {
        float gap = 0;
        foreach (var (source, target) in Ends)
            gap = gap != 0 ? gap : counts[(int)source] - counts[(int)target];
        foreach (var (source, target) in gap > 0 ? Ends : [])
            (counts[(int)source], counts[(int)target]) = (counts[(int)target], counts[(int)source]);
        return gap > 0;
    }

    /// <summary>Counts the pair's own ties, and returns 1 if the cell is one of them.</summary>
    private int CountTies(ReadOnlySpan<int> kinds, int layer, Span<float> counts)
    {
        int own = 0;
        foreach (int kind in kinds)
        {
            bool isHere = Ties.LayerOf(kind) == layer,
                isForward = kind == ties.Kind(Ties.LayerOf(kind), 0);
            if (isHere && isForward)
            {
                own = 1;
                continue;
            }

            counts[
                (int)(
                    isHere ? Clue.Reverse
                    : isForward ? Clue.OtherLayers
                    : Clue.ReverseInOtherLayers
                )
            ]++;
            ref float best = ref counts[(int)Clue.BestTieRate];
            best = Math.Max(best, Paths.Rules?.Rate(layer, kind, Rules.NoStep) ?? 0);
        }

        return own;
    }

    private void CountInLayer(int source, int target, int layer, int own, Span<float> counts)
    {
        var (outgoing, incoming) = (ties.Kind(layer, 0), ties.Kind(layer, 1));
        counts[(int)Clue.LayerEdges] = ties.Edges.CountIn(layer) - own;
        counts[(int)Clue.SourceSent] = ties.Of(source, outgoing).Length - own;
        counts[(int)Clue.TargetReceived] = ties.Of(target, incoming).Length - own;
        if (shape.Symmetry != Symmetry.Directed)
            return;
        counts[(int)Clue.SourceReceived] = ties.Of(source, incoming).Length;
        counts[(int)Clue.TargetSent] = ties.Of(target, outgoing).Length;
    }

    private void CountHistories(int source, int target, ReadOnlySpan<int> between, int time, Span<float> counts)
    {
        var (outgoing, incoming) = (ties.Kind(time, 0), ties.Kind(time, 1));
        History.Around(outgoing, between).CopyTo(counts[(int)Clue.PairAdjacent..]);
        History.Around(incoming, between).CopyTo(counts[(int)Clue.ReverseAdjacent..]);
        History.Around(outgoing, ties.Of(source)).CopyTo(counts[(int)Clue.SourceAdjacent..]);
        History.Around(incoming, ties.Of(target)).CopyTo(counts[(int)Clue.TargetAdjacent..]);
    }

    /// <summary>Each node of a triple in turn is the layer of the other two.</summary>
    private void CountTriple(Cell cell, Span<float> counts)
    {
        counts.Clear();
        int own = ties.Between(cell.I, cell.J).BinarySearch(ties.Kind(cell.K, 0)) >= 0 ? 1 : 0;
        for (int turn = 0; turn < 3; turn++)
        {
            var (first, second, third) = (cell[turn], cell[(turn + 1) % 3], cell[(turn + 2) % 3]);
            counts[(int)Clue.FewestTogether + turn] = ties.Between(first, second).Length - own;
            counts[(int)Clue.FewestTriples + turn] = ties.Edges.CountIn(third) - own;
            for (var shared = new Overlap(ties.Union[first], ties.Union[second]); shared.MoveNext();)
            {
                if (shared.Value != third && shared.Value != dummy)
                    counts[(int)Clue.FewestShared + turn] += shared.Weight / ties.Union.Degree(shared.Value);
            }

            for (
                var shared = new Overlap(ties.Of(first, ties.Kind(third, 0)), ties.Of(second, ties.Kind(third, 0)));
                shared.MoveNext();

            )
                counts[(int)Clue.Completions] += shared.Weight;
            counts[(int)Clue.Likeness] += (likeness?.Own(first, second) ?? 0) / 3;
        }

        foreach (Clue fewest in (ReadOnlySpan<Clue>)[Clue.FewestTogether, Clue.FewestShared, Clue.FewestTriples])
            counts.Slice((int)fewest, 3).Sort();
    }
}
