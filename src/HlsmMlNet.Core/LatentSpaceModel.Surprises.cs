using HlsmMlNet.Anomalies;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;

namespace HlsmMlNet;

// Cells and ids that are not as the model expects.
public sealed partial class LatentSpaceModel
{
    /// <summary>The same as <see cref="FindSurprises"/>, among all fitted cells.</summary>
    public IReadOnlyList<ObservedCell> Surprises(int count = 10, int? amongBusiest = null) =>
        Surprises(count, amongBusiest, CancellationToken.None);

    /// <inheritdoc cref="Surprises(int, int?)"/>
    public IReadOnlyList<ObservedCell> Surprises(int count, int? amongBusiest, CancellationToken cancellationToken) =>
        FindSurprises(
            new()
            {
                Count = count,
                AmongBusiest = amongBusiest,
                CancellationToken = cancellationToken,
            }
        );

    /// <summary>
    /// The cells furthest above what the model expects, from the furthest, and then those furthest below: for edges, unlikely ones
    /// and then missing ones. A fitted cell is judged as a fit without it would, and a new one by the forecast.
    /// </summary>
    public SurpriseList<ObservedCell> FindSurprises(SurpriseOptions? options = null)
    {
        CandidateCells cells = CellsToScore(options ??= new());
        var finder = new SurpriseFinder(
            cells,
            ScorerFor(cells),
            Ranker,
            Busiest(0, options.AmongBusiest),
            Busiest(1, options.AmongBusiest)
        );
        return new(finder.Find(options), cells.Warnings);
    }

    /// <summary>
    /// The nodes, layers or times whose cells, taken together, are furthest from what the model expects. With today's rows as
    /// <see cref="SurpriseOptions.NewEdges"/>, that is who changed today. A node counts what it sent and what it received.
    /// </summary>
    public SurpriseList<ObservedId> FindSurprisesBy(NetworkMode mode, SurpriseOptions? options = null)
    {
        int own = Existing(mode);
        CandidateCells cells = CellsToScore(options ??= new());
        var summer = new SurpriseSummer(
            Fit,
            cells,
            ScorerFor(cells),
            Ranker,
            Busiest(0, options.AmongBusiest),
            Busiest(1, options.AmongBusiest)
        );
        return new(summer.Find(own, options), cells.Warnings);
    }

    private AnomalyScorer ScorerFor(CandidateCells cells) => new(Fit, Predictor, Posterior, cells);

    private CandidateCells CellsToScore(SurpriseOptions options)
    {
        RequireThreeWay("A list of surprises", "Set the rows' values against their scores' intervals");
        OptionChecks.Within("The count", options.Count, 1);
        OptionChecks.Within("The number of busiest nodes", options.AmongBusiest, 1);
        OptionChecks.Within(Option.FalseAlarmRate, options.FalseAlarmRate, 0, 1);
        if (Fit.IsOfWholeSets)
            throw new InvalidOperationException(
                "A list of surprises does not apply to whole hyperedges. Score the sets themselves, and look at the lowest."
            );
        if (options is { NewEdges: null, NewValues: null })
            return FittedCells(options);

        Require(
            Vocabulary.Times is not null,
            $"New rows are judged by a forecast, which needs times (between two sets of ids, a {Option.TimeBin} makes them)"
        );
        OptionChecks.Require(
            options is { From: null, To: null },
            $"{Option.From} and {Option.To} choose among the fitted times, and do not go with new rows, which are all judged."
        );
        return CandidateCells.Later(Fit, [.. Counted(options.NewEdges ?? []), .. options.NewValues ?? []]);
    }

    private CandidateCells FittedCells(SurpriseOptions options)
    {
        CellSet edges = KnownEdges
            ?? throw new InvalidOperationException(
                "The model was fitted without keeping its edges, so it can judge only new rows."
            );
        if (Fit.Values is null && Posterior is null)
            throw new InvalidOperationException(
                "Surprises among fitted edges need what a model of an earlier release did not keep. Continue its fit, or fit afresh."
            );

        Require(Vocabulary.Times is not null || options is { From: null, To: null }, "A range of times needs times");
        int first = options.From is null ? 0 : FittedTime(options.From),
            last = options.To is null ? Vocabulary.Shape.Slices - 1 : FittedTime(options.To);
        OptionChecks.Require(
            first <= last,
            $"The range of times runs backwards, from '{options.From}' to '{options.To}'."
        );
        return CandidateCells.Fitted(Fit, edges, first, last + 1);
    }

    private int FittedTime(string time) =>
        Vocabulary.Find(2, time) is >= 0 and int index
            ? index
            : throw new ArgumentException(
                $"The model has no time '{time}': its times run from '{Vocabulary[2][0]}' to '{Vocabulary[2].Ids[^1]}'. Give a later time's rows as new ones."
            );
}
