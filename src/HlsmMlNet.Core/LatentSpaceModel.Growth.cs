using System.Diagnostics;
using HlsmMlNet.Attributes;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.NextItems;
using HlsmMlNet.Prediction;
using HlsmMlNet.Structure;
using HlsmMlNet.Updates;

namespace HlsmMlNet;

// How a model is constructed and extended.
public sealed partial class LatentSpaceModel
{
    private FoldIn Folding =>
        Vocabulary.Shape.IsTuple
            ? throw new InvalidOperationException(
                $"Edges of three ids do not apply to tuples or to four or more ids. Give the rows to {nameof(Update)}."
            )
            : Updatable;

    private FoldIn Updatable
    {
        get
        {
            Require(ModelFeature.Update);
            return new(Fit, KnownEdges);
        }
    }

    /// <summary>Carries out a plan. What needs the cells is found at once, while they are at hand.</summary>
    internal static LatentSpaceModel Train(FitPlan plan, bool keepsEdges, LatentSpaceModel? earlier = null)
    {
        long started = Stopwatch.GetTimestamp();
        var (fit, problem) = Fitter.Run(plan);
        fit = fit.WithWarnings(FitWarnings.Of(plan, fit));
        int passesBefore = problem?.Passes ?? 0;
        if (fit.Vocabulary.Times is not null)
            plan.Progress?.Report(
                new FitProgress(
                    "Preparing forecasts and change points",
                    fit.Summary.Iterations,
                    fit.Summary.Objective,
                    1
                )
            );
        fit = ForecastBacktester.Prepare(plan, fit with { ChangePoints = ChangePointDetector.Detect(problem, fit) });

        fit = fit with { Landmarks = earlier is null ? null : new(earlier.FindLandmarks()) };
        FoldIn whole = keepsEdges ? WithEdges(fit, plan) : new(fit, null);
        foreach (var (mode, attributes) in plan.Attributes.Index())
            whole = attributes is null ? whole : whole.ByAttributes(mode, attributes, []);

        if (plan.Data.Histories is { } histories)
            whole = whole with
            {
                Fit = NextItemFitter.Add(whole.Fit, whole.Known!, histories(whole.Fit.Vocabulary, whole.Known!), plan),
            };
        FitSummary summary = whole.Fit.Summary with
        {
            Passes = fit.Summary.Passes + (problem?.Passes ?? 0) - passesBefore,
            Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds,
        };
        return new LatentSpaceModel(whole.Fit with { Summary = summary }, whole.Known);
    }

    /// <summary>The map of a mode's attributes, which new ids need.</summary>
    internal AttributeMap RequireAttributes(NetworkMode mode) =>
        Fit.AttributeFeatures[Vocabulary.Shape.IdMode(ModeOf(mode))]?.Map
        ?? throw new InvalidOperationException(
            $"The model was fitted without attributes of its {Vocabulary.Noun(ModeOf(mode))}s, so it cannot place new ones by theirs."
        );

    /// <summary>A model that also has those ids of the rows that are new.</summary>
    internal LatentSpaceModel WithNewIds(NetworkMode mode, AttributeRows attributes, IEnumerable<ValuedEdge> edges)
    {
        attributes = RequireAttributes(mode).Aligned(attributes);
        FoldIn past = edges.Any() ? Folding : new(Fit, KnownEdges);
        int own = Vocabulary.Shape.IdMode(ModeOf(mode));
        Fitted warned = Fit.WithWarnings(AttributeChecks.OfNewIds(attributes, Vocabulary, own));
        return Of((past with { Fit = warned }).ByAttributes(own, attributes, edges));
    }

    /// <summary>Rows without a number, each of which counts 1.</summary>
    internal IEnumerable<ValuedEdge> Counted(IEnumerable<Edge> edges) =>
        edges.Select(edge =>
            Fit.Values != EdgeValues.Real
                ? ValuedEdge.Of(edge, 1)
                : throw new ArgumentException(
                    $"The model is of real values, so each row needs one. Use the method that takes {nameof(ValuedEdge)}."
                )
        );

    private LatentSpaceModel Later(IEnumerable<ValuedEdge> rows)
    {
        Require(Vocabulary.Times is not null, "Later edges need times");
        return Of(new LaterTimes(Folding).Add([.. rows]));
    }

    private static FoldIn WithEdges(Fitted fit, FitPlan plan)
    {
        NamedNetwork data = plan.Data;
        CellSet? declined = data.Declined?.Invoke(data.Vocabulary),
            validation = plan.Validation is { Lists: null } given ? given.Edges.With(null) : null;
        CellSet? nonEdges = data.ListedNonEdges();
        bool hasZeros = data.Network.NonEdges is null && nonEdges is null && fit.Values != EdgeValues.Real;
        fit = fit with
        {
            Unobserved =
                hasZeros && (data.Lists is null || fit.Values is not null) ? data.Network.Unobserved.With(null) : null,
            ListedNonEdges = nonEdges,
            OtherKnown = validation is null ? declined : validation.Union(declined ?? validation),
            KnownLists = data.Lists is { } lists ? Kept(lists, data, plan.Validation?.Lists) : null,
            Outliers = data.Outliers?.With(null),
        };
        return new(fit, data.Outliers is { } outliers ? data.Network.Edges.WithValuesOf(outliers) : data.Network.Edges);
    }

    private static EdgeLists Kept(EdgeLists lists, NamedNetwork data, EdgeLists? validation)
    {
        bool listsNonEdges = data.Summary.UnlistedCells == UnlistedCells.Unobserved && !data.ListsEveryCell;
        EdgeList others = listsNonEdges ? lists.NonEdges : EdgeList.Empty;
        return new(
            lists.Edges,
            validation is null ? others : others.Union(validation.Edges.With(null)),
            EdgeList.Empty
        );
    }

    /// <summary>The landmarks are found when they are first needed, since most grown models only score.</summary>
    private LatentSpaceModel Of(FoldIn grown) =>
        new(
            grown.Fit with
            {
                Landmarks = Fit.Landmarks ?? new(FindLandmarks),
                IntervalFactor = parts.Value.IntervalFactor,
            },
            grown.Known,
            grown.Fit.Vocabulary == Vocabulary ? parts.Value.Priors : null
        );
}
