using System.Runtime.CompilerServices;
using HlsmMlNet.Anomalies;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;

namespace HlsmMlNet;

// Anomaly detection for rows and ids.
public sealed partial class LatentSpaceModel
{
    /// <summary>Whether a forecast covers every cell of a later time, so that a missing row can be a surprise too.</summary>
    internal bool ForecastsAllCells => Vocabulary.Times is not null && IsOfCells;

    /// <summary>
    /// Anomaly detection. Returns the rows furthest above their expected values, most extreme first, and then those furthest below.
    /// For edges, that means unlikely edges and then missing ones. A fitted row is compared with an estimate of what a fit without
    /// it would predict (leave-one-out). Missing rows are not listed for tuples and whole hyperedges, which have too many cells.
    /// </summary>
    public SurpriseList<ObservedCell> FindSurprises(SurpriseOptions? options = null)
    {
        options ??= new();
        NewRow[]? rows = Checked(options);
        if (!JudgesCells(rows))
            return RowsToJudge(options, rows).Furthest(options);
        CandidateCells cells = CellsToJudge(options, rows);
        var finder = new SurpriseFinder(
            cells,
            new(Fit, Predictor, Posterior, cells),
            CellsAmong(options.AmongBusiest),
            Predictor.Workers(options.CancellationToken)
        );
        return new(finder.Find(options), cells.Warnings);
    }

    /// <summary>
    /// The ids of a mode whose rows, taken together, are furthest from what the model expects. With today's rows as
    /// <see cref="SurpriseOptions.NewRows"/>, it finds who behaved unusually today. A node's outgoing and incoming rows both count.
    /// </summary>
    public SurpriseList<ObservedId> FindSurprisesBy(NetworkMode mode, SurpriseOptions? options = null) =>
        SurprisesBy(ModeOf(mode), options ?? new());

    /// <summary>The most surprising ids of a column, given its name.</summary>
    [OverloadResolutionPriority(-1)]
    public SurpriseList<ObservedId> FindSurprisesBy(string column, SurpriseOptions? options = null) =>
        SurprisesBy(ModeOf(column), options ?? new());

    private SurpriseList<ObservedId> SurprisesBy(int mode, SurpriseOptions options)
    {
        NewRow[]? rows = Checked(options);
        if (!JudgesCells(rows))
            return RowsToJudge(options, rows).By(mode, options);
        CandidateCells cells = CellsToJudge(options, rows);
        var summer = new SurpriseSummer(
            Fit,
            cells,
            new(Fit, Predictor, Posterior, cells),
            CellsAmong(options.AmongBusiest)
        );
        return new(
            IdTests.Find(cells.Vocabulary, mode, summer.Sum(mode, options.CancellationToken), Values, options),
            cells.Warnings
        );
    }

    private bool JudgesCells(NewRow[]? rows) => rows is null ? IsOfCells : ForecastsAllCells;

    /// <summary>Checks the options, and gives their new rows, if they have any.</summary>
    private NewRow[]? Checked(SurpriseOptions options)
    {
        OptionChecks.Within("The count", options.Count, 1);
        OptionChecks.Within("The number of busiest nodes", options.AmongBusiest, 1);
        OptionChecks.Within(Option.FalseAlarmRate, options.FalseAlarmRate, 0, 1);
        bool hasRange = options is not { From: null, To: null };
        if (options is { NewEdges: null, NewValues: null, NewRows: null, NewRowsWithValues: null })
        {
            Require(ModelFeature.Surprises);
            Require(Vocabulary.Times is not null || !hasRange, "A range of times needs times");
            return null;
        }
        Require(ModelFeature.NewSurprises);
        OptionChecks.Require(
            !hasRange,
            $"{Option.From} and {Option.To} choose among the fitted times, and do not go with new rows, which are all judged."
        );
        IEnumerable<IReadOnlyList<string>> counted =
        [
            .. options.NewRows ?? [],
            .. options.NewEdges?.Select(Vocabulary.RowOf) ?? [],
        ];
        NewRow[] rows =
        [
            .. Counted(counted)
                .Concat(options.NewRowsWithValues ?? [])
                .Concat(
                    options.NewValues?.Select(row => ((IReadOnlyList<string>)Vocabulary.RowOf(row.Cell), row.Value))
                        ?? []
                )
                .Select((row, at) => NewRow.Of(row.Item1, row.Item2, at, Vocabulary, Summary.Network)),
        ];
        OptionChecks.Require(rows.Length > 0, $"There are no new rows to judge.");
        return rows;
    }

    private CandidateCells CellsToJudge(SurpriseOptions options, NewRow[]? rows)
    {
        if (rows is not null)
            return CandidateCells.Later(
                Fit,
                [.. rows.Select(row => new ValuedEdge(row.Ids[0], row.Ids[1], row.Ids[2], row.Value))]
            );
        var (first, last) = FittedTimes(options);
        return CandidateCells.Fitted(Fit, KnownEdges!, first, last + 1);
    }

    private JudgedRows RowsToJudge(SurpriseOptions options, NewRow[]? rows)
    {
        OptionChecks.Require(
            options.AmongBusiest is null,
            $"{Option.AmongBusiest} limits the cells without a row, and here only rows are judged. Leave it out."
        );
        if (rows is not null)
            return parts.Value.RowJudge.OfNew(rows, options.CancellationToken);
        var (first, last) = FittedTimes(options);
        return parts.Value.RowJudge.OfFitted(
            row => Vocabulary.Times is null || (row[^1] >= first && row[^1] <= last),
            options.CancellationToken
        );
    }

    private (int First, int Last) FittedTimes(SurpriseOptions options)
    {
        int first = options.From is null ? 0 : FittedTime(options.From),
            last = options.To is null ? Vocabulary.Shape.Size(Vocabulary.TimeMode) - 1 : FittedTime(options.To);
        OptionChecks.Require(
            first <= last,
            $"The range of times runs backwards, from '{options.From}' to '{options.To}'."
        );
        return (first, last);
    }

    private int FittedTime(string time)
    {
        IReadOnlyList<string> times = Vocabulary[Vocabulary.TimeMode].Ids;
        return Vocabulary.Find(Vocabulary.TimeMode, time) is >= 0 and int index
            ? index
            : throw new ArgumentException(
                $"The model has no time '{time}': its times run from '{times[0]}' to '{times[^1]}'. Write a span as FIRST..LAST, and give a later time's rows as new ones."
            );
    }
}
