using static System.FormattableString;

namespace HlsmMlNet.Networks;

/// <summary>Warns if ids that are new to a model seem to be known ids in the wrong column or in another spelling.</summary>
internal static class IdWarnings
{
    public static IEnumerable<string> OfNewIds(Vocabulary old, Vocabulary grown)
    {
        foreach (int mode in old.Shape.OwnModes)
        {
            string[] added = Array.ConvertAll(grown.NewSince(old, mode), index => grown[mode][index]);
            if (added.Length == 0)
                continue;
            var folded = added.ToHashSet(StringComparer.OrdinalIgnoreCase);
            if (old[mode].Ids.Count(folded.Contains) is > 0 and int recased)
                yield return Invariant(
                    $"{recased:N0} new {old.Noun(mode)}s differ from known ones only in letter case, and are ids of their own. If they are the same, spell them alike."
                );

            // If two modes share no id, a new id of one that the other already has is probably in the wrong column.
            foreach (int other in old.Shape.OwnModes.Where(other => other != mode))
            {
                if (
                    added.Count(id => old[other].Find(id) >= 0) is > 0 and int swapped
                    && old[other].Ids.All(id => old[mode].Find(id) < 0)
                )
                    yield return Invariant(
                        $"{swapped:N0} new {old.Noun(mode)}s are known as {old.Noun(other)}s, and are now both. Check the order of the columns."
                    );
            }
        }
    }
}
