using HlsmMlNet.Evidence;
using HlsmMlNet.Links;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Stacking;

/// <summary>
/// Learns a stack by ridge regression, which draws it towards the latent score alone. Each layer's weights are then drawn
/// towards the shared ones. How strongly is chosen by learning from each half of the cells and testing on the other.
/// </summary>
internal sealed class StackFitter(
    Clue[] clues,
    Vocabulary vocabulary,
    Family family,
    Workers workers,
    bool ahead = false
)
{
    // A layer with fewer edges in the lesson keeps the shared weights.
    private const int FewestEdges = 10;
    private const double ConstantPrior = 0.01;

    // A count of all the past is larger at the time to be forecast than in any lesson, so its weight needs far more evidence.
    private const double AccumulatingFirmness = 1000;

    // The priors to try, from the firmest, until one does no better.
    private static readonly double[] SharedPriors = [300, 30, 3],
        LayerPriors = [300, 60, 12, 2];

    public Stack Fit(Lesson lesson)
    {
        Lesson[] halves = [Half(lesson, 0), Half(lesson, 1)];
        var neutral = new Stack(clues, Neutral(lesson), []);
        var (prior, tested) = Choose(halves, [neutral, neutral], SharedPriors, Shared);
        Stack shared = Shared(lesson, tested[0], prior ?? SharedPriors[0]);
        if (!vocabulary.Kind.HasLayers() || vocabulary.Times is not null)
            return shared;
        return Choose(halves, tested, LayerPriors, ByLayer).Prior is { } ofLayers
            ? ByLayer(lesson, shared, ofLayers)
            : shared;
    }

    /// <summary>
    /// One stack for several times. A night is quiet for reasons that no count knows, and weights that tried to explain that would
    /// tell pairs apart less well. So each time has a level of its own while they are learned, and all get one afterwards.
    /// </summary>
    public Stack FitAcrossLevels(Lesson[] times)
    {
        Lesson all = Lesson.Joined(times);
        var forecasting = new StackFitter(clues, vocabulary, family, workers, ahead: true);
        Stack stack = forecasting.Fit(all.WithLevels([.. times.Select(time => time.Outcomes.Count)]));
        float[] weights = stack.Weights[..all.Design.Rows];
        var level = new RidgeRegression(
            all.Design.RowRange(Stack.Constant, 1),
            all.Scores(weights),
            all.Outcomes,
            family
        );
        weights[Stack.Constant] += (float)level.Fit([ConstantPrior])[0];
        return stack with { Weights = weights };
    }

    private static Lesson Half(Lesson lesson, int half) =>
        lesson.At([.. Enumerable.Range(0, lesson.Layers.Length).Where(at => new SplitMix(0, at, 0).Next(2) == half)]);

    /// <summary>The weights that leave the latent score as it is.</summary>
    private static float[] Neutral(Lesson lesson) => [1, .. new float[lesson.Design.Rows - 1]];

    private static IEnumerable<(int Layer, Lesson Part)> Layers(Lesson lesson) =>
        Enumerable
            .Range(0, lesson.Layers.Length)
            .GroupBy(at => lesson.Layers[at], (layer, places) => (layer, lesson.At([.. places])));

    /// <summary>The prior that most improves on the stacks of the two halves, if any does, and the stacks that it gives.</summary>
    private (double? Prior, Stack[] Stacks) Choose(
        Lesson[] halves,
        Stack[] stacks,
        double[] priors,
        Func<Lesson, Stack, double, Stack> learn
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

    private double Loss(Lesson lesson, Stack stack)
    {
        float[] WeightsOf(int layer) => stack.ByLayer.GetValueOrDefault(vocabulary[2][layer], stack.Weights);
        return stack.ByLayer.Count == 0
            ? lesson.Outcomes.ToSlopes(family, lesson.Scores(stack.Weights))
            : Layers(lesson)
                .Sum(layer => layer.Part.Outcomes.ToSlopes(family, layer.Part.Scores(WeightsOf(layer.Layer))));
    }

    private Stack Shared(Lesson lesson, Stack start, double prior)
    {
        double PriorOf(int at) =>
            at switch
            {
                Stack.Latent => prior,
                _ when at == Stack.Constant || at >= Stack.Width(clues) => ConstantPrior,
                _ => Clues.Accumulates(clues[(at - Stack.FirstTerm) / Clues.TermsEach]) && ahead
                    ? AccumulatingFirmness * prior
                    : prior,
            };
        double[] priors = [.. Enumerable.Range(0, start.Weights.Length).Select(PriorOf)];
        return start with { Weights = Regress(lesson, Neutral(lesson), priors, start.Weights) };
    }

    private Stack ByLayer(Lesson lesson, Stack start, double prior)
    {
        double[] priors = [.. start.Weights.Select(_ => prior)];
        Dictionary<string, float[]> own = [];
        foreach (var (layer, part) in Layers(lesson).Where(layer => layer.Part.Outcomes.Values.Sum() >= FewestEdges))
        {
            string id = vocabulary[2][layer];
            own[id] = Regress(part, start.Weights, priors, start.ByLayer.GetValueOrDefault(id, start.Weights));
        }

        return start with
        {
            ByLayer = own,
        };
    }

    private float[] Regress(Lesson lesson, float[] centre, double[] priors, float[] start)
    {
        var regression = new RidgeRegression(lesson.Design, lesson.Scores(centre), lesson.Outcomes, family);
        double[] changes = regression.Fit(priors, [.. start.Zip(centre, (weight, usual) => (double)weight - usual)]);
        return [.. centre.Zip(changes, (weight, change) => (float)(weight + change))];
    }
}
