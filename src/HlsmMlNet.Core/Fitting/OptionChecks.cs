using System.Globalization;
using HlsmMlNet.FullBatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Fitting;

/// <summary>Refuses bad options before any long work, naming the option, its value and its limit.</summary>
internal static class OptionChecks
{
    /// <summary>The checks that need no data.</summary>
    public static void Check(LatentSpaceOptions options, NetworkKind kind, bool directed, bool ofTuples = false)
    {
        foreach (int rank in options.Rank is { } ranks ? [ranks.First, ranks.Second, ranks.Third] : Array.Empty<int>())
            Within(Option.Rank, rank, 1);
        Within(Option.PairwiseRank, options.PairwiseRank, 0);
        Within(Option.Penalty, options.Penalty, 0, 1e9);
        Within(Option.PairwisePenalty, options.PairwisePenalty, 0, 1e9);
        Within(Option.Smoothness, options.Smoothness, 0, 1e6);
        Within(Option.LinkScale, options.LinkScale, 1e-6, 1e6);
        Within(Option.LargestHyperedge, options.LargestHyperedge == 0 ? null : options.LargestHyperedge, 3, 100);
        Within(Option.MaximumIterations, options.MaximumIterations, 0);
        Within(Option.Tolerance, options.Tolerance, 0, 1);
        Within(Option.Threads, options.Threads, 1, 4096);
        BucketChecks.Check(options, kind, ofTuples);
        ProjectedGradientOptions tuning = options.ProjectedGradient;
        Within(Option.StepSize, tuning.StepSize, 1e-30, 1e30);
        Within(Option.Incoherence, tuning.Incoherence, 1e-6, 1);
        foreach (double bound in tuning.IncoherenceByMode?.Values ?? [])
            Within(Option.IncoherenceByMode, bound, 1e-6, 1);
        Within(Option.CoreNorm, tuning.CoreNorm, 1e-6, 1e30);
        Within(Option.CoreSample, tuning.CoreSample, 1e-6, 1);
        foreach (
            Enum choice in (Enum[])
                [
                    options.Link,
                    options.Solver,
                    options.Start,
                    options.RankGoal,
                    options.TimeBin,
                    options.UnlistedCells,
                    options.HyperedgeForm,
                ]
        )
            Require(
                Enum.IsDefined(choice.GetType(), choice),
                $"{choice.GetType().Name} is {choice}, which is none of {string.Join(", ", Enum.GetNames(choice.GetType()))}."
            );

        Symmetry symmetry = Vocabulary.SymmetryOf(kind, directed);
        bool projected = options.Solver == Solver.ProjectedGradient;
        Require(
            options.Solver != Solver.LeastSquares || kind == NetworkKind.Bipartite,
            $"The least squares solver is for a bipartite network, such as users and items."
        );
        Require(
            options.TargetRelation is null
                || (kind is NetworkKind.Multilayer or NetworkKind.General && !ofTuples && options.Buckets is null),
            $"{Option.TargetRelation} needs rows of two ids and a layer, and does not go with {Option.Buckets}."
        );
        Require(
            options.SharedPositions != true || symmetry == Symmetry.Directed,
            $"{Option.SharedPositions} needs a directed network."
        );
        Require(
            options.PairedCore != true || symmetry != Symmetry.Hypergraph,
            $"{Option.PairedCore} does not apply to a hypergraph."
        );
        Require(
            options.HyperedgeForm == HyperedgeForm.Automatic || kind == NetworkKind.Hypergraph,
            $"{Option.HyperedgeForm} needs a hypergraph."
        );
        Require(
            options.HyperedgeForm != HyperedgeForm.Whole || !options.NeedsTriples,
            $"{Option.HyperedgeForm.Is(HyperedgeForm.Whole)} does not go with what needs triples: {Option.LargestHyperedge}, the plain model, an exact likelihood, a {Option.PairwiseRank} of 0, or a start that is given."
        );
        Require(
            !options.SelfLoops || symmetry != Symmetry.Hypergraph,
            $"{Option.SelfLoops} does not apply to a hypergraph."
        );
        Require(
            kind.HasTimes(options.TimeBin) || options.TimeBin == TimeBin.None,
            $"{Option.TimeBin} is {options.TimeBin}, which needs a dynamic or general network whose last id is a time."
        );
        Require(
            kind is NetworkKind.Dynamic or NetworkKind.DynamicMultilayer
                || (ofTuples && kind.HasTimes(options.TimeBin))
                || !(options.Smoothness > 0),
            $"{Option.Smoothness} is {options.Smoothness}, which needs a dynamic network."
        );
        Require(
            !(options.Smoothness > 0) || (options.Penalty != 0 && !projected),
            $"{Option.Smoothness} is {options.Smoothness}, but it is part of the penalty, and this fit has none."
        );
        Require(
            !projected || !(options.Penalty > 0),
            $"{Option.Penalty} is {options.Penalty}, but the projected gradient solver has none: it bounds the core's norm instead."
        );
        Require(
            projected || tuning == new ProjectedGradientOptions(),
            $"{Option.StepSize}, {Option.Incoherence}, {Option.CoreNorm} and {Option.CoreSample} belong to the projected gradient solver, which is not the one chosen."
        );
        Require(
            options.IsPlain || options.RankGoal == RankGoal.Prediction,
            $"{Option.RankGoal} is {options.RankGoal}, which needs the plain model."
        );
        Require(
            !options.IsPlain || (options.PairwiseRank is null && options.PairwisePenalty is null),
            $"{Option.PairwiseRank} and {Option.PairwisePenalty} need the full model: the plain one has no pairwise terms."
        );
        Require(
            !kind.HasTwoIds() || (options.PairwiseRank is null or 0 && options.PairwisePenalty is null),
            $"{Option.PairwiseRank} and {Option.PairwisePenalty} need three ids. With two there is one term, for which {Option.Rank} and {Option.Penalty} stand."
        );
        Require(
            !options.Neighborhood || options.KeepEdges,
            $"{Option.Neighborhood} scores by the known edges, so it does not go with {Option.KeepEdges.Is(false)}."
        );
        Require(
            !options.Neighborhood || (!projected && options.RankGoal == RankGoal.Prediction),
            $"{Option.Neighborhood} is for prediction, and goes with neither the projected gradient solver nor ranks for interpretation."
        );
        if (options.Rank is { } given)
        {
            Require(
                !kind.HasTwoIds() || given.IsUniform || given.Third == 1,
                $"{Option.Rank} is {given}, but a network of two ids has no third rank. Give one number."
            );
            bool tied = symmetry is Symmetry.Undirected or Symmetry.Hypergraph || options.SharedPositions == true;
            Require(
                !tied || given.First == given.Second,
                $"{Option.Rank} is {given}, but the first two must be equal where nodes have one position."
            );
            Require(
                symmetry != Symmetry.Hypergraph || given.Second == given.Third,
                $"{Option.Rank} is {given}, but all three must be equal in a hypergraph."
            );
        }
    }

    /// <summary>Counts have a log link anyway, and edges cannot have one.</summary>
    public static void CheckLink(LinkFunction link, EdgeValues? values) =>
        Require(
            link != LinkFunction.Log || values == EdgeValues.Real,
            $"{Option.Link.Is(link)} is for positive amounts, so it needs {Option.RealValues}. Counts have a log link without it."
        );

    /// <summary>The further checks of a fit to values.</summary>
    public static void Check(LatentSpaceOptions options, EdgeValues values)
    {
        const string Binary = "is for edges and non-edges, and does not go with values.";
        Require(Enum.IsDefined(values), $"The values are {values}, which is neither Counts nor Real.");
        if (values == EdgeValues.Real)
            BucketChecks.Refuse(options, "real values");
        Require(
            values != EdgeValues.Real || options.HyperedgeForm != HyperedgeForm.Whole,
            $"{Option.HyperedgeForm.Is(HyperedgeForm.Whole)} takes edges or counts. Real values of hyperedges are fitted as triples."
        );
        Require(!options.Neighborhood, $"{Option.Neighborhood} {Binary}");
        Require(
            options.Solver == Solver.Lbfgs,
            $"{(options.Solver == Solver.LeastSquares ? "The least squares" : "The projected gradient")} solver {Binary}"
        );
        Require(options.Link is LinkFunction.Logit or LinkFunction.Log, $"{Option.Link.Is(options.Link)} {Binary}");
        Require(options.LinkScale == 1, $"{Option.LinkScale} {Binary}");
        Require(
            values == EdgeValues.Counts
                || (options.UnlistedCells != UnlistedCells.NonEdges && options.SampleNonEdges != true),
            $"Among real values an unlisted cell is unobserved, so there are no non-edges to assume or to sample. List the cells that are 0."
        );
    }

    /// <summary>The ranks that were asked for, checked against the sizes of the modes.</summary>
    public static Ranks Resolve(TuckerRank rank, LatentSpaceOptions options, Vocabulary vocabulary)
    {
        int slices = vocabulary.Shape.Slices;
        int third = options.PairedCore == true && rank.IsUniform ? slices : rank.ThirdFor(slices);
        Ranks ranks = options.RanksOf(rank.First, rank.Second, third);
        for (int mode = 0; mode < 3; mode++)
        {
            int size = vocabulary[mode].Count;
            Require(
                ranks[mode] <= size,
                $"{Option.Rank} is {rank}, but {ranks[mode]} is above the limit of {size}, the number of {vocabulary.Noun(mode)}s."
            );
        }

        Require(
            !ranks.PairedCore || ranks.CanPair(vocabulary.Shape),
            $"{Option.Rank} is {rank}, but {Option.PairedCore} needs one even number, or that twice and then {slices}, the number of {vocabulary.Noun(2)}s."
        );
        return ranks;
    }

    /// <summary>Modes that have one factor must have one δ.</summary>
    public static void RequireOneBoundEach(ProjectedGradient.Tuning? tuning, Ranks ranks, Vocabulary vocabulary)
    {
        var layout = new Layout(vocabulary.Shape, ranks);
        foreach (var (mode, given) in (tuning?.Incoherence ?? []).Index())
        {
            double? tied = tuning!
                .Incoherence.Take(mode)
                .Where((_, other) => layout.Modes[other].Table == layout.Modes[mode].Table)
                .Min();
            Require(
                tied is null || given is null || tied == given,
                $"{Option.Incoherence} is both {tied} and {given} for the nodes, which have one factor."
            );
        }
    }

    public static Ranks RanksOf(this LatentSpaceOptions options, int first, int second, int third) =>
        new(
            first,
            second,
            third,
            options.IsPlain ? null : options.PairwiseRank ?? Math.Max(first, Math.Max(second, third)),
            options.SharedPositions == true,
            options.PairedCore == true
        );

    public static void Within(object name, double? value, double least, double most = int.MaxValue)
    {
        if (value is not null && !(value >= least && value <= most))
        {
            string limit =
                most == int.MaxValue
                    ? FormattableString.Invariant($"at least {least}")
                    : FormattableString.Invariant($"from {least} to {most}");
            Require(false, $"{name} is {value}, but it must be {limit}.");
        }
    }

    public static void Require(bool condition, FormattableString message)
    {
        if (!condition)
            throw new ArgumentException(message.ToString(CultureInfo.InvariantCulture));
    }
}
