using HlsmMlNet.Covariates;
using HlsmMlNet.FullBatch;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Training;
using static System.FormattableString;

namespace HlsmMlNet.Fitting;

/// <summary>How covariates enter a fit: their effects are estimated first, and are then a fixed part of every cell's score.</summary>
internal static class CovariatePlanning
{
    private const string NotSettled =
        "The effects of the covariates did not settle, so neither they nor their errors can be trusted. Check whether one of them tells edges from non-edges perfectly, or is nearly collinear with others.";

    /// <summary>Refuses what can be seen from the options and the kind of network.</summary>
    public static void Check(LatentSpaceOptions options, NetworkKind kind, bool ofTuples)
    {
        (string What, bool IsGiven)[] obstacles =
        [
            (
                "a hypergraph or tuples, since they need rows of two nodes and at most a layer or a time",
                ofTuples || kind == NetworkKind.Hypergraph
            ),
            ($"{Option.Neighborhood}, whose terms would take up a part of their effects", options.Neighborhood),
            (
                "the plain model or another solver than the default, since effects need the nodes' offsets beside them",
                options.Plain || options.Solver != Solver.Lbfgs
            ),
            (
                $"{Option.Buckets} or sampled non-edges, since effects need every cell",
                options.Buckets is not null || options.SampleNonEdges == true
            ),
        ];
        foreach (var (what, isGiven) in obstacles)
            OptionChecks.Require(!isGiven, $"Covariates do not go with {what}.");
    }

    /// <summary>The options that ask for the exact likelihood wherever it is affordable.</summary>
    public static LatentSpaceOptions Exact(LatentSpaceOptions options, Network network) =>
        Coverage.ShouldSample(network) ? options : options with { SampleNonEdges = false };

    /// <summary>A plan with covariates, which may have their effects already.</summary>
    public static FitPlan With(FitPlan plan, CovariateTerms? terms)
    {
        if (terms is null)
            return plan;
        OptionChecks.Require(
            plan.Method == Method.Exact,
            $"Covariates need the likelihood of every cell, and this network has {plan.Data.Network.Shape.Cells:N0}, so its non-edges would be sampled. Fit a part of it, or insist with {Option.ExactLikelihood}."
        );
        IEnumerable<string> unused =
            from covariate in terms.Covariates.DistinctBy(covariate => covariate.Ids)
            let rows = covariate.RowsOutside(plan.Data.Vocabulary)
            where rows > 0
            select Invariant(
                $"{rows:N0} rows of the table with the covariate '{covariate.Name}' have an id that the network lacks, and are not used. A node without any edge is not part of the network."
            );
        return plan with { Covariates = terms, Data = plan.Data.WithWarnings(unused) };
    }

    /// <summary>The plan with the effects of its covariates.</summary>
    public static FitPlan Estimated(FitPlan plan)
    {
        if (plan.Covariates is not { Effects.Count: 0 } terms)
            return plan;
        plan.Progress?.Report(new("Estimating effects", 0, double.NaN, 0));
        Network network = plan.Scale.Apply(plan.Data.Network);
        var design = new CovariateDesign(terms.Covariates, plan.Data.Vocabulary, network.Observed());
        var problem = new Problem(
            network.WithFixedScores(design.Cells.With(new float[design.Cells.Count])),
            plan.Family,
            plan.Workers,
            plan.Seed,
            sampled: false
        );
        var (coefficients, covariance, hasSettled) = new EffectEstimator(new(problem, design), MostRanks(plan)).Run();

        Effect EffectOf(Covariate covariate, int at)
        {
            double unit = ScoreUnit(plan) / design.Moments[at].Deviation;
            return new(
                covariate.Name,
                unit * coefficients[at],
                unit * Math.Sqrt(covariance[at, at]),
                design.Moments[at].Mean
            );
        }

        return plan with
        {
            Covariates = terms with { Effects = [.. terms.Covariates.Select(EffectOf)] },
            Data = plan.Data.WithWarnings(hasSettled ? [] : [NotSettled]),
        };
    }

    /// <summary>A plan's network, in which the covariates' terms are fixed scores. Validation cells need theirs too.</summary>
    public static Network WithFixedScores(Network network, FitPlan plan)
    {
        if (plan.Covariates is not { } terms)
            return network;
        CellSet cells = network.Observed();
        cells = plan.Validation is { } validation
            ? cells.Union(validation.Edges.With(null)).Union(validation.NonEdges)
            : cells;
        Func<Cell, float>[] parts = terms.In(plan.Data.Vocabulary);
        return network.WithFixedScores(
            cells.With([.. cells.Select(cell => (float)(parts.Sum(part => part(cell)) / ScoreUnit(plan)))])
        );
    }

    /// <summary>The plan's own ranks are the most that effects are estimated with. An undirected graph may have them in its pairwise term.</summary>
    private static Ranks MostRanks(FitPlan plan)
    {
        Ranks own = plan.Space.First.Ranks;
        int nodes = plan.Space.LeadsWithPairs ? own.Pairwise!.Value : own.First;
        return new Ranks(
            nodes,
            Math.Max(nodes, own.Second),
            own.Third,
            plan.Data.Network.Shape.IsMatrix ? 0 : own.Pairwise
        ).Within(plan.Data.Network.Shape);
    }

    private static double ScoreUnit(FitPlan plan) => plan.Family.HasLogLink() ? 1 : plan.LinkScale * plan.Scale.Unit;
}
