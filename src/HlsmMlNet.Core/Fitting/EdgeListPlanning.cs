using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Selection;
using HlsmMlNet.Training;

namespace HlsmMlNet.Fitting;

/// <summary>The part of the <see cref="Planner"/> that applies to whole hyperedges and tuples.</summary>
internal static class EdgeListPlanning
{
    private const int FirstRank = 32,
        CautiousRank = 4;
    private const double FirstPenalty = 4,
        FirstSmoothness = 8;

    /// <summary>The first setting and what is open in it. A continued fit has the <paramref name="earlier"/> one where the options give none.</summary>
    public static SearchSpace Space(
        NamedNetwork data,
        LatentSpaceOptions options,
        bool hasAttributes,
        Method method,
        Setting? earlier = null
    )
    {
        Shape shape = data.Network.Shape;
        bool searches = earlier is null && EdgeListSplit.CanHoldOut(data.Lists!.Edges),
            hasTimes = data.Vocabulary.Times is not null;
        RequireOne((Option.Rank, options.Rank?.First), (Option.PairwiseRank, options.PairwiseRank));
        RequireOne((Option.Penalty, options.Penalty), (Option.PairwisePenalty, options.PairwisePenalty));
        int? rank = options.PairwiseRank ?? options.Rank?.First;
        double? penalty = options.PairwisePenalty ?? options.Penalty;
        Ranks ranks =
            rank is null && earlier is not null
                ? earlier.Ranks
                : EdgeListMoves.RanksOf(
                    shape,
                    rank
                        ?? (
                            !searches ? CautiousRank
                            : method == Method.Alternating ? FirstRank / 2
                            : FirstRank
                        )
                );
        double strength = penalty ?? earlier?.Penalty.ThreeWay ?? (shape.IsTuple ? FirstPenalty : FirstPenalty / 2),
            smoothness = options.Smoothness ?? earlier?.Penalty.Smoothness ?? (hasTimes ? FirstSmoothness : 0),
            attributes = !hasAttributes ? 0 : earlier?.Penalty.Attributes ?? AttributePlanning.FirstStrength;
        return new SearchSpace(new(ranks, new(strength, 0, smoothness, attributes)))
        {
            RankIsOpen = searches && rank is null,
            PenaltyIsOpen = searches && penalty is null,
            SmoothnessIsOpen = hasTimes && options.Smoothness is null,
            AttributesAreOpen = searches && hasAttributes && penalty is null,
        };
    }

    /// <summary>
    /// A softmax cannot learn real values, and of an edge it learns the log of the probability, which is its log-odds
    /// only while edges are rare. Neighbourhood terms and buckets need the softmax, so they always use it.
    /// </summary>
    public static Method MethodFor(NamedNetwork data, LatentSpaceOptions options)
    {
        const double Dense = 0.05;
        Shape shape = data.Vocabulary.Shape;
        bool isDense =
            shape.IsTuple
            && data.Summary.Edges >= Dense * shape.Cells
            && !options.Neighborhood
            && options.Buckets is null;
        return isDense || data.Summary.Values == EdgeValues.Real ? Method.Alternating : Method.Minibatch;
    }

    public static NamedNetwork Without(NamedNetwork data, EdgeLists validation)
    {
        EdgeLists rest = data.Lists!.Hide(validation.Edges.With(null).Union(validation.NonEdges));
        if (rest.Edges.Count == 0)
            throw new InvalidDataException("Every training edge is also a validation row.");
        return NamedNetwork.Of(data.Vocabulary, rest, data.Summary).WithWarnings(data.Warnings);
    }

    /// <summary>Refuses the options that belong to the three-way model.</summary>
    public static void CheckTuples(LatentSpaceOptions options)
    {
        (object Name, bool IsGiven)[] threeWay =
        [
            ("The plain model, or the projected gradient solver,", options.IsPlain),
            (Option.PairwiseRank, options.PairwiseRank is not null),
            (Option.PairwisePenalty, options.PairwisePenalty is not null),
            (Option.SharedPositions, options.SharedPositions == false),
            ("A full core", options.PairedCore == false),
            ("An exact likelihood", options.SampleNonEdges == false),
            (Option.Start, options.Start == StartMethod.Hosvd),
            (Option.InitialPositions, options.InitialPositions is { Count: > 0 }),
            ("A rank for each mode", options.Rank is { IsUniform: false }),
        ];
        foreach (var (name, isGiven) in threeWay)
            OptionChecks.Require(
                !isGiven,
                $"{name} is for networks of two or three ids, and does not apply to tuples or to four or more ids. Do without it, or fit three of the ids."
            );
    }

    private static void RequireOne((OptionName Name, double? Value) first, (OptionName Name, double? Value) second) =>
        OptionChecks.Require(
            first.Value is null || second.Value is null || first.Value == second.Value,
            $"{first.Name} is {first.Value} and {second.Name} is {second.Value}, but a model of whole hyperedges has one term, for which both stand. Give one of them, or split the hyperedges into triples with {Option.LargestHyperedge}."
        );
}
