using System.ComponentModel;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;
using static System.ComponentModel.EditorBrowsableState;

namespace HlsmMlNet;

// Older members, kept for compatibility. The methods in the other files replace them, and IntelliSense hides them.
public sealed partial class LatentSpaceModel
{
    /// <inheritdoc cref="ModelDetails.Link"/>
    [EditorBrowsable(Never)]
    public LinkFunction Link => Details.Link;

    /// <inheritdoc cref="ModelDetails.LinkScale"/>
    [EditorBrowsable(Never)]
    public double LinkScale => Details.LinkScale;

    /// <inheritdoc cref="ModelDetails.Terms"/>
    [EditorBrowsable(Never)]
    public ScoreTerms Terms => Details.Terms;

    /// <inheritdoc cref="ModelDetails.TimeBin"/>
    [EditorBrowsable(Never)]
    public TimeBin TimeBin => Details.TimeBin;

    /// <inheritdoc cref="ModelDetails.HasEdges"/>
    [EditorBrowsable(Never)]
    public bool HasEdges => KeepsEdges;

    /// <inheritdoc cref="ModelDetails.ValueRange"/>
    [EditorBrowsable(Never)]
    public (float Least, float Greatest) ValueRange => Details.ValueRange;

    /// <summary>Whether the model supports <see cref="ModelFeature.Confidence"/>.</summary>
    [EditorBrowsable(Never)]
    public bool HasConfidence => Supports(ModelFeature.Confidence);

    /// <inheritdoc cref="ModelDetails.IndexOf"/>
    [EditorBrowsable(Never)]
    public int IndexOf(NetworkMode mode, string id) => Details.IndexOf(mode, id);

    /// <inheritdoc cref="ModelDetails.EdgeCounts"/>
    [EditorBrowsable(Never)]
    public IReadOnlyList<int> EdgeCounts(NetworkMode mode = NetworkMode.Nodes) => Details.EdgeCounts(mode);

    /// <inheritdoc cref="ModelDetails.Totals"/>
    [EditorBrowsable(Never)]
    public IReadOnlyList<double> Totals(NetworkMode mode = NetworkMode.Nodes) => Details.Totals(mode);

    /// <inheritdoc cref="ModelDetails.DegreesAlone"/>
    [EditorBrowsable(Never)]
    public LatentSpaceModel DegreesAlone() => Details.DegreesAlone();

    /// <inheritdoc cref="ModelDetails.ObservedCells"/>
    [EditorBrowsable(Never)]
    public IReadOnlyList<ObservedCell> ObservedCells(int count) => Details.ObservedCells(count);

    /// <inheritdoc cref="ModelDetails.Core"/>
    [EditorBrowsable(Never)]
    public float[,,] Core() => Details.Core();

    /// <inheritdoc cref="ModelDetails.LocalSpace"/>
    [EditorBrowsable(Never)]
    public LocalSpace LocalSpace(IEnumerable<string> layers, int? rank = null) => Details.LocalSpace(layers, rank);

    /// <inheritdoc cref="ModelDetails.CommunityMap"/>
    [EditorBrowsable(Never)]
    public LatentPositions CommunityMap(NetworkMode mode = NetworkMode.Nodes) => Details.CommunityMap(mode);

    /// <inheritdoc cref="ModelDetails.ScreenChanges"/>
    [EditorBrowsable(Never)]
    public IReadOnlyList<ChangePoint> ChangePoints(double threshold) => Details.ScreenChanges(threshold);

    /// <summary>The same as <see cref="ModelDetails.QueryVector"/>.</summary>
    [EditorBrowsable(Never)]
    public float[] QueryVector(string user, string? context = null) =>
        Details.QueryVector(user, string.IsNullOrEmpty(context) ? [] : [context]);

    /// <summary>The same as <see cref="ModelDetails.QueryVectorFor"/>.</summary>
    [EditorBrowsable(Never)]
    public float[] QueryVectorFor(IEnumerable<string> items, string? context = null) =>
        Details.QueryVectorFor(items, string.IsNullOrEmpty(context) ? [] : [context]);

    /// <inheritdoc cref="ModelDetails.ItemVector"/>
    [EditorBrowsable(Never)]
    public float[] ItemVector(string item) => Details.ItemVector(item);

    /// <summary>The score of three ids.</summary>
    [EditorBrowsable(Never)]
    public float Score(string source, string target, string layer) =>
        IsHypergraph || Vocabulary.Columns > 3
            ? Score([source, target, layer])
            : Predictor.Output(
                Predictor.Score([Vocabulary.Find(0, source), Vocabulary.Find(1, target), Vocabulary.Find(2, layer)])
            );

    /// <summary>The score of two ids.</summary>
    [EditorBrowsable(Never)]
    public float Score(string source, string target) => Score(source, target, IsHypergraph ? "" : NoLayer());

    /// <summary>The score of a hyperedge.</summary>
    [EditorBrowsable(Never)]
    public float ScoreHyperedge(params IEnumerable<string> nodes) =>
        Score(Members(nodes, "Hyperedge scores need a hypergraph"));

    /// <summary>The same as <see cref="HasRow"/>, for two or three ids.</summary>
    [EditorBrowsable(Never)]
    public bool HasEdge(Edge cell) => Vocabulary.Find(RowOf(cell)) is var row && row.Min() >= 0 && Known.HasEdge(row);

    /// <summary>The confidence interval of two or three ids.</summary>
    [EditorBrowsable(Never)]
    public (float Lower, float Upper) Confidence(Edge cell, double level = 0.9) =>
        RequirePosterior().Interval(Vocabulary.Find(RowOf(cell)), Reach(level));

    /// <summary>The parts of the score of two or three ids.</summary>
    [EditorBrowsable(Never)]
    public IReadOnlyList<ScorePart> Explain(Edge cell) =>
        new Explainer(Vocabulary, Predictor).Explain(
            RowOf(cell),
            namesRoles: IsOfCells || (IsHypergraph && !Summary.Neighborhood)
        );

    /// <summary>The same as <see cref="Explain(IReadOnlyList{string})"/>.</summary>
    [EditorBrowsable(Never)]
    public IReadOnlyList<ScorePart> ExplainRow(params IReadOnlyList<string> ids) => Explain(ids);

    /// <summary>The nodes most likely to complete a hyperedge, as in <see cref="Complete"/>.</summary>
    [EditorBrowsable(Never)]
    public IReadOnlyList<ScoredId> CompleteHyperedge(
        IEnumerable<string> members,
        int count = 10,
        bool includeKnown = false
    ) => Complete([null, .. Members(members, "Completing a hyperedge needs a hypergraph")], count, includeKnown);

    /// <summary>The likeliest targets for a source in a layer, as in <see cref="Complete"/>. With two ids, or for the pairs of a hypergraph, the layer is empty.</summary>
    [EditorBrowsable(Never)]
    public IReadOnlyList<ScoredLink> TopTargets(
        string source,
        string layer,
        int count = 10,
        bool includeKnown = false
    ) => TopEnds(source, null, layer, count, includeKnown);

    /// <summary>The likeliest new targets for a source, in a network of two ids.</summary>
    [EditorBrowsable(Never)]
    public IReadOnlyList<ScoredLink> TopTargets(string source, int count) => TopTargets(source, NoLayer(), count);

    /// <summary>The likeliest sources for a target in a layer, as in <see cref="Complete"/>.</summary>
    [EditorBrowsable(Never)]
    public IReadOnlyList<ScoredLink> TopSources(
        string target,
        string layer,
        int count = 10,
        bool includeKnown = false
    ) => TopEnds(null, target, layer, count, includeKnown);

    /// <summary>The likeliest new sources for a target, in a network of two ids.</summary>
    [EditorBrowsable(Never)]
    public IReadOnlyList<ScoredLink> TopSources(string target, int count) => TopSources(target, NoLayer(), count);

    /// <summary>As <see cref="EvaluateCompletion"/>, with the rank of each edge's target and then that of its source.</summary>
    [EditorBrowsable(Never)]
    public LinkRankingMetrics EvaluateRanking(IEnumerable<Edge> test, IEnumerable<Edge>? otherKnown = null) =>
        EvaluateRanking(test, otherKnown, CancellationToken.None);

    /// <inheritdoc cref="EvaluateRanking(IEnumerable{Edge}, IEnumerable{Edge})"/>
    [EditorBrowsable(Never)]
    public LinkRankingMetrics EvaluateRanking(
        IEnumerable<Edge> test,
        IEnumerable<Edge>? otherKnown,
        CancellationToken cancellationToken
    ) => WithEdges(Ranks([.. test.Select(RowOf)], otherKnown?.Select(RowOf), _ => [1, 0], cancellationToken));

    /// <summary>Top-k metrics of the recommendations for each known user who has a test row. Each row's layer or time is its context.</summary>
    [EditorBrowsable(Never)]
    public RecommendationMetrics EvaluateRecommendations(
        IEnumerable<Edge> test,
        int count = 20,
        RecommendOptions? options = null,
        CancellationToken cancellationToken = default
    ) => EvaluateLists([.. test.Select(RowOf)], count, options, cancellationToken);

    /// <summary>Recommends items to a visitor (a user whom the model does not know), given their ratings or counts.</summary>
    [EditorBrowsable(Never)]
    public Recommendations RecommendForValues(
        IEnumerable<KeyValuePair<string, float>> items,
        int count = 10,
        RecommendOptions? options = null
    ) => RecommendFor(items, count, options);

    /// <summary>Clusters the layers into groups with similar scores.</summary>
    [EditorBrowsable(Never)]
    public Clustering ClusterLayers(int? count = null) => LayerClusters(count);

    /// <summary>Communities among the ids of a mode.</summary>
    [EditorBrowsable(Never)]
    public Clustering ClusterNodes(int? count = null, NetworkMode mode = NetworkMode.Nodes) =>
        CommunitiesOf(ModeOf(mode), count);

    /// <summary>The same as <see cref="FindSurprises"/>, among the fitted rows.</summary>
    [EditorBrowsable(Never)]
    public IReadOnlyList<ObservedCell> Surprises(int count = 10, int? amongBusiest = null) =>
        Surprises(count, amongBusiest, CancellationToken.None);

    /// <inheritdoc cref="Surprises(int, int?)"/>
    [EditorBrowsable(Never)]
    public IReadOnlyList<ObservedCell> Surprises(int count, int? amongBusiest, CancellationToken cancellationToken) =>
        FindSurprises(
            new()
            {
                Count = count,
                AmongBusiest = amongBusiest,
                CancellationToken = cancellationToken,
            }
        );

    /// <summary>
    /// Returns a model with one new node or layer folded in: its position is fitted to its edges, while all other
    /// positions stay fixed. Its cells without a row are treated as the fit treated unlisted cells, unless they are
    /// <paramref name="unobserved"/>. Rows that lack the id, or have another unknown one, are left out with a warning.
    /// </summary>
    [EditorBrowsable(Never)]
    public LatentSpaceModel FoldIn(
        NetworkMode mode,
        string id,
        IEnumerable<Edge> edges,
        IEnumerable<Edge>? unobserved = null
    ) =>
        FoldInValues(
            mode,
            id,
            [.. Counted(edges), .. unobserved?.Select(cell => ValuedEdge.Of(cell, float.NaN)) ?? []]
        );

    /// <summary>The same as <see cref="FoldIn"/>, for rows with values. In a model of edges, 1 is an edge, 0 a non-edge and NaN unobserved.</summary>
    [EditorBrowsable(Never)]
    public LatentSpaceModel FoldInValues(NetworkMode mode, string id, IEnumerable<ValuedEdge> values) =>
        Of(Folding.ByEdges(ModeOf(mode), id, values));

    /// <summary>The same as <see cref="FoldInValues"/> for every new id in the rows.</summary>
    [EditorBrowsable(Never)]
    public LatentSpaceModel FoldInAll(IEnumerable<ValuedEdge> values) => Of(Folding.ByEdges([.. values]));

    /// <summary>Returns a model with the new members of some whole hyperedges folded in.</summary>
    [EditorBrowsable(Never)]
    public LatentSpaceModel FoldInHyperedges(IEnumerable<IEnumerable<string>> hyperedges) =>
        Summary.Network.HyperedgeForm == HyperedgeForm.Whole
            ? Of(Folding.ByHyperedges([.. hyperedges.Select(members => Row([.. members]))]))
            : throw new InvalidOperationException(
                $"That needs a model of whole hyperedges. Give this one its rows with {nameof(Update)}."
            );

    /// <summary>Returns a model that is extended to later times, given all the edges of those times.</summary>
    [EditorBrowsable(Never)]
    public LatentSpaceModel WithLaterEdges(IEnumerable<Edge> edges) => Later(Counted(edges));

    /// <summary>The same as <see cref="WithLaterEdges"/>, for rows with values.</summary>
    [EditorBrowsable(Never)]
    public LatentSpaceModel WithLaterValues(IEnumerable<ValuedEdge> values) => Later(values);

    private static LinkRankingMetrics WithEdges((LinkRankingMetrics Metrics, string[][] Rows) ranked) =>
        ranked.Metrics with
        {
            Edges = [.. ranked.Rows.Select(Edge.Of)],
        };

    private string[] RowOf(Edge cell) =>
        Vocabulary.Columns > 3 ? Row([cell.Source, cell.Target, cell.Layer]) : Vocabulary.RowOf(cell);

    private string[] Members(IEnumerable<string> nodes, string need)
    {
        Require(IsHypergraph, need);
        return [.. nodes];
    }

    private string NoLayer()
    {
        Require(Vocabulary.Kind.HasTwoIds(), "A query without a layer needs a network of two ids");
        return "";
    }

    private ScoredLink[] TopEnds(string? source, string? target, string layer, int count, bool includeKnown)
    {
        Require(ModelFeature.TopLinks);
        bool isPair = layer == "" && Vocabulary.Padding >= 0;
        if (!isPair && Vocabulary.RequireOrFuture(2, layer) >= 0 && IsHypergraph && layer == (source ?? target))
            return [];
        IReadOnlyList<ScoredId> best = Complete(
            isPair ? [source, target] : [source, target, layer],
            count,
            includeKnown
        );
        return
        [
            .. best.Select(end => new ScoredLink(
                source ?? end.Id,
                target ?? end.Id,
                layer,
                end.Score,
                end.Probability
            )),
        ];
    }
}
