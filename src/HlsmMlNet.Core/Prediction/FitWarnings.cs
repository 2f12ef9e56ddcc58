using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using static System.FormattableString;

namespace HlsmMlNet.Prediction;

/// <summary>Warns if a fit has learned nothing, or has no finite optimum.</summary>
internal static class FitWarnings
{
    private const int Probes = 1000;

    // In log-odds, or in the values' standard deviations. Interactions that are this faint change no ranking that matters.
    private const double FaintInteraction = 0.05;

    // At these log-odds a probability rounds to 0 or 1, which no finite amount of data can support.
    private const double Saturated = 25,
        MostSaturatedShare = 0.002;

    // Where edges and non-edges can be told apart perfectly, the solver stops sooner, with every cell at least this far out.
    private const double Separated = 7;

    /// <summary>The first of the signs, since each would also bring about the next.</summary>
    public static IEnumerable<string> Of(FitPlan plan, Fitted fit) =>
        (OfData(plan.Data) ?? (plan.Iterations == 0 ? null : OfScores(plan, fit))) is { } warning ? [warning] : [];

    private static string? OfData(NamedNetwork data)
    {
        var (summary, vocabulary) = (data.Summary, data.Vocabulary);
        float[]? values = data.Edges.Values;
        bool hasNoZeros = summary.Edges >= summary.ObservedCells;
        if (values is null && hasNoZeros)
            return $"Every observed cell is an edge, so there is nothing to tell edges from. List some non-edges, let unlisted cells be non-edges, or fit weights with {Option.RealValues}.";

        if (values is not null && (hasNoZeros || summary.Values == EdgeValues.Real) && values.Min() == values.Max())
            return Invariant(
                $"Every fitted value is {values[0]}, so the model can only repeat it. Check the column of the values."
            );

        return
            vocabulary.Shape.OwnModes.Where(mode => mode < 2 && vocabulary[mode].Count == 1).ToArray()
                is [int single, ..]
            ? $"There is only one {vocabulary.Noun(single)}, so there is nothing to compare it with, and positions mean nothing. Check which columns are the ids."
            : null;
    }

    private static string? OfScores(FitPlan plan, Fitted fit)
    {
        var predictor = new Predictor(
            fit with
            {
                EdgeListTerms = fit.EdgeListTerms is { } terms ? terms with { Distinct = [] } : null,
            },
            edges: null
        );
        double Score(int[] edge) => predictor.Score([.. edge]) / fit.ScoreUnit;
        int[][] edges = SomeEdges(plan);

        // Two edges and the two cells in which they swap an id. Offsets add the same to both pairs, so what is left is the interaction.
        List<double> contrasts = [],
            scores = [];
        foreach (var (one, other) in edges.Zip(edges.Skip(1)))
        {
            int place =
                contrasts.Count % 2 == 0 || fit.Vocabulary.Kind.HasTwoIds()
                    ? 0
                    : Math.Min(one.Length, other.Length) - 1;
            int[] first = [.. one],
                second = [.. other];
            (first[place], second[place]) = (second[place], first[place]);
            if (
                one[place] == other[place]
                || fit.Vocabulary.Shape.IsImpossible(first)
                || fit.Vocabulary.Shape.IsImpossible(second)
            )
                continue;

            double[] four = [Score(one), Score(other), Score(first), Score(second)];
            contrasts.Add(four[0] + four[1] - four[2] - four[3]);
            scores.AddRange(four);
        }

        double penalty = fit.Summary.Penalty;
        bool isSaturated =
            scores.Count(score => Math.Abs(score) > Saturated) > MostSaturatedShare * scores.Count
            || (scores.Count > 0 && scores.Min(Math.Abs) > Separated);

        if (penalty == 0 && fit.Values is null && plan.Projected is null && isSaturated)
            return $"The fit has run off towards infinity: it gives some cells a probability of 0 or 1, so positions and intervals cannot be trusted. Give a {Option.Penalty} above 0, or a lower {Option.Rank}.";

        if (contrasts.Count == 0 || Math.Sqrt(contrasts.Average(contrast => contrast * contrast)) >= FaintInteraction)
            return null;

        const string Cause = "The positions add nothing to the scores, which follow the ids' degrees alone";
        return plan.Space.PenaltyIsOpen && plan.Search == Search.HeldOut
            ? $"{Cause}: no setting predicted held-out cells better. The network may be too small or too sparse, or have no other structure."
            : Invariant(
                $"{Cause}. A {Option.Penalty} of {penalty:0.###} may be too strong, so lower it, or leave it out to have it chosen."
            );
    }

    private static int[][] SomeEdges(FitPlan plan) =>
        new Random(0).GetItems<int[]>([.. plan.Data.Edges.Draw(Probes, 0).Rows.Select(edge => edge.Row)], Probes);
}
