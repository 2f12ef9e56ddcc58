using System.Runtime.CompilerServices;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Neighborhood;

/// <summary>
/// Computes a cell's features from the known edges: a count for each <see cref="NeighborhoodFeature"/>, as if the
/// cell itself were not among them. Counting allocates nothing, and is safe from any thread.
/// </summary>
internal sealed class NeighborhoodCounter
{
    private static readonly (NeighborhoodFeature Source, NeighborhoodFeature Target)[] Ends =
    [
        (NeighborhoodFeature.SourceNeighbors, NeighborhoodFeature.TargetNeighbors),
        (NeighborhoodFeature.SourceSent, NeighborhoodFeature.TargetReceived),
        (NeighborhoodFeature.SourceAdjacent, NeighborhoodFeature.TargetAdjacent),
        (NeighborhoodFeature.SourceRecent, NeighborhoodFeature.TargetRecent),
        (NeighborhoodFeature.SourceLasting, NeighborhoodFeature.TargetLasting),
    ];

    private readonly Shape shape;
    private readonly Ties ties;
    private readonly AttributeSimilarity? likeness;
    private readonly int? horizon;
    private readonly int dummy;

    /// <summary>The neighbourhood of some edges.</summary>
    /// <param name="vocabulary">Their ids.</param>
    /// <param name="edges">The edges.</param>
    /// <param name="attributes">The nodes', if they have any.</param>
    /// <param name="damping">The power of the damped paths, which are not counted without one.</param>
    public NeighborhoodCounter(Vocabulary vocabulary, CellSet edges, Matrix? attributes, double? damping = null)
    {
        (shape, dummy, ties) = (vocabulary.Shape, vocabulary.Dummy, new Ties(vocabulary.Shape, edges));
        horizon = vocabulary.Times is null ? null : edges[edges.Count - 1].K + 1;
        Used = NeighborhoodFeatures.Of(vocabulary, attributes is not null);
        Paths = new CommonNeighbors(
            ties,
            horizon,
            Used.Contains(NeighborhoodFeature.BestTieRate) && RuleConfidences.Suit(ties)
        );
        Damped = damping is { } power ? new(ties, power) : null;
        likeness = Used.Contains(NeighborhoodFeature.Likeness)
            ? new AttributeSimilarity(ties.Union, attributes.GetValueOrDefault())
            : null;
    }

    /// <summary>The features that this kind of network has.</summary>
    public NeighborhoodFeature[] Used { get; }

    public CommonNeighbors Paths { get; }

    public DampedPaths? Damped { get; }

    /// <summary>Writes the first <see cref="NeighborhoodFeatures.Paths"/> counts.</summary>
    public void CountPaths(Cell cell, Span<float> counts)
    {
        Paths.Between(cell.I, ties.Node(1, cell.J), Layer(cell.K), counts);
        counts[(int)NeighborhoodFeature.DampedPaths] = Damped?.Between(cell) ?? 0;
    }

    /// <summary>Whether a layer is a time after that of the last known edge.</summary>
    public bool IsAhead(int layer) => Paths.IsAhead(Layer(layer));

    /// <summary>The layer of an index. All times ahead are seen from the first of them.</summary>
    public int Layer(int index) =>
        horizon is { } first && (Vocabulary.IsFuture(index) || index > first) ? first : index;

    /// <summary>
    /// Writes all <see cref="NeighborhoodFeatures.Count"/> counts of a cell of known ids, whose time may be in the future. Says whether the
    /// source of the counts is the cell's target.
    /// </summary>
    public bool Count(Cell cell, Span<float> counts)
    {
        if (shape.Symmetry == Symmetry.Hypergraph)
        {
            CountTriple(cell, counts);
            return false;
        }

        CountPaths(cell, counts);
        return CountBesidePaths(cell, counts);
    }

    /// <summary>Writes the counts that come after the paths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool CountBesidePaths(Cell cell, Span<float> counts)
    {
        var (source, target, layer) = (cell.I, ties.Node(1, cell.J), Layer(cell.K));
        counts[NeighborhoodFeatures.Paths..].Clear();
        counts[(int)NeighborhoodFeature.SelfLoop] = source == target ? 1 : 0;
        ReadOnlySpan<int> between = ties.Between(source, target);
        int own = CountTies(between, layer, counts),
            linked = between.IsEmpty ? 0 : 1;

        counts[(int)NeighborhoodFeature.SourceNeighbors] = ties.Union.Degree(source) - linked;
        counts[(int)NeighborhoodFeature.TargetNeighbors] = ties.Union.Degree(target) - linked;
        if (!Paths.IsAhead(layer))
            CountInLayer(source, target, layer, own, counts);
        if (horizon is not null)
            CountHistories(source, target, between, layer, counts);
        if (likeness is not null)
            (counts[(int)NeighborhoodFeature.Likeness], counts[(int)NeighborhoodFeature.CircleLikeness]) = (
                likeness.Own(source, target),
                likeness.WithNeighbors(source, target)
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
                    isHere ? NeighborhoodFeature.Reverse
                    : isForward ? NeighborhoodFeature.OtherLayers
                    : NeighborhoodFeature.ReverseInOtherLayers
                )
            ]++;
            ref float best = ref counts[(int)NeighborhoodFeature.BestTieRate];
            best = Math.Max(best, Paths.Rules?.Rate(layer, kind, RuleConfidences.NoStep) ?? 0);
        }

        return own;
    }

    private void CountInLayer(int source, int target, int layer, int own, Span<float> counts)
    {
        var (outgoing, incoming) = (ties.Kind(layer, 0), ties.Kind(layer, 1));
        counts[(int)NeighborhoodFeature.LayerEdges] = ties.Edges.CountIn(layer) - own;
        counts[(int)NeighborhoodFeature.SourceSent] = ties.Of(source, outgoing).Length - own;
        counts[(int)NeighborhoodFeature.TargetReceived] = ties.Of(target, incoming).Length - own;
        if (shape.Symmetry != Symmetry.Directed)
            return;
        counts[(int)NeighborhoodFeature.SourceReceived] = ties.Of(source, incoming).Length;
        counts[(int)NeighborhoodFeature.TargetSent] = ties.Of(target, outgoing).Length;
    }

    private void CountHistories(int source, int target, ReadOnlySpan<int> between, int time, Span<float> counts)
    {
        var (outgoing, incoming) = (ties.Kind(time, 0), ties.Kind(time, 1));
        History.Around(outgoing, between).CopyTo(counts[(int)NeighborhoodFeature.PairAdjacent..]);
        History.Around(incoming, between).CopyTo(counts[(int)NeighborhoodFeature.ReverseAdjacent..]);
        History.Around(outgoing, ties.Of(source)).CopyTo(counts[(int)NeighborhoodFeature.SourceAdjacent..]);
        History.Around(incoming, ties.Of(target)).CopyTo(counts[(int)NeighborhoodFeature.TargetAdjacent..]);
    }

    /// <summary>Each node of a triple in turn is the layer of the other two.</summary>
    private void CountTriple(Cell cell, Span<float> counts)
    {
        counts.Clear();
        int own = ties.Between(cell.I, cell.J).BinarySearch(ties.Kind(cell.K, 0)) >= 0 ? 1 : 0;
        for (int turn = 0; turn < 3; turn++)
        {
            var (first, second, third) = (cell[turn], cell[(turn + 1) % 3], cell[(turn + 2) % 3]);
            counts[(int)NeighborhoodFeature.FewestTogether + turn] = ties.Between(first, second).Length - own;
            counts[(int)NeighborhoodFeature.FewestTriples + turn] = ties.Edges.CountIn(third) - own;
            for (var shared = new SortedIntersection(ties.Union[first], ties.Union[second]); shared.MoveNext();)
            {
                if (shared.Value != third && shared.Value != dummy)
                    counts[(int)NeighborhoodFeature.FewestShared + turn] +=
                        shared.Weight / ties.Union.Degree(shared.Value);
            }

            for (
                var shared = new SortedIntersection(
                    ties.Of(first, ties.Kind(third, 0)),
                    ties.Of(second, ties.Kind(third, 0))
                );
                shared.MoveNext();

            )
                counts[(int)NeighborhoodFeature.Completions] += shared.Weight;
            counts[(int)NeighborhoodFeature.Likeness] += (likeness?.Own(first, second) ?? 0) / 3;
        }

        foreach (
            NeighborhoodFeature fewest in (ReadOnlySpan<NeighborhoodFeature>)
                [
                    NeighborhoodFeature.FewestTogether,
                    NeighborhoodFeature.FewestShared,
                    NeighborhoodFeature.FewestTriples,
                ]
        )
            counts.Slice((int)fewest, 3).Sort();
    }
}
