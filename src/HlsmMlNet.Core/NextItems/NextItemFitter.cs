using HlsmMlNet.Checks;
using HlsmMlNet.Fitting;
using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Sequences;

namespace HlsmMlNet.NextItems;

/// <summary>Adds the order of the users' items to a finished fit of users and items. Where the order does not help, the fit stays as it is.</summary>
internal static class NextItemFitter
{
    private const int Rank = 64,
        FewestHeldOut = 30;

    // A log of this many steps gets so many epochs, and a longer one fewer. The last fifth of them has the held-out items too.
    private const double ReferenceSteps = 150_000,
        ReferenceEpochs = 8,
        FewestEpochs = 3,
        MostEpochs = 12,
        LastShare = 0.2;

    public static Fitted Add(Fitted fit, CellSet edges, Histories histories, FitPlan plan)
    {
        plan.Progress?.Report(new("Learning what comes next", 0, double.NaN, 0));
        var split = new LastItems(histories, fit.Vocabulary[1].Count, plan.Seed);
        if (split.HeldOut.Length < FewestHeldOut)
            return WithDecay(fit, 1)
                .WithWarnings(
                    $"{Option.Sequence} is not used: fewer than {FewestHeldOut} users have enough items at different times to learn from. Check its column."
                );
        double decay = split.ChooseDecay(plan.Workers);
        if (decay == 1)
            return WithDecay(fit, 1);

        Layout layout = NextItemObjective.LayoutOf(fit.Vocabulary[1].Count, Math.Min(Rank, fit.Vocabulary[1].Count));
        var objective = new NextItemObjective(split.Training, layout, decay, plan.Seed);
        var solver = new MinibatchSolver(objective, objective.Start(), plan.Workers);
        int epochs =
                (int)
                    Math.Clamp(ReferenceEpochs * Math.Sqrt(ReferenceSteps / objective.Edges), FewestEpochs, MostEpochs),
            last = (int)Math.Ceiling(LastShare * epochs);
        Train(solver, ..(epochs - last), epochs);
        float[] weights = Weights(
            fit,
            edges,
            split,
            TermsOf(solver.Point, split.Training, decay, OrderWeights.Usual),
            plan
        );

        solver.Objective = new NextItemObjective(histories, layout, decay, plan.Seed);
        Train(solver, (epochs - last).., epochs);
        solver.Point.RoundRows();
        return WithDecay(fit, decay) with { Sequences = TermsOf(solver.Point, histories, decay, weights) };
    }

    private static Fitted WithDecay(Fitted fit, double decay) =>
        fit with
        {
            Summary = fit.Summary with { OrderDecay = decay },
        };

    /// <summary>Some of the epochs. The rate falls to nothing over the last two fifths of them all.</summary>
    private static void Train(MinibatchSolver solver, Range some, int epochs)
    {
        double Rate(int done) => Math.Min(1, 2.5 * (1 - ((double)done / epochs)));
        var (first, count) = some.GetOffsetAndLength(epochs);
        foreach (int epoch in Enumerable.Range(first, count))
            solver.Run(new(epoch + 1, (Rate(epoch), Rate(epoch + 1)), (1, 1)));
    }

    private static SequenceTerms TermsOf(Parameters fit, Histories histories, double decay, float[] weights)
    {
        Matrix asRecent = fit.Factor(1).Copy();
        asRecent.Add(1, fit.Factor(0));
        return new(histories, decay, asRecent, fit.Table(1).Copy(), weights);
    }

    /// <summary>
    /// The fit has seen the held-out items, so its scores would get too much weight. So the same setting is refitted without them.
    /// </summary>
    private static float[] Weights(Fitted fit, CellSet edges, LastItems split, SequenceTerms terms, FitPlan plan)
    {
        CellSet training = CellSet.Of(split.Training.Events.Select(one => new Cell(one.User, one.Item, 0)), 1);
        Fitted blind = Refits.Like(fit, edges, new CellRows(training, fit.Vocabulary), plan.Seed);
        return new OrderWeights(split, new(blind, training), new(terms, fit.Summary.Neighborhood), plan.Workers).Fit();
    }
}
