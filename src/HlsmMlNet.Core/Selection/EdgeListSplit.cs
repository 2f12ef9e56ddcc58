using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.Selection;

/// <summary>Whole hyperedges or tuples without a few of them, whose ids are ranked to evaluate a fit.</summary>
internal sealed class EdgeListSplit : IValidationSplit
{
    private const int MostHeldOut = 2000,
        MostQueries = 4000,
        FewestToHoldOut = 30;
    private const double HeldOutShare = 0.1;

    // A larger mode is represented by an evenly spaced sample, so that an evaluation costs far less than an epoch.
    private const int AllCandidates = 65_536,
        SampledCandidates = 8192;

    private readonly Vocabulary vocabulary;
    private readonly Workers workers;
    private readonly Func<EdgeListSampler, Setting, IMinibatchObjective> objective;
    private readonly Func<Parameters, EdgeScorer> scorer;
    private readonly EdgeList whole;
    private readonly int stride;

    /// <summary>Holds out the user's <paramref name="validation"/> edges or else some of its own. Of very few, it holds none out, and ranks those that are fitted.</summary>
    public EdgeListSplit(
        Vocabulary vocabulary,
        EdgeList edges,
        EdgeList? validation,
        Func<EdgeListSampler, Setting, IMinibatchObjective> objective,
        Func<Parameters, EdgeScorer> scorer,
        Workers workers,
        int seed
    )
    {
        (this.vocabulary, whole, this.objective, this.scorer, this.workers) = (
            vocabulary,
            edges,
            objective,
            scorer,
            workers
        );
        IsWhole = validation is not null || !CanHoldOut(edges);
        HeldOut =
            validation?.Draw(MostHeldOut, seed)
            ?? (IsWhole ? edges : edges.Draw((int)Math.Min(HeldOutShare * edges.Count, MostHeldOut), seed));
        Training = IsWhole ? edges : edges.Except(HeldOut);
        Sampler = EdgeListCosts.Sampler(vocabulary, Training, seed);

        OpenEdge[] all =
        [
            .. HeldOut.All.SelectMany(edge => RankedPlaces(edge.Length).Select(place => new OpenEdge(edge, place))),
        ];
        var order = new Shuffle(all.Length, SplitMix.Mix((ulong)seed));
        Queries = [.. Enumerable.Range(0, Math.Min(all.Length, MostQueries)).Select(at => all[order[at]])];
        Known =
        [
            .. Completions
                .Of(Queries, vocabulary.Shape, Training, HeldOut)
                .Select((ids, at) => ids.Union(Repeats(Queries[at])).ToList()),
        ];
        int most = Queries.Max(Candidates);
        stride = most <= AllCandidates ? 1 : most / SampledCandidates;
    }

    public EdgeList Training { get; }

    public EdgeList HeldOut { get; }

    /// <summary>Whether <see cref="Training"/> is the whole network.</summary>
    public bool IsWhole { get; }

    public EdgeListSampler Sampler { get; }

    public OpenEdge[] Queries { get; }

    /// <summary>For each query, the ids that are no negatives: its own, those of other known edges, and those that would make no cell.</summary>
    public List<int>[] Known { get; }

    public int Edges => EdgeListCosts.EquivalentEdges(whole);

    public int UsualEpochs => EdgeListCosts.Epochs(whole);

    /// <summary>Among n candidates, the mean of 1/√rank is about 2/√n.</summary>
    public double ChanceRank =>
        Math.Pow(
            Queries.Average(query => 2 / Math.Sqrt(Math.Pow(ComparedShare, 0.75) * Candidates(query) / stride)),
            -2
        );

    /// <summary>
    /// A member is compared with a hundred nodes. Many sets nearly repeat others, and ranks among all nodes would
    /// mostly reward a fit for memorising those.
    /// </summary>
    private float ComparedShare => vocabulary.Shape.IsTuple ? 1 : Math.Min(1, 100f * stride / vocabulary[0].Count);

    public static bool CanHoldOut(EdgeList edges) => edges.Count >= FewestToHoldOut;

    public IMinibatchObjective Objective(Setting setting) => objective(Sampler.Fork(), setting);

    public RankingMetrics Evaluate(Parameters fit)
    {
        EdgeScorer scoring = scorer(fit);
        float[] ranks = new float[Queries.Length];
        scoring.ScoreCandidates(
            Queries,
            workers,
            (at, scores) => ranks[at] = Rank(scoring.Score(Queries[at].Indices), scores, Known[at]),
            stride
        );

        // Each edge has equal weight, or large sets, with their many members, would dominate the metric.
        float[] weights = [.. Queries.Select(query => 1f / query.Indices.Length)];
        var amongAll = RankingMetrics.Of(ranks, weights);
        double typical = RankingMetrics
            .Of([.. ranks.Select(rank => 1 + ((rank - 1) * ComparedShare))], weights)
            .TypicalRank;

        // Among a hundred nodes most settings of sets do about alike, so the rank among all decides between those.
        return amongAll with
        {
            TypicalRank = typical * Math.Pow(amongAll.TypicalRank / typical, 0.25),
        };
    }

    public double EpochCost(Ranks ranks) => EdgeListCosts.Epoch(Sampler, Layout(ranks));

    public double EvaluationCost(Ranks ranks) =>
        Queries.Sum(query => (double)Candidates(query)) / stride * (1 + (Layout(ranks).Modes[0].Width / 80.0));

    public bool FitsInMemory(Ranks ranks) => MemoryEstimate.Fits(Layout(ranks), whole);

    private IEnumerable<int> RankedPlaces(int size) =>
        vocabulary.Shape.IsTuple ? vocabulary.RankedModes : Enumerable.Range(0, size);

    private int Candidates(OpenEdge query) => vocabulary[vocabulary.Shape.ModeAt(query.Place)].Count;

    private int[] Repeats(OpenEdge query) =>
        !vocabulary.Shape.IsTuple ? query.Indices
        : vocabulary.Shape.HasLoops ? []
        : query.Indices[..2];

    private float Rank(float own, Span<float> scores, List<int> known)
    {
        foreach (int id in known.Where(id => id % stride == 0))
            scores[id / stride] = float.MinValue;

        // Ties must not count in the edge's favour, or a fit with constant scores would rank everything first.
        float threshold = own - (1e-5f * (1 + Math.Abs(own)));
        int rank = 1;
        foreach (float score in scores)
            rank += score < threshold ? 0 : 1;
        return rank;
    }

    private Layout Layout(Ranks ranks) => new(vocabulary.Shape, ranks);
}
