namespace HlsmMlNet.Tool.Files;

/// <summary>Notices the slips in a further file of counts that would halve or double them.</summary>
internal static class CountWarnings
{
    // Fewer rows can look so by chance.
    private const int FewestRows = 20;

    public static string? Of(NetworkFile file, LatentSpaceModel model)
    {
        if (model.Summary.Network is not { Values: EdgeValues.Counts, Sizes: null } network)
            return null;
        int[] copies = [.. file.Values.CountBy(row => row).Select(row => row.Value)];
        if (copies.Length < FewestRows)
            return null;
        if (copies.All(count => count % 2 == 0))
            return "Every row occurs an even number of times, and repeats are summed. If the rows were pasted twice, take one copy out.";

        bool areAllOne = copies.Max() == 1 && file.Values.All(row => row.Value == 1);
        return
            areAllOne && model.Details.HasEdges && model.Details.Totals(NetworkMode.Layers).Sum() > 1.25 * network.Edges
            ? "Every count is 1, unlike those that were fitted. If the file has a column of counts, name it with --weight."
            : null;
    }
}
