using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;

namespace HlsmMlNet;

// Top-k queries and ranking metrics.
public sealed partial class LatentSpaceModel
{
    /// <summary>
    /// Completes a row in which one id is null: returns the likeliest ids for that place, best first. By default it leaves out
    /// ids that would make the row a known edge or a row labelled false. For a hyperedge, give its members so far and one null.
    /// </summary>
    /// <exception cref="KeyNotFoundException">One of the other ids is unknown. A future time is not.</exception>
    public IReadOnlyList<ScoredId> Complete(IReadOnlyList<string?> ids, int count = 10, bool includeKnown = false)
    {
        OpenEdge query = Open(ids);
        OptionChecks.Within("The count", count, 1);
        KnownRows? known = includeKnown ? null : Known;
        var (mode, asked) = (
            Vocabulary.Shape.ModeAt(query.Place),
            new Query(query) { IsWanted = row => known?.IsListed(row) != true }
        );
        return [.. parts.Value.Ranker.Best([asked], new(count))[0].Select(entry => Predictor.Named(mode, entry))];
    }

    /// <summary>
    /// The likeliest cells that are not known edges, best first. This scores every cell, so on a large network give
    /// <paramref name="amongBusiest"/>: only that many nodes, those with the most edges, are then considered.
    /// </summary>
    public IReadOnlyList<ScoredLink> TopLinks(int count = 10, bool includeKnown = false, int? amongBusiest = null) =>
        TopLinks(count, includeKnown, amongBusiest, CancellationToken.None);

    /// <inheritdoc cref="TopLinks(int, bool, int?)"/>
    public IReadOnlyList<ScoredLink> TopLinks(
        int count,
        bool includeKnown,
        int? amongBusiest,
        CancellationToken cancellationToken
    )
    {
        OptionChecks.Within("The count", count, 1);
        OptionChecks.Within("The number of busiest nodes", amongBusiest, 1);
        Require(ModelFeature.TopLinks);
        KnownRows? known = includeKnown ? null : Known;
        bool IsWanted(Cell cell) => known?.IsListed(Vocabulary.RowOf(cell)) != true;
        return
        [
            .. from best in CellsAmong(amongBusiest)
                .Best(count, IsWanted, [.. Enumerable.Range(0, Vocabulary.Shape.Slices)], cancellationToken)
            let ids = Vocabulary.Name(best.Cell)
            select new ScoredLink(
                ids.Source,
                ids.Target,
                ids.Layer,
                Predictor.Output(best.Score),
                Predictor.Probability(best.Score)
            ),
        ];
    }

    /// <summary>
    /// Filtered ranks of held-out rows, for the mean reciprocal rank and Hits@k. Each node of a row is hidden in turn
    /// and ranked among all nodes. Where each column has its own set of ids, every id except a time is ranked. The
    /// ranks come in that order, row by row, and a repeated row is ranked once.
    /// </summary>
    /// <param name="test">The rows. An unknown id takes part as the average member of its column.</param>
    /// <param name="otherKnown">More edges that do not count as negatives, beside the model's own and the test rows. A model that did not keep its edges needs those here.</param>
    /// <param name="cancellationToken">Stops the ranking.</param>
    public LinkRankingMetrics EvaluateCompletion(
        IEnumerable<IReadOnlyList<string>> test,
        IEnumerable<IReadOnlyList<string>>? otherKnown = null,
        CancellationToken cancellationToken = default
    ) => Ranks([.. test.Select(Row)], otherKnown?.Select(Row), Vocabulary.RankedPlaces, cancellationToken).Metrics;

    internal (LinkRankingMetrics Metrics, string[][] Rows) Ranks(
        string[][] test,
        IEnumerable<string[]>? otherKnown,
        Func<int, IEnumerable<int>> placesOfSize,
        CancellationToken cancellation
    )
    {
        OptionChecks.Within("The number of test edges", test.Length, 1);
        OptionChecks.Within("The size of a test edge", test.Min(row => row.Length), 2);
        return new FilteredRanking(Vocabulary, parts.Value.Ranker, parts.Value.Known).Evaluate(
            test,
            otherKnown,
            placesOfSize,
            cancellation
        );
    }

    private OpenEdge Open(IReadOnlyList<string?> ids)
    {
        int[] open = [.. ids.Index().Where(id => id.Item is null).Select(id => id.Index)];
        OptionChecks.Require(
            open.Length == 1,
            $"Exactly one of the ids must be null, to mark the column that is asked for, but {open.Length} are."
        );
        string[] row = Row([.. ids.Select(id => id ?? "")]);
        if (!IsHypergraph)
            return new(
                [
                    .. row.Select(
                        (id, mode) => mode == open[0] ? Vocabulary.Unknown : Vocabulary.RequireOrFuture(mode, id)
                    ),
                ],
                open[0]
            );
        int[] members = [.. row.Select(member => Vocabulary.Require(0, member))];
        OptionChecks.Within("The number of members", members.Length, Vocabulary.Dummy < 0 ? 2 : 1);
        return new([Vocabulary.Unknown, .. members], 0);
    }

    private CellRanker CellsAmong(int? busiest) =>
        new(Fit, parts.Value.Ranker, Busiest(0, busiest), Busiest(1, busiest));

    /// <summary>The ascending indices of a mode's busiest ids, or of all.</summary>
    private int[] Busiest(int mode, int? count)
    {
        IEnumerable<int> all = Enumerable.Range(0, Vocabulary.Shape.Size(mode));
        if (count is not { } most || most >= Vocabulary[mode].Count)
            return [.. all];
        double[] degrees = Known.Degrees(mode);

        // The dummy node of pairs is no node of the user's, and takes no place.
        return
        [
            .. all.Take(Vocabulary[mode].Count).OrderByDescending(index => degrees[index]).Take(most).Order(),
            .. all.Skip(Vocabulary[mode].Count),
        ];
    }
}
