using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Selection;

namespace HlsmMlNet.Buckets;

/// <summary>
/// Calibrates a fit in buckets one window at a time, with the same calibrators as a fit in memory. The slope comes from the sample's held-out
/// edges. Each bucket's offsets are corrected against the nodes of a neighbouring bucket, and the intercepts are set over all windows.
/// </summary>
internal sealed class BucketCalibrator(WorkFiles files, BucketPlan plan, FitPlan sample, FinalRows finalRows)
{
    // A window has only some of a hub's edges. This many estimate its rate to within about 10%.
    private const int FewestHubEdges = 100;

    private readonly BucketGrid grid = plan.Grid;
    private float[] buffer = [];

    // The level of the first window, from which those of the others are measured.
    private double? firstLevel;

    /// <summary>Writes all buckets' last rows, and returns the sample's fit, whose shared rows are those of the model.</summary>
    public (Parameters Fit, Choice Choice) Run(Tallies tallies) => grid.Shape.IsTuple ? OfTuples() : OfCells(tallies);

    /// <summary>Tuples have one level, and no offsets to correct.</summary>
    private (Parameters, Choice) OfTuples()
    {
        for (int bucket = 0; bucket < grid.Count; bucket++)
            finalRows.Add(Last(Window.Of(grid, new(bucket, bucket))), bucket);

        EdgeList heldOut = grid.AsTuples(EdgeBlock.Read(files, plan.Sample).HeldOut);
        var lists = new EdgeLists(heldOut, EdgeList.Empty, EdgeList.Empty);
        CellSet none = CellSet.Empty(grid.Shape.Slices);
        var task = new EdgeListTask(
            sample with
            {
                Data = EdgeListPlanning.Without(sample.Data, lists),
                Validation = new(none, none) { Lists = lists },
            }
        );
        task.LearnFromHeldOut(BeforeHeldOut());

        Parameters fit = Last(plan.Sample).Parameters;
        return (fit, new EdgeListTask(sample) { Learned = task.Learned }.Calibrate(new(plan.Setting), fit));
    }

    private (Parameters, Choice) OfCells(Tallies tallies)
    {
        EdgeBlock cells = EdgeBlock.Read(files, plan.Sample).In(plan.ValueScale);
        NegativeSampler sampler = MinibatchCosts.Sampler(cells.Training(plan.Sample.Shape), plan.Seed);
        var intercepts = new InterceptCalibrator(
            sampler,
            cells.HeldOut,
            BeforeHeldOut(),
            sample.Family,
            sample.Workers
        );
        CalibrationTarget target = intercepts.Learn();

        var pooled = new PooledHistograms(grid.Slices);
        for (int bucket = 0; bucket < grid.Count; bucket++)
        {
            var window = Window.Of(grid, new(bucket, grid.IsOneSet ? (bucket + 1) % grid.Count : bucket));
            WindowFit last = Last(window);
            Network network = EdgeBlock.Read(files, window).In(plan.ValueScale).Whole(window.Shape);
            Correct(network, last.Parameters, target, pooled, TotalsOf(network, bucket, tallies));
            finalRows.Add(last, bucket);
        }

        Parameters fit = Last(plan.Sample).Parameters;
        var levels = new InterceptCalibrator(
            pooled.Histograms(tallies.ObservedCells),
            tallies.Totals(2, plan.ValueScale),
            fit,
            sample.Family
        );
        Calibration line = levels.Apply(target with { MissedShares = pooled.MissedShares() });
        return (fit, new(plan.Setting) { Calibration = line, Spread = target.Spread });
    }

    /// <summary>
    /// Where few items each have many users, a window has too few of an item's edges to go by. So the item should expect the window's share of all of them.
    /// </summary>
    private (HubTotals Totals, int? DenseSide) TotalsOf(Network window, int bucket, Tallies tallies)
    {
        HubTotals own = HubTotals.In(window, FewestHubEdges);
        if (
            Hub.NarrowSide(grid.Shape) is not { } narrow
            || tallies.Degrees(narrow).Max() < Hub.DenseDegree(grid.Shape, narrow)
        )
            return (own, null);

        double share = (double)window.Shape.Size(1 - narrow) / grid.Shape.Size(1 - narrow);
        double[] InBucket(double[] all) =>
            [.. Enumerable.Range(0, grid.Size(narrow, bucket)).Select(place => all[grid.IdAt(bucket, place)])];
        bool[] areHubs = HubTotals.Reach(InBucket(tallies.Degrees(narrow)), Hub.LeastDegree(grid.Shape, narrow));
        double[] totals = Array.ConvertAll(InBucket(tallies.Totals(narrow, plan.ValueScale)), total => share * total);
        return (
            new(side => side == narrow ? areHubs : own.AreHubs(side), side => side == narrow ? totals : own.Of(side)),
            narrow
        );
    }

    /// <summary>Moves the offsets of a window's nodes as a fit in memory would, and pools its histograms.</summary>
    private void Correct(
        Network network,
        Parameters fit,
        CalibrationTarget target,
        PooledHistograms pooled,
        (HubTotals Totals, int? DenseSide) wanted
    )
    {
        NegativeSampler sampler = MinibatchCosts.Sampler(network, plan.Seed);
        double[] totals = network.Edges.SliceTotals();
        HistogramBin[][] Histograms() =>
            ScoreHistogram.Take(sampler, CellSet.Empty(grid.Slices), fit, sample.Workers, 1.0 / grid.Count);

        HistogramBin[][] histograms = Histograms();
        var hubs = new HubCalibrator(network, sampler, sample.Family, sample.Workers, wanted.Totals);

        // A window without edges needs no correction. Its cells still count, or the totals would be biased towards the dense windows.
        if (
            hubs.HasHubs
            || wanted.DenseSide is not null
            || (sample.Family == Family.Poisson && network.Edges.Count > 0)
        )
        {
            var (bias, offsets) = (fit.Bias, fit.Offset(2).Copy());
            Calibration line = new InterceptCalibrator(histograms, totals, fit, sample.Family).Apply(target);
            if (sample.Family == Family.Poisson)
                new TotalsCalibrator(network, fit, line, sample.Workers).Apply();
            hubs.Apply(fit, line);

            // The levels were the window's own. Under them, what its non-edges now expect is the share that all should.
            float[] levels =
            [
                .. Enumerable
                    .Range(0, grid.Slices)
                    .Select(slice => fit.Bias - bias + fit.Offset(2)[slice, 0] - offsets[slice, 0]),
            ];
            fit.Bias = bias;
            offsets.CopyTo(fit.Offset(2));
            if (wanted.DenseSide is { } side)
                KeepLevel(fit.Offset(side), levels, totals);
            histograms = Histograms();
            HistogramBin[][] levelled =
            [
                .. histograms.Zip(
                    levels,
                    (bins, level) => Array.ConvertAll(bins, bin => bin with { Score = bin.Score + level })
                ),
            ];
            target = new InterceptCalibrator(levelled, totals, fit, sample.Family).Implied(line, fittedShare: 1);
        }

        pooled.Add(histograms, totals, target.MissedShares, network.ObservedCells);
    }

    /// <summary>The level of a bucket with few items reflects those items' popularity, so its window's level is added to their offsets.</summary>
    private void KeepLevel(Matrix offsets, float[] levels, double[] totals)
    {
        double level = levels.Zip(totals, (own, total) => own * (total + 0.5)).Sum() / totals.Sum(total => total + 0.5);
        float shift = (float)(level - (firstLevel ??= level));
        for (int id = 0; id < offsets.Rows; id++)
            offsets[id, 0] += shift;
        TensorPrimitives.Subtract(levels, shift, levels);
    }

    private Parameters BeforeHeldOut() => Read(plan.Sample, plan.RoundsAtFullRate).Parameters;

    private WindowFit Last(Window window)
    {
        WindowFit fit = Read(window, plan.Rounds);
        if (!TensorPrimitives.IsFiniteAll<float>(fit.Parameters.Values.AsSpan(0, (int)fit.Parameters.Layout.Length)))
            throw Fitter.Diverged();
        fit.Parameters.RoundRows();
        return fit;
    }

    /// <summary>It takes the place of the fit that was read before.</summary>
    private WindowFit Read(Window window, int round) =>
        WindowFit.Read(files, window, plan.Setting.Ranks, round, ref buffer);

    /// <summary>The score histograms of several windows, which stand for all cells.</summary>
    private sealed class PooledHistograms(int slices)
    {
        private readonly Dictionary<float, double>[] bins =
        [
            .. Enumerable.Range(0, slices).Select(_ => new Dictionary<float, double>()),
        ];
        private readonly double[] missed = new double[slices],
            weights = new double[slices];
        private double coveredCells;

        public void Add(HistogramBin[][] histograms, double[] totals, double[] missedShares, double cells)
        {
            coveredCells += cells;
            for (int slice = 0; slice < slices; slice++)
            {
                foreach (var (score, count) in histograms[slice])
                    CollectionsMarshal.GetValueRefOrAddDefault(bins[slice], score, out _) += count;
                double weight = Math.Max(totals[slice], 0.5);
                (missed[slice], weights[slice]) = (
                    missed[slice] + (weight * missedShares[slice]),
                    weights[slice] + weight
                );
            }
        }

        public HistogramBin[][] Histograms(double allCells) =>
            Array.ConvertAll(
                bins,
                own =>
                    own.Select(bin => new HistogramBin(bin.Key, (float)(bin.Value * allCells / coveredCells))).ToArray()
            );

        public double[] MissedShares() => [.. missed.Zip(weights, (sum, weight) => sum / weight)];
    }
}
