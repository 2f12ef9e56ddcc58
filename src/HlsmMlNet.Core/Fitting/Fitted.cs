using HlsmMlNet.Attributes;
using HlsmMlNet.Covariates;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Neighborhood;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Selection;
using HlsmMlNet.Sequences;
using HlsmMlNet.Training;

namespace HlsmMlNet.Fitting;

/// <summary>A node of a mode, and the time of its first edge. The names are part of the model's format.</summary>
internal sealed record Arrival(int Mode, string Id, string Time);

/// <summary>The result of a fit: its parameters, calibration, ids and summary.</summary>
internal sealed record Fitted(
    Vocabulary Vocabulary,
    Parameters Parameters,
    LinkFunction Link,
    double LinkScale,
    Calibration Calibration,
    IReadOnlyList<ChangePoint> ChangePoints,
    FitSummary Summary
)
{
    /// <summary>The weights of the neighbourhood terms, if the score has them.</summary>
    public Stacks? Stacks { get; init; }

    /// <summary>The attributes of each mode that has its own ids.</summary>
    public AttributeFeatures?[] AttributeFeatures { get; init; } = new AttributeFeatures?[Vocabulary.Shape.Order];

    /// <summary>The last time that had an edge, from which forecasts look back. Null without times, and before format version 3.</summary>
    public string? LastTime { get; init; }

    /// <summary>Whether a forecast smooths the times' offsets on their own. Not before format version 4, nor for tuples.</summary>
    public bool TracksLevel { get; init; }

    /// <summary>For each phase of the cycle of times: what a forecast of tuples adds to its offset, so that it expects as many rows as such times had.</summary>
    public double[]? ForecastShifts { get; init; }

    /// <summary>The covariates with their effects, if the score has any.</summary>
    public CovariateTerms? Covariates { get; init; }

    /// <summary>The users' histories and the model of their next items, if the rows had an order that counts.</summary>
    public SequenceTerms? Sequences { get; init; }

    /// <summary>How much wider confidence intervals must be than their approximation says. Updated models share it, and it is not saved.</summary>
    public Lazy<double>? IntervalFactor { get; init; }

    /// <summary>The unit in which values were fitted.</summary>
    public ValueScale Scale { get; init; } = ValueScale.None;

    /// <summary>How far values lie from their means, if there are values.</summary>
    public Spread? Spread { get; init; }

    /// <summary>The same around the means of a forecast, if there are times.</summary>
    public Spread? ForecastSpread { get; init; }

    /// <summary>If edges are kept and values were screened: the cells whose own values were not fitted.</summary>
    public CellSet? Outliers { get; init; }

    /// <summary>The nodes that came with later edges, and that no fit has seen.</summary>
    public IReadOnlyList<Arrival> Arrivals { get; init; } = [];

    /// <summary>For each mode, the axes and the cluster numbers of an earlier model, which this one keeps.</summary>
    public Lazy<Landmarks?[]>? Landmarks { get; init; }

    /// <summary>If edges are kept and unlisted cells are non-edges or counts of 0: the cells that are not known to be.</summary>
    public CellSet? Unobserved { get; init; }

    /// <summary>If edges are kept and unlisted cells are unobserved: the cells that were listed as non-edges, which rankings leave out too.</summary>
    public CellSet? ListedNonEdges { get; init; }

    /// <summary>If edges are kept: validation edges, and ratings below a threshold. They were not fitted as edges, but are not new either, so rankings leave them out.</summary>
    public CellSet? OtherKnown { get; init; }

    /// <summary>The threads that the fit was limited to, which its rankings keep to. It is not saved.</summary>
    public int? Threads { get; init; }

    /// <summary>Set for a model of whole hyperedges or of tuples.</summary>
    public EdgeListTerms? EdgeListTerms { get; init; }

    /// <summary>Such a model's edges, and as non-edges the other rows that rankings leave out, if it keeps them.</summary>
    public EdgeLists? KnownLists { get; init; }

    /// <summary>For each mode of a three-way model, from format version 4 on.</summary>
    public Exposures[]? Exposures { get; init; }

    public EdgeScorer Scorer(IdRows rows) =>
        EdgeListTerms?.Scorer(rows) ?? new CellScorer(Parameters, rows, Vocabulary);

    /// <summary>The rows that the model remembers, given its cells, or null if it keeps none.</summary>
    public KnownRows? Known(CellSet? cells)
    {
        if (KnownLists is { } lists)
            return new(Vocabulary, lists.Edges, [lists.NonEdges]);
        IRowSet[] rows =
        [
            .. ((CellSet?[])[cells, ListedNonEdges, OtherKnown])
                .OfType<CellSet>()
                .Select(some => new CellRows(some, Vocabulary)),
        ];
        return cells is null ? null : new(Vocabulary, rows[0], rows[1..]);
    }

    public Workers Workers(CancellationToken cancellation = default) =>
        new(Threads ?? Environment.ProcessorCount, null, cancellation);

    public Fitted WithWarnings(params IEnumerable<string> more) =>
        this with
        {
            Summary = Summary with { Warnings = [.. Summary.Warnings.Union(more)] },
        };

    public EdgeValues? Values => Summary.Network.Values;

    public Family Family => Losses.Link.FamilyOf(Link, Values);

    /// <summary>The line from the parameters' scores to the user's: the calibration, and then the link's scale or the values' unit.</summary>
    public Calibration Line =>
        Values switch
        {
            null => new(Calibration.Slope * LinkScale, Calibration.Intercept * LinkScale),
            _ when Family.HasLogLink() => Calibration with { Intercept = Calibration.Intercept + Math.Log(Scale.Unit) },
            _ => new(Calibration.Slope * Scale.Unit, (Calibration.Intercept * Scale.Unit) + Scale.Origin),
        };

    /// <summary>What 1 on the scale of the calibrated scores is on the user's.</summary>
    public double ScoreUnit => Line.Slope / Calibration.Slope;

    /// <summary>The index of the last time that had an edge.</summary>
    public int LastTimeIndex =>
        LastTime is { } time
            ? Vocabulary.Require(Vocabulary.TimeMode, time)
            : Vocabulary[Vocabulary.TimeMode].Count - 1;

    public void RequireLater(IEnumerable<ValuedEdge> rows)
    {
        foreach (string id in rows.Select(row => row.Layer).Distinct())
        {
            var (times, last) = (Vocabulary.Times!, Vocabulary[2][LastTimeIndex]);
            string binned = !times.Bin.Groups() ? "" : $"the {times.Bin.ToString().ToLowerInvariant()} of ";
            OptionChecks.Require(
                times.CanRead(id),
                $"'{id}' cannot be read as a time like the model's. Spell it like '{last}'."
            );
            OptionChecks.Require(
                Vocabulary.Find(2, id) is var index && (Vocabulary.IsFuture(index) || index > LastTimeIndex),
                $"The time '{id}' is not after {binned}'{last}', the model's last. To change the past, continue the fit on the whole network."
            );
        }
    }

    /// <summary>The Fisher information that a cell of this mean holds about its calibrated score, in the fit's own unit.</summary>
    public double Information(double mean) =>
        Spread is null
            ? Family.Information(mean)
            : Math.Pow(Family.Steepness(mean), 2) / Math.Max(Spread.Variance(mean), 1e-30);

    /// <summary>What one cell holds about its score before the calibration.</summary>
    public double RawInformation(double score) =>
        Calibration.Slope
        * Calibration.Slope
        * Math.Min(Information(Family.Mean((Calibration.Slope * score) + Calibration.Intercept)), 1e12);

    public Setting Setting =>
        new(
            Parameters.Layout.Ranks,
            new Penalty(Summary.Penalty, Summary.PairwisePenalty, Summary.Smoothness, Summary.AttributeStrength)
        );
}
