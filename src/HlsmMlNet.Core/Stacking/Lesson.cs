using HlsmMlNet.Evidence;
using HlsmMlNet.Links;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Stacking;

/// <summary>Cells that neither the positions nor the counts have seen, with their terms: what a <see cref="Stack"/> learns from.</summary>
/// <param name="Design">A row for each of a stack's weights, and a column for each cell.</param>
/// <param name="Outcomes">What the cells are.</param>
/// <param name="Layers">The layer of each.</param>
internal sealed record Lesson(Matrix Design, Outcomes Outcomes, int[] Layers)
{
    /// <summary>The non-edges that all lessons of one stack should have together.</summary>
    public const int NonEdges = 160_000;

    /// <summary>The lesson of some cells, given their calibrated latent scores.</summary>
    public static Lesson Of(Neighborhood neighborhood, Cell[] cells, float[] latent, Outcomes outcomes, Workers workers)
    {
        Clue[] clues = neighborhood.Used;
        var terms = new Matrix(cells.Length, Stack.Width(clues));
        workers.InRuns(cells.Length, at =>
        {
            Span<float> counts = stackalloc float[Clues.Count],
                row = terms[at];
            neighborhood.Count(cells[at], counts);
            (row[Stack.Latent], row[Stack.Constant]) = (latent[at], 1);
            for (int place = 0, term = Stack.FirstTerm; place < clues.Length; place++, term += Clues.TermsEach)
                (row[term], row[term + 1]) = Clues.Terms(clues[place], counts[(int)clues[place]]);
        });
        return new Lesson(terms.Transpose(), outcomes, Array.ConvertAll(cells, cell => cell.K));
    }

    public static Lesson Joined(IReadOnlyList<Lesson> parts)
    {
        var design = new Matrix(parts[0].Design.Rows, parts.Sum(part => part.Design.Columns));
        int first = 0;
        foreach (Lesson part in parts)
        {
            part.Design.CopyTo(design.ColumnRange(first, part.Design.Columns));
            first += part.Design.Columns;
        }

        return new Lesson(
            design,
            Outcomes.Joined([.. parts.Select(part => part.Outcomes)]),
            [.. parts.SelectMany(part => part.Layers)]
        );
    }

    /// <summary>The same with a further row for each of some runs of cells, which is 1 for them alone.</summary>
    public Lesson WithLevels(int[] runs)
    {
        var design = new Matrix(Design.Rows + runs.Length, Design.Columns);
        Design.CopyTo(design);
        for (int run = 0, first = 0; run < runs.Length; first += runs[run++])
            design[Design.Rows + run].Slice(first, runs[run]).Fill(1);
        return this with { Design = design };
    }

    public Lesson At(int[] places)
    {
        var design = new Matrix(Design.Rows, places.Length);
        for (int row = 0; row < design.Rows; row++)
        {
            Span<float> from = Design[row],
                to = design[row];
            for (int at = 0; at < places.Length; at++)
                to[at] = from[places[at]];
        }

        return new Lesson(design, Outcomes.At(places), Array.ConvertAll(places, at => Layers[at]));
    }

    public float[] Scores(float[] weights) =>
        new Matrix(weights, 0, 1, weights.Length, weights.Length).Times(Design).Span.ToArray();
}
