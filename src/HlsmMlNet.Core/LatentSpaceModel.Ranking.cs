using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Prediction;

namespace HlsmMlNet;

// Top-k queries and ranking metrics.
public sealed partial class LatentSpaceModel
{
    private const string OneColumn = $"To rank one column, given the others, use {nameof(Complete)}";

    /// <summary>Whether the model remembers the edges that it was fitted to.</summary>
    public bool HasEdges { get; }

    /// <summary>
    /// The likeliest targets for a source in a layer, best first, by default without the known edges and the cells labelled false. In a hypergraph,
    /// <paramref name="layer"/> is a second node, or empty for the source's likeliest pairs. With two ids it is empty.
    /// </summary>
    /// <exception cref="KeyNotFoundException">The source or the layer is unknown. A future time is not.</exception>
    public IReadOnlyList<ScoredLink> TopTargets(
        string source,
        string layer,
        int count = 10,
        bool includeKnown = false
    ) => TopEnds(source, layer, 1, count, includeKnown);

    /// <summary>The likeliest new targets for a source, in a network of two ids: for a user, the items to recommend.</summary>
    /// <exception cref="KeyNotFoundException">The source is unknown.</exception>
    public IReadOnlyList<ScoredLink> TopTargets(string source, int count) => TopTargets(source, NoLayer(), count);

    /// <summary>The likeliest new sources for a target, in a network of two ids.</summary>
    /// <exception cref="KeyNotFoundException">The target is unknown.</exception>
    public IReadOnlyList<ScoredLink> TopSources(string target, int count) => TopSources(target, NoLayer(), count);

    /// <summary>The likeliest sources for a target in a layer, like <see cref="TopTargets(string, string, int, bool)"/>.</summary>
    public IReadOnlyList<ScoredLink> TopSources(
        string target,
        string layer,
        int count = 10,
        bool includeKnown = false
    ) => TopEnds(target, layer, 0, count, includeKnown);

    /// <summary>
    /// The likeliest cells that are not known edges, best first. This scores every cell, so on a large network give
    /// <paramref name="amongBusiest"/>: only that many nodes, those with the most edges, are then considered.
    /// </summary>
    public IReadOnlyList<ScoredLink> TopLinks(int count = 10, bool includeKnown = false, int? amongBusiest = null) =>
        TopLinks(count, includeKnown, amongBusiest, CancellationToken.None);

    /// <inheritdoc cref="TopLinks(int, bool, int?)"/>
    public IReadOnlyList<ScoredLink> TopLinks(
        int count,
        bool includeKnown,
        int? amongBusiest,
        CancellationToken cancellationToken
    )
    {
        OptionChecks.Within("The count", count, 1);
        OptionChecks.Within("The number of busiest nodes", amongBusiest, 1);
        RequireThreeWay("A ranking of all cells", OneColumn);
        return Ranker.Best(
            count,
            Candidates(includeKnown),
            Busiest(0, amongBusiest),
            Busiest(1, amongBusiest),
            cancellationToken
        );
    }

    /// <summary>The number of known edges at each of a mode's <see cref="Ids"/>. A directed network's nodes count their outgoing ones, and those of ordered tuples all.</summary>
    public IReadOnlyList<int> EdgeCounts(NetworkMode mode = NetworkMode.Nodes) =>
        [.. Degrees(Has(mode) ? Existing(mode) : 2).Take(Ids(mode).Count).Select(degree => (int)degree)];

    /// <summary>Whether a cell is among the edges that the model was fitted to. Its score then says nothing of how well the model predicts.</summary>
    public bool HasEdge(Edge cell) =>
        Vocabulary.Shape.IsTuple
            ? HasRow(cell.Source, cell.Target, cell.Layer)
            : Vocabulary.Shape.Canonical(Vocabulary.Find(cell)) is { I: >= 0, J: >= 0, K: >= 0 } found
                && RequireEdges().Contains(found);

    /// <summary>A baseline over the same ids, which knows only how many edges each has, or with values its offset. Whatever this model gains on it is structure.</summary>
    public LatentSpaceModel DegreesAlone() => new(DegreeModel.Of(Fit, RequireEdges()), KnownEdges);

    /// <summary>The ids whose positions are most like that of <paramref name="id"/>, best first.</summary>
    /// <exception cref="KeyNotFoundException">The id is unknown.</exception>
    public IReadOnlyList<Neighbor> Similar(string id, int count = 10, NetworkMode mode = NetworkMode.Nodes)
    {
        OptionChecks.Within("The count", count, 1);
        int own = Vocabulary.Require(Existing(mode), id);
        Matrix points = directions[Existing(mode)].Value;
        var best = new TopK<int>(count);
        for (int other = 0; other < points.Rows; other++)
        {
            if (
                Math.Clamp((float)Vectors.Dot(points[own], points[other]), -1, 1) is var cosine
                && cosine >= best.Threshold
                && other != own
            )
                best.Offer(other, cosine);
        }

        return [.. best.BestFirst().Select(entry => new Neighbor(Vocabulary[Existing(mode)][entry.Item], entry.Score))];
    }

    /// <summary>
    /// Filtered ranks of held-out edges, in both directions. The test edges, the model's own and <paramref name="otherKnown"/>
    /// do not count as negatives. An unknown id takes part as the average member of its mode. An edge that is repeated is ranked once.
    /// A model that did not keep its edges needs them among <paramref name="otherKnown"/>, and warns without that.
    /// </summary>
    public LinkRankingMetrics EvaluateRanking(IEnumerable<Edge> test, IEnumerable<Edge>? otherKnown = null) =>
        EvaluateRanking(test, otherKnown, CancellationToken.None);

    /// <inheritdoc cref="EvaluateRanking(IEnumerable{Edge}, IEnumerable{Edge})"/>
    public LinkRankingMetrics EvaluateRanking(
        IEnumerable<Edge> test,
        IEnumerable<Edge>? otherKnown,
        CancellationToken cancellationToken
    )
    {
        RequireThreeWay("A ranking of edges of three ids", $"Use {nameof(EvaluateCompletion)}");
        var filter = new RankingFilter(Vocabulary, KnownEdges);
        (Edge Edge, (Cell Cell, bool IsFirst) Added)[] rows = [.. test.Select(edge => (edge, filter.Add(edge)))],
            distinct = Array.FindAll(rows, row => row.Added.IsFirst);
        OptionChecks.Within("The number of test edges", rows.Length, 1);
        foreach (Edge edge in otherKnown ?? [])
            filter.Add(edge);

        Edge[] edges = Array.ConvertAll(distinct, row => row.Edge);
        LinkRankingMetrics metrics = parts.Value.FilteredRanking.Evaluate(
            Array.ConvertAll(edges, Vocabulary.Find),
            Array.ConvertAll(distinct, row => row.Added.Cell),
            filter,
            cancellationToken
        );
        return metrics with
        {
            Edges = edges,
            RepeatedRows = rows.Length - edges.Length,
            Warnings = FilterWarnings(otherKnown is not null),
        };
    }

    private string[] FilterWarnings(bool hasOthers) =>
        HasEdges || hasOthers
            ? []
            :
            [
                "The model did not keep its edges, so they are not filtered out and the ranks are too high. Pass them as otherKnown.",
            ];

    private IReadOnlyList<ScoredLink> TopEnds(string node, string layer, int mode, int count, bool includeKnown)
    {
        RequireThreeWay("A ranking by a node and a layer", OneColumn);
        OptionChecks.Within("The count", count, 1);
        int slice =
            layer == "" && Vocabulary.Dummy >= 0 ? Vocabulary.Dummy
            : Vocabulary.Find(2, layer) == Vocabulary.Future ? Vocabulary.Future
            : Vocabulary.Require(2, layer);
        Cell query = new Cell(0, 0, slice).With(1 - mode, Vocabulary.Require(1 - mode, node));
        return
        [
            .. Ranker
                .Complete(query, mode, count, Candidates(includeKnown))
                .Select(link => link with { Layer = layer }),
        ];
    }

    /// <summary>The ascending indices of a mode's busiest ids, or of all.</summary>
    private int[] Busiest(int mode, int? count)
    {
        IEnumerable<int> all = Enumerable.Range(0, Vocabulary.Shape.Size(mode));
        if (count is not { } most || most >= Vocabulary[mode].Count)
            return [.. all];
        double[] degrees = Degrees(mode);
        return [.. all.OrderByDescending(index => degrees[index]).Take(most).Order()];
    }

    private double[] Degrees(int mode)
    {
        Shape shape = Vocabulary.Shape;
        return Fit.KnownLists?.Edges switch
        {
            null => Network.Complete(shape, RequireEdges()).Degrees(mode),
            var edges when Vocabulary.Kind == NetworkKind.Tuples => edges.Degrees(shape.Size(mode), place =>
                shape.IdMode(place) == shape.IdMode(mode)
            ),
            var edges => edges.Totals(shape, mode),
        };
    }

    /// <summary>Which cells a ranking may offer: by default those that no row has told the model about.</summary>
    private Func<Cell, bool> Candidates(bool includeKnown)
    {
        if (includeKnown)
            return _ => true;
        CellSet edges = RequireEdges();
        return cell => (cell.I | cell.J | cell.K) < 0 || !(edges.Contains(cell) || Fit.IsOtherwiseListed(cell));
    }

    private CellSet RequireEdges() =>
        KnownEdges
        ?? throw new InvalidOperationException(
            "The model was fitted without keeping its edges, so it can neither count them nor leave them out. Include the known edges."
        );
}
