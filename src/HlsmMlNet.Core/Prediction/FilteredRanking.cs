using HlsmMlNet.Networks;

namespace HlsmMlNet.Prediction;

/// <summary>
/// Filtered MRR and Hits@k: ranks ids of test rows among all ids, with and without the other known edges. An id or a time that the model
/// lacks gets an index of its own in the filter, after the model's, so that its edges filter each other and no others.
/// </summary>
internal sealed class FilteredRanking(Vocabulary vocabulary, Ranker ranker, KnownRows? known)
{
    private readonly Shape shape = vocabulary.Shape;
    private readonly Dictionary<(int Mode, object Id), int> unseen = [];

    /// <summary>The ranks at some places of each distinct test row, and those rows.</summary>
    public (LinkRankingMetrics Metrics, string[][] Rows) Evaluate(
        string[][] test,
        IEnumerable<string[]>? otherKnown,
        Func<int, IEnumerable<int>> placesOfSize,
        CancellationToken cancellation
    )
    {
        int[] Stored(string[] row) => shape.Canonical(Indices(row));
        string[][] distinct = [.. test.DistinctBy(Stored, Hyperedges.Comparer)];
        OpenEdge[] Queries(Func<string[], int[]> find) =>
            [
                .. from row in distinct
                let indices = find(row)
                from place in placesOfSize(row.Length)
                select new OpenEdge(indices, place),
            ];
        EdgeList given = EdgeList.Of(distinct.Concat(otherKnown ?? []).Select(Stored));
        List<int>[] completions = Completions.Of(Queries(Indices), shape, known?.Edges ?? EdgeList.Empty, given);
        LinkRankingMetrics metrics = ranker.Ranks(Queries(vocabulary.Find), completions, cancellation) with
        {
            RepeatedRows = test.Length - distinct.Length,
            Warnings =
                known is not null || otherKnown is not null
                    ? []
                    :
                    [
                        "The model did not keep its edges, so they are not filtered out and the ranks are too high. Pass them as otherKnown.",
                    ],
        };
        return (metrics, distinct);
    }

    private int[] Indices(string[] ids) =>
        [
            .. vocabulary
                .Find(ids)
                .Select((found, place) => found >= 0 ? found : Unseen(shape.IdModeAt(place), ids[place])),
        ];

    private int Unseen(int mode, string id)
    {
        // Two spellings of a time, or two times of a bin, are one.
        object key = vocabulary.IsTime(mode) && Time.Parse(id, vocabulary.Times!.Bin) is { } time ? time : id;
        unseen.TryAdd((mode, key), shape.Size(mode) + unseen.Count);
        return unseen[(mode, key)];
    }
}
