using HlsmMlNet.Losses;
using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Neighborhood;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Selection;

namespace HlsmMlNet.Fitting;

/// <summary>The calibration that was estimated on the validation edges.</summary>
internal sealed record EdgeListCalibration(Calibration Line, EdgeListTerms Terms, Spread? Spread)
{
    /// <summary>For tuples whose unlisted cells are non-edges: the share of the expected edges that calibrated scores put on those.</summary>
    public double? MissedShare { get; init; }
}

/// <summary>
/// Turns the scores of whole hyperedges or tuples into log-odds, by Platt scaling of held-out edges. The negatives of tuples are all non-edges,
/// at their natural rate. The negative of a hyperedge is one random set of its size. If the data lists non-edges, those are used instead.
/// </summary>
internal sealed class EdgeListCalibrator(FitPlan plan, EdgeLists lists, DistinctColumns[] distinct)
{
    private const int TupleDraws = 200_000,
        SetsPerEdge = 10,
        MostListed = 100_000;

    private readonly Vocabulary vocabulary = plan.Data.Vocabulary;

    private bool AreListed => plan.Data.Summary.UnlistedCells == UnlistedCells.Unobserved && lists.NonEdges.Count > 0;

    private bool IsOfTuples => vocabulary.Shape.IsTuple;

    public EdgeScorer RawScorer(Parameters fit) =>
        new EdgeListTerms(null, distinct, null).Scorer(new IdRows(fit, vocabulary));

    /// <summary>Learns from a fit that has not seen the held-out edges.</summary>
    public EdgeListCalibration Learn(Parameters fit, EdgeListSplit split)
    {
        float[]? weights =
            plan.Neighborhood && EdgeListSplit.CanHoldOut(lists.Edges)
                ? CooccurrenceStack
                    .Learn(
                        RawScorer(fit),
                        CooccurrenceCounter.For(vocabulary, split.Training),
                        split.Queries,
                        split.Known,
                        plan.Workers
                    )
                    .Weights
                : null;
        EdgeListTerms terms = TermsOf(fit, weights, sizeSlope: 0);
        (int[] Cell, float Weight)[] nonEdges = NonEdges(split.HeldOut, split.Training);
        int[][] cells = [.. split.HeldOut.All, .. nonEdges.Select(one => one.Cell)];
        Outcomes outcomes = Outcomes.Of(split.HeldOut.Count, nonEdges.Select(one => one.Weight));
        split.HeldOut.Values?.CopyTo(outcomes.Values, 0);
        float[] scores = Scores(cells, fit, terms, split.Training);
        return IsOfTuples ? OfTuples(scores, outcomes, terms, split.HeldOut) : OfSets(scores, outcomes, terms, cells);
    }

    /// <summary>The calibration of an earlier fit, whose parameters were carried over to this network.</summary>
    public EdgeListCalibration Implied(Fitted earlier, Parameters carried)
    {
        var calibration = new EdgeListCalibration(
            earlier.Calibration,
            earlier.EdgeListTerms! with
            {
                Distinct = distinct,
            },
            earlier.Spread
        );
        if (!IsOfTuples || AreListed)
            return calibration;
        double expected = Expected(earlier.Calibration, Unlisted(carried, calibration.Terms)),
            fittedShare = (double)earlier.Summary.Network.Edges / lists.Edges.Count;
        return calibration with { MissedShare = Math.Min(expected / (fittedShare * lists.Edges.Total), 1) };
    }

    /// <summary>Fits the levels to the last fit, whose scores have sharpened since the calibration was learned.</summary>
    public EdgeListCalibration Apply(EdgeListCalibration learned, Parameters fit)
    {
        EdgeListTerms terms = TermsOf(fit, learned.Terms.Weights, learned.Terms.Levels?.SizeSlope ?? 0);
        terms.Levels?.WriteTo(fit, vocabulary.Dummy);
        if (learned.MissedShare is not { } missed)
            return learned with { Terms = terms };

        // Scores of fitted edges are overconfident in a sparse network, and a dense one has few non-edges. So the
        // intercept is set on the non-edges alone in the first case, and on all cells in the second.
        var (cells, wanted) =
            missed > 0.5
                ? (Unlisted(fit, terms), missed * lists.Edges.Total)
                : ([.. Unlisted(fit, terms), .. Listed(fit, terms)], lists.Edges.Total);
        return learned with
        {
            Terms = terms,
            Line = PlattScaling.WithTotal(learned.Line.Slope, cells, wanted, plan.Family),
        };
    }

    private EdgeListTerms TermsOf(Parameters fit, float[]? weights, double sizeSlope) =>
        new(
            IsOfTuples ? null : SetLevels.Of(new IdRows(fit, vocabulary)) with { SizeSlope = sizeSlope },
            distinct,
            weights
        );

    private EdgeListCalibration OfTuples(float[] scores, Outcomes outcomes, EdgeListTerms terms, EdgeList heldOut)
    {
        Calibration line = PlattScaling.FitAtAnyLevel(scores, outcomes, plan.Family);
        float[] calibrated = line.Apply(scores);
        double missed = 1 - (calibrated[..heldOut.Count].Sum(score => plan.Family.Mean(score)) / heldOut.Total);
        return new(line, terms, plan.Family.IsBinary() ? null : Spread.Of(calibrated, outcomes, plan.Family))
        {
            MissedShare = AreListed ? null : missed,
        };
    }

    private EdgeListCalibration OfSets(float[] scores, Outcomes outcomes, EdgeListTerms terms, int[][] cells)
    {
        var design = Matrix.Of(
            3,
            scores.Length,
            (row, at) =>
                row switch
                {
                    0 => 1,
                    1 => scores[at],
                    _ => Math.Log(Math.Max(cells[at].Length, 3) / 3.0),
                }
        );
        // Raw scores are far too spread out to be logs of counts, so for counts Newton's method starts from a slope of 0.
        bool hasCounts = !plan.Family.IsBinary();
        double[] change = new RidgeRegression(design, scores, outcomes, plan.Family).Fit(
            [0.1, 1, 1],
            hasCounts ? [0, -1, 0] : null
        );
        var line = new Calibration(Math.Max(1 + change[1], PlattScaling.LeastSlope), change[0]);
        float[] calibrated =
        [
            .. line.Apply(scores).Select((score, at) => (float)(score + (change[2] * design[2, at]))),
        ];
        return new(
            line,
            terms with
            {
                Levels = terms.Levels! with { SizeSlope = change[2] / line.Slope },
            },
            hasCounts ? Spread.Of(calibrated, outcomes, plan.Family) : null
        );
    }

    /// <summary>Non-edges, weighted to go with the held-out edges.</summary>
    private (int[] Cell, float Weight)[] NonEdges(EdgeList heldOut, EdgeList training)
    {
        float share = (float)heldOut.Count / training.Count;
        if (AreListed)
        {
            EdgeList listed = lists.NonEdges.Draw(MostListed, plan.Seed);
            return
            [
                .. listed.All.Select(cell =>
                    (cell, (float)heldOut.Count / lists.Edges.Count * lists.NonEdges.Count / listed.Count)
                ),
            ];
        }

        if (IsOfTuples)
            return [.. DrawTuples(training).Select(one => (one.Cell, share * one.Weight))];
        var random = new Random(plan.Seed);
        return
        [
            .. heldOut.All.SelectMany(edge =>
                Enumerable
                    .Range(0, SetsPerEdge)
                    .Select(_ => (EdgeListSplits.RandomSet(vocabulary[0].Count, edge.Length, random), 1f / SetsPerEdge))
            ),
        ];
    }

    private (int[] Cell, float Weight)[] DrawTuples(EdgeList known) =>
        new TupleNonEdgeSampler(vocabulary.Shape, known, plan.Seed).Draw(
            Math.Min(TupleDraws, 1000 + (10 * known.Count)),
            cell => lists.IsUnlisted(cell),
            plan.Seed,
            plan.Workers
        );

    private (float Score, float Weight)[] Unlisted(Parameters fit, EdgeListTerms terms)
    {
        (int[] Cell, float Weight)[] drawn = DrawTuples(lists.Edges);
        return
        [
            .. Scores(Array.ConvertAll(drawn, one => one.Cell), fit, terms, lists.Edges)
                .Zip(drawn.Select(one => one.Weight)),
        ];
    }

    private IEnumerable<(float Score, float Weight)> Listed(Parameters fit, EdgeListTerms terms)
    {
        EdgeList some = lists.Edges.Draw(MostListed, plan.Seed);
        return Scores([.. some.All], fit, terms, lists.Edges)
            .Select(score => (score, (float)lists.Edges.Count / some.Count));
    }

    private float[] Scores(int[][] cells, Parameters fit, EdgeListTerms terms, EdgeList known)
    {
        var (scorer, stack) = (terms.Scorer(new IdRows(fit, vocabulary)), terms.Stack(vocabulary, known));
        float[] scores = new float[cells.Length];
        plan.Workers.InRuns(
            cells.Length,
            at =>
                scores[at] = scorer.Score(cells[at]) + (scorer.Scale(cells[at].Length) * (stack?.Score(cells[at]) ?? 0))
        );
        return scores;
    }

    private double Expected(Calibration line, (float Score, float Weight)[] cells) =>
        cells.Sum(cell => cell.Weight * plan.Family.Mean((line.Slope * cell.Score) + line.Intercept));
}
