using HlsmMlNet.FullBatch;
using HlsmMlNet.Losses;
using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Neighborhood;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Selection;
using HlsmMlNet.Training;

namespace HlsmMlNet.Fitting;

/// <summary>A large sparse network of two or three ids, for the minibatch trainer.</summary>
internal sealed class ThreeWayTask(FitPlan plan, Problem problem) : IMinibatchTask
{
    private const string NoOffsets =
        "The network has hubs, and the plain model has no offsets with which to calibrate them, so their probabilities are too low. For those, fit the full model.";

    private (CalibrationTarget Target, Calibration Line, Stack? Stack)? learned;

    public IValidationSplit Split => Validation;

    public MinibatchMoves Moves => new(plan.Space, problem.Network.Shape);

    public int UsualEpochs => MinibatchCosts.Epochs(problem.Network.Edges.Count);

    public bool HasEdgesToPutBack => plan.Earlier is null && !Validation.IsWhole;

    public ValidationSplit Validation => field ??= new(problem, plan.ScaledValidation, plan.Neighborhood);

    private NegativeSampler WholeSampler => field ??= MinibatchCosts.Sampler(problem.Network, plan.Seed);

    private Func<Ranks, Parameters> Starter => field ??= NewStarter();

    public IMinibatchObjective WholeObjective(Setting setting) =>
        ThreeWayObjective.For(WholeSampler, problem.Marginals, setting);

    public Parameters FreshStart(Ranks ranks) => Starter(ranks);

    public Parameters CarryOver(Fitted earlier, Ranks ranks) => Resized(Reindexed(earlier), ranks);

    /// <summary>An earlier fit's parameters over this network's ids, at their own ranks. Its calibration is carried over too.</summary>
    public Parameters Reindexed(Fitted earlier)
    {
        Parameters carried = WarmStart.Reindex(earlier.Parameters, earlier.Vocabulary, plan.Data.Vocabulary);
        double fittedShare = (double)earlier.Summary.Network.Edges / problem.Network.Edges.Count;
        CalibrationTarget target = Intercepts(WholeSampler, carried, null).Implied(earlier.Calibration, fittedShare);
        learned = (target with { Spread = earlier.Spread }, earlier.Calibration, null);
        return carried;
    }

    public void LearnFromHeldOut(Parameters fit) => learned = Learn(fit);

    public Choice Calibrate(Choice choice, Parameters fit)
    {
        var (target, line, stack) = learned ?? Learn(fit);
        if (learned is not null)
        {
            line = Intercepts(WholeSampler, fit, plan.Earlier is null ? Validation.HeldOut : null).Apply(target);
            if (plan.Family == Family.Poisson && !fit.Layout.Ranks.Plain)
                new TotalsCalibrator(problem.Network, fit, line, plan.Workers).Apply();
            Hubs(problem.Network, WholeSampler).Apply(fit, line);
        }

        bool hubsAreOff = fit.Layout.Ranks.Plain && Hub.AreIn(problem.Network);
        return choice with
        {
            Calibration = line,
            Stack = stack,
            Spread = target.Spread,
            Warnings = hubsAreOff ? [NoOffsets] : [],
        };
    }

    private (CalibrationTarget Target, Calibration Line, Stack? Stack) Learn(Parameters fit)
    {
        ValidationSplit split = Validation;
        InterceptCalibrator intercepts = Intercepts(split.Sampler, fit, split.HeldOut);
        CalibrationTarget target = intercepts.Learn();
        Calibration line = intercepts.Apply(target);
        if ((split.IsWhole || plan.Neighborhood) && Hubs(split.Training, split.Sampler) is { HasHubs: true } hubs)
        {
            // Work on a copy if training will continue, since the softmax loss needs the uncalibrated offsets.
            fit = split.IsWhole ? fit : fit.Copy();
            hubs.Apply(fit, line);
        }

        if (!plan.Neighborhood)
            return (target, line, null);
        StackingSetBuilder builder = plan.StackingSetBuilder();
        StackingSet set = builder.OfSparse(split.Training, split.HeldOut, fit, line, 2 * StackingSet.NonEdges);
        return (target, line, plan.StackFitter().Fit(set) with { Damping = builder.Damping });
    }

    private InterceptCalibrator Intercepts(NegativeSampler sampler, Parameters fit, CellSet? heldOut) =>
        new(sampler, heldOut, fit, plan.Family, plan.Workers);

    private HubCalibrator Hubs(Network network, NegativeSampler sampler) =>
        new(network, sampler, plan.Family, plan.Workers, HubTotals.In(network));

    private Layout LayoutOf(Ranks ranks) => new(problem.Network.Shape, ranks);

    /// <summary>The start for any ranks. What all starts have in common is found once.</summary>
    private Func<Ranks, Parameters> NewStarter()
    {
        int epochs = Math.Min(plan.Iterations ?? UsualEpochs, UsualEpochs);
        Matrix[]? pooled = plan is { Start: StartMethod.Hooi, GivenFactors: null }
            ? Diffusion.Run(LayoutOf(plan.Space.First.Ranks), Validation.Sampler.Edges, epochs, plan.Workers, plan.Seed)
            : null;

        // The start must not see the held-out edges, on which the fit is evaluated.
        Problem? training = plan.Start == StartMethod.Hosvd ? problem.Part(Validation.Training) : null;
        Matrix?[]? Factors(Ranks ranks) => training is null ? plan.GivenFactors : SpectralFactors(training, ranks);
        return ranks => MinibatchStart.Fresh(LayoutOf(ranks), Factors(ranks), pooled, plan.Workers, plan.Seed);
    }

    private Matrix?[] SpectralFactors(Problem training, Ranks ranks)
    {
        Parameters spectral = SpectralStart.Create(training, ranks, plan.Start, plan.GivenFactors);
        return [spectral.Factor(0), spectral.Factor(1), plan.GivenFactors?[2]];
    }

    private Parameters Resized(Parameters old, Ranks ranks)
    {
        Layout layout = LayoutOf(ranks);

        // Slices that get matrices of their own can take them from a mixture of any rank.
        Ranks comparable = layout.CoreForm() == CoreForm.Mixed ? ranks : ranks with { Third = old.Layout.Ranks.Third };
        bool differs = comparable with { PairedCore = old.Layout.Ranks.PairedCore } != old.Layout.Ranks;
        return MinibatchStart.From(
            differs ? problem.Prepare(old, plan.Space.First, Restart.RevivingNoise) : old,
            layout,
            problem.Network.Edges
        );
    }
}
