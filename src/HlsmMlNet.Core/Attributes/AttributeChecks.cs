using HlsmMlNet.Networks;
using static System.FormattableString;

namespace HlsmMlNet.Attributes;

/// <summary>Warns if a table of attributes seems to describe other ids than those of the mode it was given for.</summary>
internal static class AttributeChecks
{
    private static readonly OptionName[] Options =
    [
        Option.NodeAttributes,
        Option.TargetAttributes,
        Option.LayerAttributes,
    ];

    /// <summary>A warning if the table's ids are more nearly those of another mode. Numbered users and items overlap, so a few matches prove nothing.</summary>
    public static IEnumerable<string> OfOtherMode(AttributeRows rows, Vocabulary vocabulary, int mode)
    {
        double Overlap(int other)
        {
            int shared = Known(rows, vocabulary, other);
            return (double)shared / (rows.Ids.Count + vocabulary[other].Count - shared);
        }

        int best = vocabulary.Shape.OwnModes.MaxBy(Overlap);
        return Overlap(best) > Overlap(mode) ? [Mismatch(rows, vocabulary, mode, best)] : [];
    }

    /// <summary>Warnings for a table from which a fitted model is to take the new ids.</summary>
    public static IEnumerable<string> OfNewIds(AttributeRows rows, Vocabulary vocabulary, int mode)
    {
        if (Known(rows, vocabulary, mode) is > 0 and int known)
            yield return Invariant(
                $"{known:N0} of the {rows.Ids.Count:N0} rows of attributes are of ids that the model has already, and were passed over. To change those, continue the fit."
            );

        // If two modes share no id, a new id of one that the other already has is probably in the wrong column.
        foreach (
            int other in vocabulary.Shape.OwnModes.Where(other => other != mode && Known(rows, vocabulary, other) > 0)
        )
        {
            bool areApart = vocabulary[other].Ids.All(id => vocabulary[mode].Find(id) < 0);
            if (
                areApart
                || 2 * Known(rows, vocabulary, other) > vocabulary[other].Count
                    && OfOtherMode(rows, vocabulary, mode).Any()
            )
                yield return Mismatch(rows, vocabulary, mode, other);
        }
    }

    private static int Known(AttributeRows rows, Vocabulary vocabulary, int mode) =>
        rows.Ids.Ids.Count(id => vocabulary.Find(mode, id) >= 0);

    private static string Mismatch(AttributeRows rows, Vocabulary vocabulary, int mode, int other) =>
        Invariant(
            $"Of the {rows.Ids.Count:N0} ids with attributes, {Known(rows, vocabulary, mode):N0} are {vocabulary.Noun(mode)}s of the network, and {rows.Ids.Count - Known(rows, vocabulary, mode):N0} become new ones. They match another column better: {Known(rows, vocabulary, other):N0} of the {vocabulary[other].Count:N0} {vocabulary.Noun(other)}s are among them. If the attributes are theirs, give them as {(other == vocabulary.LayerMode ? Options[2] : Options.ElementAtOrDefault(other)?.ToString() ?? "that column's mode")}."
        );
}
