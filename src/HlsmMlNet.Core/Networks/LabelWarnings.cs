using static System.FormattableString;

namespace HlsmMlNet.Networks;

/// <summary>Warns if the labels leave nearly no edges or nearly no non-edges, which is usually a mistake.</summary>
internal static class LabelWarnings
{
    private const double FewEdges = 0.08,
        FewNonEdges = 0.05;

    // Rows that cover this share of all cells probably come from enumerating the cells, so it is normal for nearly all to be non-edges.
    private const double Enumerated = 0.8;

    /// <summary>The warnings. Where a splitter made the labels, they are <paramref name="trusted"/> to be about edges.</summary>
    public static IEnumerable<string> Of(Shape shape, int edges, int nonEdges, bool listedOnly, bool trusted)
    {
        double labelled = (double)edges + nonEdges;
        if (edges < FewEdges * labelled && labelled < Enumerated * shape.Cells && !trusted)
            yield return Invariant(
                $"Only {edges:N0} of the {labelled:N0} labelled cells are edges. If the label is about something else, and every row is an edge, use {Option.WithoutLabel}."
            );
        if (nonEdges < FewNonEdges * labelled && listedOnly && labelled < shape.Cells)
            yield return Invariant(
                $"Only {nonEdges:N0} of the {labelled:N0} labelled cells are non-edges, and all unlisted cells are unobserved, so nearly every probability will be close to 1. If unlisted cells are non-edges, use {Option.UnlistedCells.Is(UnlistedCells.NonEdges)}."
            );
    }
}
