using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Prediction;
using HlsmMlNet.Training;

namespace HlsmMlNet.Recommending;

/// <summary>
/// Folds in a visitor (a user whom the model does not know) from a few items, without changing the model. Where unlisted cells are
/// non-edges that is an <see cref="ImplicitFoldIn"/>, and otherwise the regression that folds an id in. Safe to share between threads.
/// </summary>
internal sealed class VisitorFoldIn(Fitted fit, Predictor predictor)
{
    // The implicit fold-in uses at most this many items, evenly spaced.
    private const int MostItems = 50_000;

    private readonly Lazy<Matrix> userSpread = new(() => FoldInRegression.Covariance(fit.Parameters.Table(0)));

    private ContextCache<ImplicitFoldIn> ByContext => field ??= new(NewFoldIn);

    private bool AreClicks =>
        fit.Summary.Network.UnlistedCells == UnlistedCells.NonEdges && fit.Values != EdgeValues.Real;

    private ReadOnlySpan<float> AverageUser => predictor.Row(0, Vocabulary.Unknown);

    public Recipient Place(IEnumerable<KeyValuePair<string, float>> given, int[] context)
    {
        KeyValuePair<string, float>[] all = [.. given];
        var (own, unknown) = Find(all);
        int[] had = Array.ConvertAll(own, one => one.Item),
            liked = [.. own.Where(one => one.Value != 0).Select(one => one.Item)];
        bool tellsNothing = (AreClicks ? liked : had).Length == 0;
        return new("", Vocabulary.Unknown)
        {
            Had = had,
            Row =
                tellsNothing ? null
                : AreClicks ? ByClicks(own, context)
                : ByRegression(own, context),
            Liked = liked,
            Clicks = predictor.Order is null
                ? []
                :
                [
                    .. all.Where(one => one.Value != 0)
                        .Select(one => fit.Vocabulary.Find(1, one.Key))
                        .Where(item => item >= 0),
                ],
            UnknownIds = unknown,
        };
    }

    /// <summary>What each of some items adds to the latent score of <paramref name="item"/>, for someone who is placed by them.</summary>
    public float[] Influences((int Item, float Value)[] own, int item, int[] context)
    {
        var (features, constants) = Features(own.Select(one => one.Item), context);
        Matrix target = Features([item], context).Features;
        if (AreClicks)
        {
            float scale =
                predictor.Slope * ByContext[context].Step(MeanItem(own, context)).Length / own.Sum(one => one.Value);
            return
            [
                .. own.Select(
                    (one, at) =>
                        scale * one.Value * (float)Vectors.Dot(ByContext[context].Direction(features[at]), target[0])
                ),
            ];
        }

        // At its optimum, the row is the average one less the prior's covariance times the gradient, to which each item adds a term.
        float[] row = ByRegression(own, context),
            slopes = fit.Calibration.Apply([
                .. constants.Select((constant, at) => constant + (float)Vectors.Dot(features[at], row)),
            ]);
        Outcomes outcomes = OutcomesOf(own);
        outcomes.ToSlopes(fit.Family, slopes);
        Matrix image = target.Times(userSpread.Value);
        double unit = -predictor.Slope * fit.Calibration.Slope / Dispersion(outcomes);
        return [.. slopes.Select((slope, at) => (float)(unit * slope * Vectors.Dot(features[at], image[0])))];
    }

    /// <summary>The known items, ascending. Repeats are merged as in a fit.</summary>
    private ((int Item, float Value)[] Known, int Unknown) Find(IEnumerable<KeyValuePair<string, float>> given)
    {
        (int Item, float Value)[] all =

            [
                .. given
                    .GroupBy(one => one.Key, Checked)
                    .Select(item => (fit.Vocabulary.Find(1, item.Key), Merged(item))),
            ],
            known = Array.FindAll(all, one => one.Item >= 0);
        Array.Sort(known);
        return (known, all.Length - known.Length);
    }

    private float Merged(IGrouping<string, float> values) =>
        fit.Values switch
        {
            EdgeValues.Counts => values.Sum(),
            EdgeValues.Real => values.Average(),
            _ => values.Distinct().Count() == 1
                ? values.First()
                : throw new ArgumentException($"The visitor's item '{values.Key}' is both liked and disliked."),
        };

    private float Checked(KeyValuePair<string, float> item)
    {
        string? fault =
            float.IsNaN(item.Value) ? "which is no number"
            : fit.Values is { } values ? values.Fault(item.Value)
            : item.Value is 0 or 1 ? null
            : "but a model of edges takes 1 for a like and 0 for a dislike";
        return fault is null
            ? item.Value
            : throw new ArgumentException(
                FormattableString.Invariant($"The visitor's item '{item.Key}' has the value {item.Value}, {fault}.")
            );
    }

    private float[] ByClicks((int Item, float Value)[] own, int[] context)
    {
        float[] row = ByContext[context].Step(MeanItem(own, context)).Step;
        Vectors.AddScaled(1, AverageUser, row);
        return row;
    }

    /// <summary>The weights are linear in an item's row, so those of the mean row are their mean.</summary>
    private float[] MeanItem((int Item, float Value)[] own, int[] context)
    {
        float total = own.Sum(one => one.Value);
        float[] mean = new float[fit.Parameters.Layout.Modes[1].Width],
            weights = new float[AverageUser.Length];
        foreach (var (item, value) in own)
            Vectors.AddScaled(value / total, predictor.Row(1, item), mean);
        predictor.Scorer.WithGiven(mean).Linearize([Vocabulary.Unknown, Vocabulary.Given, .. context], 0, weights);
        return weights;
    }

    private ImplicitFoldIn NewFoldIn(int[] context)
    {
        int count = fit.Vocabulary[1].Count,
            stride = 1 + (count / MostItems);
        var (features, constants) = Features(
            Enumerable
                .Range(0, count)
                .Where(item => !fit.Vocabulary.Shape.IsImpossible([Vocabulary.Unknown, item, .. context]))
                .Where((_, at) => at % stride == 0),
            context
        );
        float[] scores =
        [
            .. constants.Select((constant, at) => constant + (float)Vectors.Dot(features[at], AverageUser)),
        ];
        return new(features, fit.Calibration.Apply(scores), userSpread.Value);
    }

    private float[] ByRegression((int Item, float Value)[] own, int[] context)
    {
        var (features, constants) = Features(own.Select(one => one.Item), context);
        Outcomes outcomes = OutcomesOf(own);
        return FoldInRegression.Regress(
            features,
            constants,
            outcomes,
            (AverageUser.ToArray(), userSpread.Value, Dispersion(outcomes)),
            fit.Family,
            fit.Calibration
        );
    }

    private Outcomes OutcomesOf((int Item, float Value)[] own) =>
        new(fit.Scale.Scaled(Array.ConvertAll(own, one => one.Value)), Array.ConvertAll(own, _ => 1f));

    private double Dispersion(Outcomes outcomes) => FoldInRegression.Dispersion(fit.Spread, outcomes);

    /// <summary>For each item, the weights that a user's row has in its score, and the constant.</summary>
    private (Matrix Features, float[] Constants) Features(IEnumerable<int> items, int[] context)
    {
        int[] all = [.. items];
        var features = new Matrix(all.Length, AverageUser.Length);
        return (
            features,
            [
                .. all.Select(
                    (item, at) => predictor.Scorer.Linearize([Vocabulary.Unknown, item, .. context], 0, features[at])
                ),
            ]
        );
    }
}
