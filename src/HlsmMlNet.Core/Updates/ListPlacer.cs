using System.Numerics.Tensors;
using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.Updates;

/// <summary>
/// Moves the rows of a model of whole hyperedges or tuples, in place. The other ids of an edge are its context.
/// The probability that an id completes a context is the softmax of its score over all ids. So its row is a
/// <see cref="RowRegression"/> of its own contexts against a sample of everyone else's.
/// </summary>
/// <param name="fit">A fit that has all the ids, and parameters of its own.</param>
/// <param name="seen">The edges that it has seen, if it keeps them.</param>
/// <param name="news">The others, with any counts in the fit's unit.</param>
internal sealed class ListPlacer(Fitted fit, EdgeList? seen, EdgeList news) : IListPlacer
{
    private const int SeenContexts = 1000,
        NewContexts = 300,
        MostOwnContexts = 32,
        MostOwnNews = 2000,
        MostCandidates = 8192,
        IdsAtOnce = 256;

    // In the fit, each edge of an id pays the penalty for its row, so the prior grows with the degree. Without the edges, a usual one stands in.
    private const double PrecisionPerEdge = 0.5,
        PrecisionWithoutEdges = 10;

    private readonly Shape shape = fit.Vocabulary.Shape;
    private readonly RowPriors priors = new(fit);
    private readonly EdgeScorer scorer = fit.Vocabulary.Shape.IsTuple
        ? new TupleScorer(new(fit.Parameters, fit.Vocabulary), fit.EdgeListTerms!.Distinct)
        : new SetScorer(new(fit.Parameters, fit.Vocabulary));

    public void Move(int mode, IReadOnlyCollection<int> ids, bool fresh)
    {
        if (ids.Count == 0)
            return;

        var random = new Random(fit.Summary.Seed);
        Sample ofSeen = Linearized(
                seen is null ? Invented(mode, random) : Draw(seen, mode, SeenContexts, random),
                mode
            ),
            ofNews = Linearized(Draw(news, mode, NewContexts, random), mode);
        ILookup<int, Context> own = ContextsOf(news, mode, [.. ids]),
            old = ContextsOf(fresh ? EdgeList.Empty : seen ?? EdgeList.Empty, mode, [.. ids]);
        Matrix rows = fit.Parameters.Table(mode),
            covariance = priors.Covariance(mode);
        double Precision(int degree) =>
            seen is null && !fresh ? PrecisionWithoutEdges : 1 + (PrecisionPerEdge * degree);
        foreach (int[] some in ids.Chunk(IdsAtOnce))
        {
            Context[][] contexts =
            [
                .. some.Select(id => Thinned(old[id], MostOwnContexts)),
                .. some.Select(id => Thinned(own[id], MostOwnNews)),
            ];
            Sample[] samples = Linearized([.. contexts.SelectMany(one => one)], mode)
                .Split(contexts.Select(one => one.Length));
            fit.Workers()
                .For(
                    some.Length,
                    (at, _) =>
                    {
                        RowRegression regression = Pose(
                            some[at],
                            rows[some[at]],
                            fresh,
                            (ofSeen, ofNews),
                            (samples[at], samples[some.Length + at])
                        );
                        Vectors.AddScaled(
                            1,
                            regression.Solve(covariance, Precision(old[some[at]].Count())),
                            rows[some[at]]
                        );
                    }
                );
        }
    }

    private static RowRegression Pose(
        int id,
        ReadOnlySpan<float> present,
        bool fresh,
        (Sample Seen, Sample News) others,
        (Sample Seen, Sample News) own
    )
    {
        float[] row = present.ToArray();
        var regression = new RowRegression(
            others.Seen.Count + others.News.Count + own.Seen.Count + own.News.Count,
            row.Length,
            Family.Logit
        );
        double seenPerDraw = others.Seen.Count == 0 ? 1 : others.Seen.Contexts[0].Weight,
            ownPerDraw = own.Seen.Count == 0 ? 0 : own.Seen.Contexts[0].Weight;
        void Add(Sample sample, Func<Context, double, double> weight, double? target, bool isOwn)
        {
            foreach (
                var (at, context) in sample.Contexts.Index().Where(one => isOwn || !one.Item.Edge.Indices.Contains(id))
            )
            {
                double chance = Math.Min(Math.Exp(sample.Constants[at] + Vectors.Dot(sample.Features[at], row)), 0.99);
                sample.Features[at].CopyTo(regression.NextFeatures);
                regression.Add(Family.Logit.Score(Math.Max(chance, 1e-30)), weight(context, chance), target);
            }
        }

        // Own contexts and drawn ones are two samples of the same, so each is weighted by its chance to be in either.
        double OfSeen(Context context, double chance) =>
            1 / ((1 / seenPerDraw) + (ownPerDraw == 0 ? 0 : chance / ownPerDraw));
        Add(others.Seen, OfSeen, fresh ? 0 : null, isOwn: false);
        Add(own.Seen, OfSeen, null, isOwn: true);
        Add(others.News, (context, _) => context.Weight, 0, isOwn: false);
        Add(own.News, (context, _) => context.Weight, 1, isOwn: true);
        return regression;
    }

    private static Context[] Thinned(IEnumerable<Context> all, int most)
    {
        int stride = 1 + ((all.Count() - 1) / most);
        return
        [
            .. all.Where((_, at) => at % stride == 0)
                .Select(context => context with { Weight = stride * context.Weight }),
        ];
    }

    private IEnumerable<int> Places(int size, int mode) =>
        Enumerable.Range(0, size).Where(place => shape.IdMode(shape.ModeAt(place)) == mode);

    /// <summary>An id that an edge has twice is not affine in its score, so such a context is left out.</summary>
    private ILookup<int, Context> ContextsOf(EdgeList edges, int mode, HashSet<int> ids) =>
        (
            from edge in Enumerable.Range(0, edges.Count)
            from place in Places(edges.SizeOf(edge), mode)
            where
                ids.Contains(edges[edge][place])
                && Places(edges.SizeOf(edge), mode).Count(other => edges[edge][other] == edges[edge][place]) == 1
            select new Context(new(edges[edge].ToArray(), place), edges.ValueAt(edge))
        ).ToLookup(context => context.Edge.Own);

    /// <summary>Contexts of a mode, which stand for all of them.</summary>
    private Context[] Draw(EdgeList edges, int mode, int most, Random random)
    {
        int[] places = [.. Places(shape.IsTuple ? shape.Order : 0, mode)];
        long all = shape.IsTuple ? (long)edges.Count * places.Length : edges.Indices.Length;
        int count = (int)Math.Min(all, most);
        double weight = edges.Total / edges.Count * all / count;
        Context At(int draw)
        {
            long at = (long)((draw + (count == all ? 0 : random.NextDouble())) * all / count);
            int edge = shape.IsTuple ? (int)(at / places.Length) : CellSet.LowerBound(edges.Starts, (int)at + 1) - 1;
            int place = shape.IsTuple ? places[at % places.Length] : (int)at - edges.Starts[edge];
            return new(new(edges[edge].ToArray(), place), weight);
        }

        return [.. Enumerable.Range(0, count).Select(At)];
    }

    /// <summary>A model that keeps no edges has only random tuples, or single nodes, to offer as contexts.</summary>
    private Context[] Invented(int mode, Random random)
    {
        int[] places = shape.IsTuple ? [.. Places(shape.Order, mode)] : [0, 1, 1];
        int[] Any() =>
            [
                .. Enumerable
                    .Range(0, shape.IsTuple ? shape.Order : 2)
                    .Select(place => random.Next(fit.Vocabulary[shape.ModeAt(place)].Count)),
            ];
        double weight = (double)places.Length * fit.Summary.Network.Edges / SeenContexts;
        return
        [
            .. Enumerable
                .Range(0, SeenContexts)
                .Select(draw => new Context(new(Any(), places[draw % places.Length]), weight)),
        ];
    }

    /// <summary>For each context, the weights of the row in its open place, and the constant that makes their score the log of a chance.</summary>
    private Sample Linearized(Context[] contexts, int mode)
    {
        int stride = 1 + (fit.Vocabulary[mode].Count / MostCandidates);
        OpenEdge[] edges = Array.ConvertAll(contexts, context => context.Edge);
        var features = new Matrix(edges.Length, fit.Parameters.Layout.Modes[mode].Width);
        float[] constants = [.. edges.Select((edge, at) => scorer.Linearize(edge.Indices, edge.Place, features[at]))];
        scorer.ScoreCandidates(
            edges,
            fit.Workers(),
            (at, scores) => constants[at] -= LogTotal(scores, edges[at], stride),
            stride
        );
        return new(contexts, features, constants);
    }

    private float LogTotal(Span<float> scores, OpenEdge context, int stride)
    {
        foreach (
            int member in context.Indices.Where(member =>
                !shape.IsTuple && member != context.Own && member % stride == 0
            )
        )
            scores[member / stride] = Link.Masked;
        float top = TensorPrimitives.Max<float>(scores);
        TensorPrimitives.Subtract(scores, top, scores);
        TensorPrimitives.Exp(scores, scores);
        return top + MathF.Log(stride * TensorPrimitives.Sum<float>(scores));
    }

    /// <summary>An edge with one place open, and how many it stands for.</summary>
    private readonly record struct Context(OpenEdge Edge, double Weight);

    private sealed record Sample(Context[] Contexts, Matrix Features, float[] Constants)
    {
        public int Count => Contexts.Length;

        public Sample[] Split(IEnumerable<int> counts)
        {
            int end = 0;
            Sample Next(int count) =>
                new(
                    Contexts[end..(end += count)],
                    Features.RowRange(end - count, count),
                    Constants[(end - count)..end]
                );
            return [.. counts.Select(Next)];
        }
    }
}
