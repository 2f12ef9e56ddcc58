using HlsmMlNet.Losses;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using MathNet.Numerics.Statistics;

namespace HlsmMlNet.Neighborhood;

/// <summary>
/// Stacking (Wolpert 1992): learns the weights by ridge regression, shrunk towards using the latent score alone. Each layer's
/// weights are then shrunk towards the shared ones. The strength of the shrinkage is chosen by two-fold cross-validation.
/// </summary>
internal sealed class StackFitter(NeighborhoodFeature[] features, Vocabulary vocabulary, Family family, Workers workers)
{
    // A layer with fewer edges in the stacking set keeps the shared weights.
    private const int FewestEdges = 10;
    private const double ConstantPrior = 0.01;

    // A count over the whole past is larger at the forecast time than in any stacking set, so its weight gets a much stronger prior.
    private const double AccumulatingPriorFactor = 1000;

    // The priors to try, from the strongest, until one does no better.
    private static readonly double[] SharedPriors = [300, 30, 3],
        LayerPriors = [300, 60, 12, 2];

    private static readonly double[] Shares = [0, 0.25, 0.5, 0.75, 1];

    public Stack Fit(StackingSet set)
    {
        StackingSet[] halves = Halves(set);
        var (shared, tested) = FitShared(set, halves, accumulatingFactor: 1);
        if (!vocabulary.Kind.HasLayers() || vocabulary.Times is not null)
            return shared;
        return Choose(halves, tested, LayerPriors, ByLayer).Prior is { } ofLayers
            ? ByLayer(set, shared, ofLayers)
            : shared;
    }

    /// <summary>
    /// One stack for several times. A whole time can have few edges for reasons that no feature captures, and weights fitted to
    /// explain that would rank pairs worse. So each time has its own intercept during training, and they share one afterwards.
    /// </summary>
    public Stack FitForecast(StackingSet[] times)
    {
        StackingSet all = StackingSet.Joined(times);
        float[] weights = AcrossLevels(times);
        return new(features, WithOneLevel(all, Blend(Neutral(all), weights, TrustedShare(times))), []);
    }

    private float[] AcrossLevels(StackingSet[] times)
    {
        StackingSet all = StackingSet.Joined(times),
            withLevels = all.WithLevels([.. times.Select(time => time.Outcomes.Count)]);
        return FitShared(withLevels, Halves(withLevels), AccumulatingPriorFactor).Whole.Weights[..all.Design.Rows];
    }

    /// <summary>
    /// How far to go from the latent score towards the stack. Weights from the earlier half of the times forecast the later half, and the
    /// other way round. Few times tell the shares apart poorly, so it is the mean of those whose average precision is within a
    /// standard error of the best, unless the latent score alone is the best.
    /// </summary>
    private double TrustedShare(StackingSet[] times)
    {
        if (times.Length < 2)
            return 1;

        int half = times.Length / 2;
        float[] neutral = Neutral(times[0]);
        float[][] learned = [AcrossLevels(times[half..]), AcrossLevels(times[..half])];
        double[][] precisions = new double[Shares.Length][];
        workers.For(
            Shares.Length,
            (share, _) =>
                precisions[share] = [
                    .. times.Select(
                        (time, at) =>
                            time.Outcomes.AveragePrecision(
                                time.Scores(Blend(neutral, learned[at < half ? 0 : 1], Shares[share]))
                            )
                    ),
                ]
        );

        double[] best = precisions.MaxBy(own => own.Average())!;
        bool IsAsGood(double[] own)
        {
            var (loss, deviation) = best.Zip(own, (left, right) => left - right).MeanStandardDeviation();
            return loss <= deviation / Math.Sqrt(times.Length);
        }

        return best == precisions[0] ? 0 : Shares.Where((_, share) => IsAsGood(precisions[share])).Average();
    }

    private static float[] Blend(float[] from, float[] to, double share) =>
        [.. from.Zip(to, (start, end) => (float)(start + (share * (end - start))))];

    private float[] WithOneLevel(StackingSet set, float[] weights)
    {
        var level = new RidgeRegression(
            set.Design.RowRange(Stack.Constant, 1),
            set.Scores(weights),
            set.Outcomes,
            family
        );
        weights[Stack.Constant] += (float)level.Fit([ConstantPrior])[0];
        return weights;
    }

    /// <summary>The weights that all layers share, from the whole set and from each half.</summary>
    private (Stack Whole, Stack[] OfHalves) FitShared(StackingSet set, StackingSet[] halves, double accumulatingFactor)
    {
        Stack Learn(StackingSet part, Stack start, double prior) => Shared(part, start, prior, accumulatingFactor);
        var neutral = new Stack(features, Neutral(set), []);
        var (prior, tested) = Choose(halves, [neutral, neutral], SharedPriors, Learn);
        return (Learn(set, tested[0], prior ?? SharedPriors[0]), tested);
    }

    private static StackingSet[] Halves(StackingSet set)
    {
        ILookup<int, int> places = Enumerable
            .Range(0, set.Layers.Length)
            .ToLookup(at => new SplitMix(0, at, 0).Next(2));
        return [set.At([.. places[0]]), set.At([.. places[1]])];
    }

    /// <summary>The weights that leave the latent score as it is.</summary>
    private static float[] Neutral(StackingSet set) => [1, .. new float[set.Design.Rows - 1]];

    private static IEnumerable<(int Layer, StackingSet Part)> Layers(StackingSet set) =>
        Enumerable
            .Range(0, set.Layers.Length)
            .GroupBy(at => set.Layers[at], (layer, places) => (layer, set.At([.. places])));

    /// <summary>The prior that most improves on the stacks of the two halves, if any does, and the stacks that it gives.</summary>
    private (double? Prior, Stack[] Stacks) Choose(
        StackingSet[] halves,
        Stack[] stacks,
        double[] priors,
        Func<StackingSet, Stack, double, Stack> learn
    )
    {
        double Tested(Stack[] pair) => Loss(halves[0], pair[1]) + Loss(halves[1], pair[0]);
        (double? Prior, Stack[] Stacks, double Loss) best = (null, stacks, Tested(stacks));
        foreach (double prior in priors)
        {
            var next = new Stack[2];
            workers.For(2, (half, _) => next[half] = learn(halves[half], best.Stacks[half], prior));
            double loss = Tested(next);
            if (!(loss < best.Loss))
                break;
            best = (prior, next, loss);
        }

        return (best.Prior, best.Stacks);
    }

    private double Loss(StackingSet set, Stack stack)
    {
        float[] WeightsOf(int layer) => stack.ByLayer.GetValueOrDefault(vocabulary[2][layer], stack.Weights);
        return stack.ByLayer.Count == 0
            ? set.Outcomes.ToSlopes(family, set.Scores(stack.Weights))
            : Layers(set).Sum(layer => layer.Part.Outcomes.ToSlopes(family, layer.Part.Scores(WeightsOf(layer.Layer))));
    }

    private Stack Shared(StackingSet set, Stack start, double prior, double accumulatingFactor)
    {
        double PriorOf(int at) =>
            at switch
            {
                Stack.Latent => prior,
                _ when at == Stack.Constant || at >= Stack.Width(features) => ConstantPrior,
                _ => NeighborhoodFeatures.Accumulates(features[(at - Stack.FirstTerm) / NeighborhoodFeatures.TermsEach])
                    ? accumulatingFactor * prior
                    : prior,
            };
        double[] priors = [.. Enumerable.Range(0, start.Weights.Length).Select(PriorOf)];
        return start with { Weights = Regress(set, Neutral(set), priors, start.Weights) };
    }

    private Stack ByLayer(StackingSet set, Stack start, double prior)
    {
        double[] priors = [.. start.Weights.Select(_ => prior)];
        Dictionary<string, float[]> own = [];
        foreach (var (layer, part) in Layers(set).Where(layer => layer.Part.Outcomes.Values.Sum() >= FewestEdges))
        {
            string id = vocabulary[2][layer];
            own[id] = Regress(part, start.Weights, priors, start.ByLayer.GetValueOrDefault(id, start.Weights));
        }

        return start with
        {
            ByLayer = own,
        };
    }

    private float[] Regress(StackingSet set, float[] centre, double[] priors, float[] start)
    {
        var regression = new RidgeRegression(set.Design, set.Scores(centre), set.Outcomes, family);
        double[] changes = regression.Fit(priors, [.. start.Zip(centre, (weight, usual) => (double)weight - usual)]);
        return [.. centre.Zip(changes, (weight, change) => (float)(weight + change))];
    }
}
