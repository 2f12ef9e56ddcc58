using HlsmMlNet.Fitting;
using HlsmMlNet.Neighborhood;

namespace HlsmMlNet.Prediction;

/// <summary>The neighbourhood terms of whole hyperedges and tuples. The edges are indexed on first use.</summary>
internal sealed class CooccurrenceEvidence(Lazy<CooccurrenceStack> stack, Predictor predictor)
    : Evidence,
        IEvidenceSweep
{
    public override IReadOnlyList<string> Names => stack.Value.Counter.Names;

    public static CooccurrenceEvidence? Of(Fitted fit, Predictor predictor) =>
        fit is { EdgeListTerms: { Weights: not null } terms, KnownLists.Edges: var edges }
            ? new(new(() => terms.Stack(fit.Vocabulary, edges)!), predictor)
            : null;

    public override void Count(ReadOnlySpan<int> edge, Span<float> counts) => stack.Value.Counter.Count(edge, counts);

    public override float Score(ReadOnlySpan<int> edge, float latent) =>
        latent + (Scale(edge.Length) * stack.Value.Score(edge));

    public override ScorePart[] Explain(int[] edge, IReadOnlyList<string> ids, ScorePart[] latent)
    {
        float[] counts = new float[Names.Count];
        Count(predictor.Scorer.Shape.Canonical(edge), counts);
        IEnumerable<ScorePart> terms =
            from count in counts.Index()
            where count.Item != 0
            let words = FormattableString.Invariant($"how often the ids met in other edges: {count.Item:G3}")
            select new ScorePart(
                Names[count.Index],
                words,
                Scale(edge.Length) * stack.Value.Weights[count.Index] * count.Item
            );
        return [.. latent, .. terms];
    }

    public override IEvidenceSweep NewSweep() => this;

    public bool TryApply(Query query, Span<float> scores, ReadOnlySpan<int> ids)
    {
        if (ids.IsEmpty)
            stack.Value.AddTo(query.Edge, Scale(query.Edge.Indices.Length), scores);
        return ids.IsEmpty;
    }

    private float Scale(int size) => predictor.Slope * predictor.Scorer.Scale(size);
}
