using HlsmMlNet.Losses;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Prediction;
using HlsmMlNet.Sequences;

namespace HlsmMlNet.NextItems;

/// <summary>
/// Learns the weights of the <see cref="OrderTerm"/>s: a softmax in which each held-out item has to beat the likeliest other items, and a sample of
/// the rest. None of the terms has seen those items.
/// </summary>
internal sealed class OrderWeights(LastItems split, Predictor withoutOrder, OrderEvidence order, Workers workers)
{
    private const int Likeliest = 80,
        Sampled = 40;
    private const double Precision = 2;

    private readonly bool hasRepeats = split.HasRepeats;

    /// <summary>The weights that pick the likeliest items, and towards which the learned ones are drawn.</summary>
    public static float[] Usual =>
        [
            .. Enum.GetValues<OrderTerm>()
                .Select(term =>
                    term switch
                    {
                        OrderTerm.Base => 0.3f,
                        OrderTerm.Fading or OrderTerm.Offset or OrderTerm.Follows => 0.6f,
                        _ => 0,
                    }
                ),
        ];

    public float[] Fit()
    {
        var ranker = new Ranker(withoutOrder);
        var candidates = new Candidates(withoutOrder.Scorer.Rows.Candidates[1]);
        (int User, int Item)[][] batches = [.. split.HeldOut.Chunk(Sweep.MostAtOnce)];
        var choices = new ChoiceSet[split.HeldOut.Length];
        workers.For(
            batches.Length,
            (batch, _) =>
            {
                float[] scratch = new float[candidates.Count];
                Query[] queries = Array.ConvertAll(
                    batches[batch],
                    own => new Query(new([own.User, Vocabulary.Unknown], 1)) { SkipsLinked = !hasRepeats }
                );
                ranker.Rows(
                    queries,
                    candidates,
                    ..,
                    (row, scores) =>
                        choices[(batch * Sweep.MostAtOnce) + row] = ChoiceOf(batches[batch][row], scores, scratch)
                );
            }
        );

        // A softmax leaves the constant open. It is set so that a user's probabilities add up to 1 on average.
        float[] weights = ConditionalLogit.Fit(choices, Array.ConvertAll(Usual, weight => (double)weight), Precision);
        double Total(ChoiceSet choice) =>
            choice
                .LogWeights.Select((logWeight, row) => Math.Exp(logWeight + Vectors.Dot(choice.Terms[row], weights)))
                .Sum();
        weights[(int)OrderTerm.Constant] -= (float)choices.Average(choice => Math.Log(Total(choice)));
        return weights;
    }

    private ChoiceSet ChoiceOf((int User, int Item) own, ReadOnlySpan<float> baseScores, float[] scores)
    {
        Session session = order.SessionOf(split.Training, own.User);
        baseScores.CopyTo(scores);
        order.Apply(session, scores, default);
        HashSet<int> had = [.. session.Had.Span],
            taken = [own.Item, .. had];
        var best = new TopK<int>(Likeliest);
        for (int item = 0; item < scores.Length; item++)
        {
            if (scores[item] > best.Threshold && !taken.Contains(item))
                best.Offer(item, scores[item]);
        }

        int[] sure =
        [
            own.Item,
            .. best.BestFirst().Select(entry => entry.Item),
            .. had.Where(item => hasRepeats && item != own.Item).Take(Likeliest),
        ];
        taken.UnionWith(sure);
        var random = new SplitMix(0, own.User, 0);
        int[] items =
        [
            .. sure,
            .. Enumerable
                .Range(0, Sampled)
                .Select(_ => random.Next(scores.Length))
                .Where(item => !taken.Contains(item)),
        ];
        var terms = new Matrix(items.Length, OrderEvidence.Terms);
        for (int row = 0; row < items.Length; row++)
            order.Write(session, items[row], baseScores[items[row]], terms[row]);
        return new(
            terms,
            [.. items.Select((_, row) => row < sure.Length ? 0 : MathF.Log((float)scores.Length / Sampled))]
        );
    }
}
