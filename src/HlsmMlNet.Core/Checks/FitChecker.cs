using System.Globalization;
using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace HlsmMlNet.Checks;

/// <summary>
/// A parametric bootstrap check of fit. A penalised fit shrinks, so its draws have a little less structure than its data, even where the model
/// is right. That gap is measured too, by refitting some of the draws, and is added back.
/// </summary>
internal sealed class FitChecker(Fitted fit, CellSet? edges, int seed, Workers workers)
{
    // Draws are made while they cost less than the budget, in the units of NetworkSampler.Cost, and refits while they have fewer edges in all than theirs.
    private const double DrawBudget = 3e8,
        RefitBudget = 40_000,
        CellsPerEdge = 100;
    private const int FewestDraws = 5,
        MostDraws = 50,
        MostRefits = 4;

    // The gap of a refit is only like that of the fit itself, so it is taken to be off by up to this share.
    private const double GapError = 1,
        MostFactor = 4;

    private readonly NetworkStatistic[] statistics = [.. new NetworkStatistics(fit).All()];
    private readonly NetworkSampler sampler = new(fit, edges);

    public CheckedStatistic[] Run()
    {
        double size = Math.Max(
            fit.Summary.Network.Edges,
            fit.Summary.SampledNonEdges || fit.EdgeListTerms is not null
                ? 0
                : fit.Summary.Network.ObservedCells / CellsPerEdge
        );
        int draws =
                (int)
                    Math.Clamp(
                        DrawBudget / (sampler.Cost + (CellsPerEdge * Math.Min(size, 1e5))),
                        FewestDraws,
                        MostDraws
                    ),
            refits = (int)Math.Clamp(RefitBudget / size, 1, MostRefits),
            drawsEach = Math.Max(draws / refits / 2, 2);
        double[] observed = Measure(fit.Known(edges)!.Edges);
        double[][] drawn = Measure(sampler, draws, seed);
        (double Own, double Drawn)[][] gaps =
        [
            .. Enumerable.Range(1, refits).Select(refit => Gap(NetworkSampler.HashSeed(seed, refit, 3), drawsEach)),
        ];

        CheckedStatistic Check(NetworkStatistic statistic, int at)
        {
            var (mean, deviation) = drawn.Select(one => one[at]).Where(double.IsFinite).MeanStandardDeviation();
            (double Own, double Drawn)[] pairs =
            [
                .. gaps.Select(one => one[at]).Where(pair => double.IsFinite(pair.Own + pair.Drawn)).DefaultIfEmpty(),
            ];
            var (own, second) = (pairs.Average(pair => pair.Own), pairs.Average(pair => pair.Drawn));

            // A fit keeps a share of the structure, so the gap is a factor where it can be.
            double factor = own > 0 && second > 0 ? Math.Clamp(own / second, 1 / MostFactor, MostFactor) : 1,
                gap = own > 0 && second > 0 ? (factor - 1) * mean : own - second;
            double half =
                (
                    StudentT.InvCDF(0, 1, draws - 1, 0.98)
                    * Math.Max(factor, 1)
                    * deviation
                    * Math.Sqrt(1 + (1.0 / draws) + (1.0 / refits))
                ) + (GapError * Math.Abs(gap));
            double least = fit.Values == EdgeValues.Real ? double.NegativeInfinity : 0,
                expected = Math.Max(mean + gap, least);
            var result = new CheckedStatistic(
                statistic.Name,
                observed[at],
                expected,
                Math.Max(expected - half, least),
                expected + half
            );
            return result with { Finding = Describe(statistic, result) };
        }

        return [.. statistics.Select(Check).Where(result => double.IsFinite(result.Observed + result.Upper))];
    }

    private double[] Measure(IRowSet rows) => Array.ConvertAll(statistics, statistic => statistic.Of(rows));

    private double[][] Measure(NetworkSampler from, int draws, int first)
    {
        double[][] measured = new double[draws][];
        Workers each = workers.SharedAmong(draws);
        workers.For(
            draws,
            (draw, _) => measured[draw] = Measure(from.Draw(NetworkSampler.HashSeed(first, draw, 4), each))
        );
        return measured;
    }

    /// <summary>Each statistic of one draw, and its mean in the draws from that draw's own fit.</summary>
    private (double Own, double Drawn)[] Gap(int own, int draws)
    {
        IRowSet rows = sampler.Draw(own, workers);
        if (rows.Count == 0)
            return new (double, double)[statistics.Length];
        double[][] second = Measure(
            new(Refits.Like(fit, edges, rows, own), Refits.CellsOf(rows, fit.Vocabulary.Shape)),
            draws,
            own
        );
        return [.. Measure(rows).Select((value, at) => (value, second.Average(one => one[at])))];
    }

    private string Describe(NetworkStatistic statistic, CheckedStatistic result)
    {
        // A value just outside its range must not be printed as equal to a bound.
        static string Shown(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);
        string rounded = Shown(result.Observed, "G3"),
            digits = result.IsFlagged && (rounded == Shown(result.Lower, "G3") || rounded == Shown(result.Upper, "G3"))
                ? "G5"
                : "G3",
            range = $"{Shown(result.Lower, digits)} to {Shown(result.Upper, digits)}",
            facts = $"{statistic.Meaning} is {Shown(result.Observed, digits)}, and the model expects {range}.";
        return result.IsFlagged ? $"{facts} {Remedy(result)}" : facts;
    }

    private string Remedy(CheckedStatistic result)
    {
        bool isMissed = result.Observed > result.Upper,
            canAddTerms = fit is { Values: null, Covariates: null, Summary.Neighborhood: false };
        string moreRoom = $"A higher {Option.Rank} or a lower {Option.Penalty} might help.";
        return result.Name switch
        {
            _ when fit.Summary.Neighborhood && !sampler.HasTerms =>
                "These draws follow the positions alone, so the model's neighbourhood terms may already make up for it.",
            NetworkStatistics.Values => fit.Family == Family.Gaussian
                ? $"If the values are positive and skewed, {Option.Link.Is(LinkFunction.Log)} might help."
                : $"Their distribution has another shape than the model's, so its intervals may be off. Fitting their logarithms with {Option.RealValues} might help.",
            NetworkStatistics.Degrees or NetworkStatistics.TargetDegrees when fit.Parameters.Layout.Ranks.Plain =>
                "The full model, which has an offset for each node, might help.",
            NetworkStatistics.Degrees or NetworkStatistics.TargetDegrees or NetworkStatistics.SetSizes => moreRoom,
            NetworkStatistics.Reciprocity when isMissed && canAddTerms =>
                $"The model draws a pair's two directions independently. {Option.Neighborhood} adds a term for the reverse edge{(fit.Summary.SharedPositions ? "" : $", and {Option.SharedPositions} might help too")}.",
            _ when isMissed && canAddTerms =>
                $"The model draws edges independently, given the positions. {Option.Neighborhood} adds terms for such dependence.",
            _ when isMissed => $"Cells depend on each other more than the model says. {moreRoom}",
            _ => $"The model makes more of this than the network has. A higher {Option.Penalty} might help.",
        };
    }
}
