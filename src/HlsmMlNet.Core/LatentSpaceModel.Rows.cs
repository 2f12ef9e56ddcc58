using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;

namespace HlsmMlNet;

// Rows of any number of ids: tuples, and the members of hyperedges.
public sealed partial class LatentSpaceModel
{
    /// <summary>The score of a row, which has an id for each column of the fit, or in a hypergraph any members.</summary>
    public float Score(params IReadOnlyList<string> ids) =>
        Predictor.Output(Predictor.Score(Vocabulary.Find(Row(ids))));

    /// <summary>
    /// The score of a hyperedge of any size, whatever the order of its members. A repeated member counts once, and an unknown one is the
    /// average node, with which a set of one is made up to a pair. If the model is of triples, a larger set gets the mean over its own.
    /// </summary>
    public float ScoreHyperedge(params IEnumerable<string> nodes)
    {
        Require(IsHypergraph, "Hyperedge scores need a hypergraph");
        return Score([.. nodes]);
    }

    /// <summary>Whether a row or a hyperedge is among the edges that the model was fitted to.</summary>
    public bool HasRow(params IReadOnlyList<string> ids)
    {
        RequireEdges();
        return IsListed(Vocabulary.Find(Row(ids)), orNonEdge: false);
    }

    /// <summary>The parts that add up to the score of a row or a hyperedge, as in <see cref="Explain"/>.</summary>
    public IReadOnlyList<ScorePart> ExplainRow(params IReadOnlyList<string> ids)
    {
        string[] row = Row(ids);
        if (IsHypergraph)
            OptionChecks.Within(
                "The number of distinct members",
                row.Length,
                2,
                Predictor.EdgeScorer is null ? 3 : int.MaxValue
            );
        return Predictor.EdgeScorer is { } scorer
            ? new EdgeExplainer(Fit, Predictor, scorer).Explain(row)
            : Explain(new(row[0], row[1], row.ElementAtOrDefault(2) ?? ""));
    }

    /// <summary>
    /// The likeliest ids for the one column of a row that is null, best first, by default without those that would make it a known
    /// edge or a row labelled false.
    /// </summary>
    /// <exception cref="KeyNotFoundException">One of the other ids is unknown. A future time is not.</exception>
    public IReadOnlyList<ScoredId> Complete(IReadOnlyList<string?> ids, int count = 10, bool includeKnown = false)
    {
        int[] open = [.. ids.Index().Where(id => id.Item is null).Select(id => id.Index)];
        OptionChecks.Require(
            open.Length == 1,
            $"Exactly one of the ids must be null, to mark the column that is asked for, but {open.Length} are."
        );
        if (IsHypergraph)
            return CompleteHyperedge(ids.OfType<string>(), count, includeKnown);
        string[] row = Row([.. ids.Select(id => id ?? "")]);
        int Find(string id, int mode) =>
            mode == open[0] || Vocabulary.Find(mode, id) == Vocabulary.Future
                ? Vocabulary.Future
                : Vocabulary.Require(mode, id);
        return Best(new([.. row.Select(Find)], open[0]), count, includeKnown);
    }

    /// <summary>The likeliest further members of a hyperedge, best first, by default without those that would make it a known one.</summary>
    /// <exception cref="KeyNotFoundException">A member is unknown.</exception>
    public IReadOnlyList<ScoredId> CompleteHyperedge(
        IEnumerable<string> members,
        int count = 10,
        bool includeKnown = false
    )
    {
        Require(IsHypergraph, "Completing a hyperedge needs a hypergraph");
        int[] given = [.. Members(members).Select(member => Vocabulary.Require(0, member))];
        OptionChecks.Within("The number of members", given.Length, Vocabulary.Dummy < 0 ? 2 : 1);
        return Best(new([Vocabulary.Unknown, .. given], 0), count, includeKnown);
    }

    /// <summary>
    /// Filtered ranks of held-out tuples or hyperedges, as in <see cref="EvaluateRanking(IEnumerable{Edge}, IEnumerable{Edge})"/>. Each
    /// member or node is left out in turn, or in a general network each id but a time. The ranks come in that order, row by row.
    /// </summary>
    public LinkRankingMetrics EvaluateCompletion(
        IEnumerable<IReadOnlyList<string>> test,
        IEnumerable<IReadOnlyList<string>>? otherKnown = null,
        CancellationToken cancellationToken = default
    )
    {
        Require(
            IsHypergraph || Vocabulary.Shape.IsTuple,
            $"Completion is evaluated for hyperedges and tuples, and other edges by {nameof(EvaluateRanking)}"
        );
        var filter = new RankingFilter(Vocabulary, null);
        int[] Stored(string[] row) => Canonical(filter.Indices(row));
        string[][] rows = [.. test.Select(Row)],
            distinct = [.. rows.DistinctBy(Stored, Hyperedges.Comparer)];
        OptionChecks.Within("The number of test edges", rows.Length, 1);
        OptionChecks.Within("The size of a test edge", rows.Min(row => row.Length), 2);

        OpenEdge[] Queries(Func<string[], int[]> find) =>
            [
                .. from row in distinct
                let indices = find(row)
                from place in IsHypergraph ? Enumerable.Range(0, row.Length) : Vocabulary.RankedModes
                select new OpenEdge(indices, place),
            ];
        EdgeList fitted =
                Fit.KnownLists?.Edges
                ?? EdgeList.Of(KnownEdges?.Select(cell => Hyperedges.Members(cell, Vocabulary.Dummy)) ?? []),
            given = EdgeList.Of(distinct.Concat(otherKnown?.Select(Row) ?? []).Select(Stored));
        List<int>[] known = Completions.Of(Queries(filter.Indices), Vocabulary.Shape, fitted, given);
        LinkRankingMetrics metrics = new CompletionRanker(Fit, Predictor).Evaluate(
            Queries(Vocabulary.Find),
            known,
            cancellationToken
        );
        return metrics with
        {
            RepeatedRows = rows.Length - distinct.Length,
            Warnings = FilterWarnings(otherKnown is not null),
        };
    }

    private bool IsHypergraph => Vocabulary.Kind == NetworkKind.Hypergraph;

    private static string[] Members(IEnumerable<string> nodes) => [.. nodes.Where(node => node != "").Distinct()];

    private string[] Row(IReadOnlyList<string> ids)
    {
        if (IsHypergraph)
            return Members(ids);
        int columns = Vocabulary.Kind.HasTwoIds() ? 2 : Vocabulary.Shape.Order;
        OptionChecks.Require(
            ids.Count == columns,
            $"A row of this model has {columns} ids, but {ids.Count} are given."
        );
        return [.. ids];
    }

    private int[] Canonical(int[] edge)
    {
        int[] stored = [.. edge];
        Vocabulary.Shape.Canonicalize(stored);
        return stored;
    }

    private IReadOnlyList<ScoredId> Best(OpenEdge query, int count, bool includeKnown)
    {
        OptionChecks.Within("The count", count, 1);
        if (!includeKnown)
            RequireEdges();
        return new CompletionRanker(Fit, Predictor).Best(query, count, edge =>
            includeKnown || !IsListed(edge, orNonEdge: true)
        );
    }

    /// <summary>A model of triples knows a larger set if it knows all of its triples.</summary>
    private bool IsListed(int[] edge, bool orNonEdge)
    {
        if (edge.Length < 2 || edge.Min() < 0)
            return false;
        edge = Canonical(edge);
        if (Fit.KnownLists is { } lists)
            return lists.Edges.Contains(edge) || (orNonEdge && lists.NonEdges.Contains(edge));
        return Hyperedges
            .Triples(edge, IsHypergraph ? Vocabulary.Dummy : 0)
            .All(cell => cell.K >= 0 && (KnownEdges!.Contains(cell) || (orNonEdge && Fit.IsOtherwiseListed(cell))));
    }
}
