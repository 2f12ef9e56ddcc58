using HlsmMlNet.Losses;
using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Selection;
using HlsmMlNet.Training;

namespace HlsmMlNet.Fitting;

/// <summary>
/// Fits tuples that have real values or are dense, by the likelihood of each cell. The setting and the
/// calibration are estimated on held-out cells.
/// </summary>
internal sealed class AlternatingTrainer : ITrainer
{
    private const int FirstSweeps = 24,
        TrialSweeps = 8,
        LastSweeps = 30,
        MostRank = 128;

    // A change must lower the held-out loss by the share Margin. A higher rank costs time, so it must lower it by GrowthMargin.
    private const double Margin = 0.0003,
        GrowthMargin = 0.002;

    private readonly FitPlan plan;
    private readonly Vocabulary vocabulary;
    private readonly WeightedCells cells;
    private readonly DistinctColumns[] distinct;
    private readonly RowWeights[]? priors;

    public AlternatingTrainer(FitPlan plan)
    {
        (this.plan, vocabulary) = (plan, plan.Data.Vocabulary);
        EdgeLists lists = plan.Data.Lists! with { Edges = plan.Scale.Apply(plan.Data.Lists!.Edges) };
        bool hasZeros = plan.Data.Summary.UnlistedCells == UnlistedCells.NonEdges;
        distinct = hasZeros ? DistinctColumns.Of(lists.Edges, vocabulary.Shape) : [];
        cells = hasZeros
            ? WeightedCells.OfDense(
                lists,
                vocabulary.Shape,
                cell => distinct.All(pair => cell[pair.First] != cell[pair.Second]),
                plan.Seed
            )
            : WeightedCells.OfListed(lists.Edges, lists.NonEdges);
        MemoryEstimate.Require(new Layout(vocabulary.Shape, plan.Space.First.Ranks), cells.Cells);
        priors = AttributePlanning.Priors(plan, cells.Cells);
    }

    /// <summary>Each trial goes on from the best fit so far, and a move is repeated while it pays.</summary>
    public Choice Select()
    {
        if (plan.Earlier is { } earlier)
            return new(plan.Space.First) { Calibration = earlier.Calibration, Spread = earlier.Spread };
        WeightedCells? validation = plan.Validation?.Lists is { } given
            ? WeightedCells.OfListed(plan.Scale.Apply(given.Edges), given.NonEdges)
            : null;
        var (training, heldOut) = cells.Split(validation, plan.Family, plan.Seed);
        var solver = new AlternatingSolver(vocabulary, training, plan.Family, priors, plan.Workers);
        List<Attempt> path = [];
        int passes = 0;
        (Choice Choice, double Loss) Try(Setting setting, Parameters start, int sweeps)
        {
            Solution solution = solver.Minimize(
                start,
                setting.Penalty,
                Stopping("Choosing ranks and penalties", sweeps)
            );
            var (choice, loss) = Judged(new(setting) { Fit = start }, heldOut);
            path.Add(new(setting, loss));
            passes += solution.Trace.Count - 1;
            return (choice, loss);
        }

        var best = Try(
            plan.Space.First,
            Fresh(plan.Space.First.Ranks),
            Math.Min(plan.Iterations ?? FirstSweeps, FirstSweeps)
        );
        foreach (Func<Setting, Setting?> move in Moves())
        {
            while (move(best.Choice.Setting) is { } next && !path.Exists(attempt => attempt.Setting == next))
            {
                var trial = Try(next, Revived(best.Choice.Fit!, next.Ranks), TrialSweeps);
                if (!(trial.Loss < best.Loss * (1 - (next.Ranks == best.Choice.Setting.Ranks ? Margin : GrowthMargin))))
                    break;
                best = trial;
            }
        }

        return best.Choice with
        {
            Path = path.Count > 1 ? path : [],
            Passes = passes,
        };
    }

    public Parameters Start(Choice choice)
    {
        Parameters start =
            choice.Fit ?? WarmStart.Reindex(plan.Earlier!.Parameters, plan.Earlier.Vocabulary, vocabulary);
        return start.Layout.Ranks == choice.Setting.Ranks ? start : Revived(start, choice.Setting.Ranks);
    }

    public Solution Train(Setting setting, Parameters start) =>
        new AlternatingSolver(vocabulary, cells, plan.Family, priors, plan.Workers).Minimize(
            start,
            setting.Penalty,
            Stopping("Fitting", plan.Iterations ?? LastSweeps)
        );

    /// <summary>The slope comes from the held-out cells, and the level from all.</summary>
    public Choice Calibrate(Choice choice, Parameters fit)
    {
        Outcomes outcomes = cells.Outcomes;
        return choice with
        {
            Calibration = PlattScaling.WithTotal(
                choice.Calibration.Slope,
                [.. Scores(cells, fit).Zip(outcomes.Weights)],
                outcomes.Total,
                plan.Family
            ),
            EdgeListTerms = new(null, distinct, null),
        };
    }

    private IEnumerable<Func<Setting, Setting?>> Moves()
    {
        SearchSpace space = plan.Space;
        Func<Setting, Setting?> ScalePenalty(double factor) =>
            setting =>
                space.PenaltyIsOpen && Penalty.Scaled(setting.Penalty.ThreeWay, factor) is { } value
                    ? setting with
                    {
                        Penalty = setting.Penalty with { ThreeWay = value },
                    }
                    : null;
        Setting? DoubleRank(Setting setting) =>
            space.RankIsOpen && setting.Ranks.First < MostRank
                ? setting with
                {
                    Ranks = Ranks.OfTuples(2 * setting.Ranks.First),
                }
                : null;
        Setting? SmoothMore(Setting setting) =>
            space is { PenaltyIsOpen: true, SmoothnessIsOpen: true }
            && 8 * setting.Penalty.Smoothness <= Penalty.MostSmoothness
                ? setting with
                {
                    Penalty = setting.Penalty with { Smoothness = 8 * setting.Penalty.Smoothness },
                }
                : null;
        return [ScalePenalty(0.5), ScalePenalty(2), space.IgnoreAttributes, SmoothMore, DoubleRank];
    }

    private (Choice Choice, double Loss) Judged(Choice choice, WeightedCells heldOut)
    {
        var (scores, outcomes) = (Scores(heldOut, choice.Fit!), heldOut.Outcomes);
        Calibration line = PlattScaling.FitAtAnyLevel(scores, outcomes, plan.Family);
        Spread? spread = plan.Family.IsBinary() ? null : Spread.Of(line.Apply(scores), outcomes, plan.Family);
        return (
            choice with
            {
                Calibration = line,
                Spread = spread,
            },
            line.Loss(scores, outcomes, plan.Family) / outcomes.Weights.Sum()
        );
    }

    private float[] Scores(WeightedCells some, Parameters fit) =>
        some.Scores(new TupleScorer(new(fit, vocabulary), []), plan.Workers);

    private Parameters Fresh(Ranks ranks) =>
        EdgeListStart.Fresh(new(vocabulary.Shape, ranks), null, plan.Workers, plan.Seed);

    /// <summary>A copy at some ranks, with noise. A component that the penalty has shrunk to zero would otherwise stay there.</summary>
    private Parameters Revived(Parameters fit, Ranks ranks)
    {
        Parameters copy = EdgeListStart.Resized(fit, new(new(vocabulary.Shape, ranks)));
        Numerics.Vectors.AddScaled(0.5f, Fresh(ranks).Values, copy.Values);
        return copy;
    }

    private Stopping Stopping(string stage, int sweeps) =>
        new(
            sweeps,
            plan.Tolerance,
            (sweep, objective) => plan.Progress?.Report(new(stage, sweep, objective, (double)sweep / sweeps))
        );
}
