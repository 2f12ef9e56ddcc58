using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Recommending;

/// <summary>
/// Computes the top-k metrics of each test user's list, and of the most-popular baseline. A test item that cannot
/// be on a list still counts as missed.
/// </summary>
internal sealed class RecommendationEvaluator(Recommender recommender, Vocabulary vocabulary, bool hasEdges)
{
    /// <summary>The rows of each context get the <paramref name="request"/> with that context.</summary>
    public RecommendationMetrics Evaluate(
        string[][] test,
        int count,
        ListRequest request,
        CancellationToken cancellation
    )
    {
        int[] ContextOf(string[] row) => vocabulary.Find(row)[2..];
        string[][] known = Array.FindAll(
            test,
            row => vocabulary.Find(0, row[0]) >= 0 && !ContextOf(row).Contains(Vocabulary.Unknown)
        );
        OptionChecks.Require(
            known.Length > 0,
            $"None of the {test.Length:N0} test rows is of a user, and in a layer, that the model knows. Check the order of the columns, and the ids' spelling."
        );
        RecommendationTally ours = new(count, vocabulary[1].Count),
            popular = new(count, vocabulary[1].Count);
        int repeats = known.Length,
            alreadyHad = 0;
        foreach (IGrouping<int[], string[]> context in known.GroupBy(ContextOf, Hyperedges.Comparer))
        {
            Dictionary<string, HashSet<string>> wanted = context
                .GroupBy(row => row[0], row => row[1])
                .ToDictionary(user => user.Key, user => user.ToHashSet());
            ListRequest own = request with { Context = context.Key };
            foreach (Recommendations list in recommender.Stream(wanted.Keys, own, null, cancellation))
            {
                var (user, items) = (recommender.User(list.User), wanted[list.User]);
                ours.Add(list, items);
                if (hasEdges)
                    popular.Add(recommender.MostPopular(user, own), items);
                repeats -= items.Count;
                alreadyHad += items.Count(item =>
                    recommender.Excluded(user, own).Span.BinarySearch(vocabulary.Find(1, item)) >= 0
                );
            }
        }

        (int Number, string Meaning)[] notes =
        [
            (
                test.Length - known.Length,
                "test rows are left out of the top-k figures, since the model does not know their user or layer"
            ),
            (repeats, "test rows repeat an earlier one, and count once"),
            (
                known.Count(row => vocabulary.Find(1, row[1]) < 0),
                "test rows have an item that the model does not know, and count as missed"
            ),
            (
                alreadyHad,
                "test items are ones that their user already had, and count as missed. For repeat purchases, evaluate with "
                    + Option.IncludeKnown
            ),
            (request.UnknownIds, "ids in the filters are unknown"),
        ];
        return ours.Metrics with
        {
            MostPopular = hasEdges ? popular.Metrics : null,
            Warnings =
            [
                .. notes
                    .Where(note => note.Number > 0)
                    .Select(note => FormattableString.Invariant($"{note.Number:N0} {note.Meaning}.")),
            ],
        };
    }
}
