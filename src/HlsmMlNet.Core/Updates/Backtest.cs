using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Neighborhood;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Prediction;

namespace HlsmMlNet.Updates;

/// <summary>One of the last times of a network, to be forecast from those before it.</summary>
/// <param name="Fit">A fit, of whose times only those before <paramref name="Time"/> are used.</param>
/// <param name="Time">The index of the time.</param>
/// <param name="Past">What was known before it.</param>
/// <param name="Cells">Its edges and some non-edges, as cells of a future time.</param>
/// <param name="Outcomes">Which they are.</param>
internal sealed record Backtest(Fitted Fit, int Time, NeighborhoodCounter Past, Cell[] Cells, Outcomes Outcomes)
{
    /// <summary>The phase of each of the network's times in the fit's cycle.</summary>
    private int[] Phases { get; init; } = [];

    /// <summary>The backtest of a time of <paramref name="data"/>, among the ids of a fit, with at most about so many cells.</summary>
    public static Backtest Of(NamedNetwork data, int time, Fitted fit, CellSet past, int cells, Workers workers)
    {
        const int NonEdgesPerEdge = 4;
        int[][] own =
        [
            data.Vocabulary.IndicesIn(fit.Vocabulary, 0),
            data.Vocabulary.IndicesIn(fit.Vocabulary, 1),
            new int[data.Network.Shape.Slices],
        ];
        CellSet Now(CellSet all) => all.InSlices(time, time + 1).Renamed(own, 1);
        CellSet edges = fit.Scale.Apply(Now(data.Network.Edges)),
            unobserved = Now(data.Network.Unobserved),
            drawn = edges.Draw(cells / NonEdgesPerEdge, time);

        var neighborhood = new NeighborhoodCounter(
            fit.Vocabulary,
            past,
            fit.AttributeFeatures[0]?.Points,
            fit.Stacks?.Within.Damping
        );
        bool IsNonEdge(Cell cell) => !edges.Contains(cell with { K = 0 }) && !unobserved.Contains(cell with { K = 0 });
        (Cell Cell, float Weight)[] nonEdges = data.Network.NonEdges is { } listed
            ? Some(Now(listed), cells)
            : new NonEdgeSampler(neighborhood, ahead: true).Draw(cells, IsNonEdge, fit.Summary.Seed + time, workers);

        float scale = (drawn.Count + 1f) / (edges.Count + 1);
        return new Backtest(
            fit,
            time,
            neighborhood,
            [.. drawn.Concat(nonEdges.Select(one => one.Cell)).Select(cell => cell with { K = Vocabulary.Future })],
            Outcomes.Of(drawn, nonEdges.Select(one => scale * one.Weight))
        )
        {
            Phases = data.Vocabulary.Times!.Phases(fit.Summary.Cycle ?? 1),
        };
    }

    /// <summary>Whether its cells differ at all.</summary>
    public bool CanTell => Outcomes.Values.Distinct().Skip(1).Any();

    /// <summary>The calibrated latent score of each cell under a decay, by a scorer of <see cref="Fit"/>.</summary>
    public float[] Forecast(double decay, Scorer scorer, Workers workers)
    {
        var (sources, targets) = (Fit.Parameters.Table(0), Fit.Parameters.Table(1));
        var seasons = new Seasons(Fit.Parameters.Table(2).RowRange(0, Time), Phases, Fit.Summary.Cycle ?? 1);
        CovariateEvidence? covariates = Fit.Covariates is { } terms ? new(terms, Fit.Vocabulary) : null;
        float Fixed(Cell cell) => (float)((covariates?.Sum(cell) ?? 0) / Fit.ScoreUnit);
        float[] future = seasons.At(
                Phases[Time],
                ForecastWeights.NextRow(seasons.Adjusted, Fit.Parameters.Layout, decay)
            ),
            interaction = scorer.Interaction(future),
            scores = new float[Cells.Length];
        workers.InRuns(
            Cells.Length,
            at =>
                scores[at] =
                    scorer.Score(sources[Cells[at].I], targets[Cells[at].J], future, interaction) + Fixed(Cells[at])
        );
        return Fit.Calibration.Apply(scores);
    }

    private static (Cell, float)[] Some(CellSet cells, int count) =>
        [.. cells.Draw(count, 0).Select(cell => (cell, Math.Max(1, (float)cells.Count / count)))];
}
