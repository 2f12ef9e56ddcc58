using HlsmMlNet.Losses;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Neighborhood;

/// <summary>
/// The training set of a <see cref="Stack"/>: cells that were held out from both the positions and the counts, with their terms.
/// </summary>
/// <param name="Design">A row for each of a stack's weights, and a column for each cell.</param>
/// <param name="Outcomes">What the cells are.</param>
/// <param name="Layers">The layer of each.</param>
internal sealed record StackingSet(Matrix Design, Outcomes Outcomes, int[] Layers)
{
    /// <summary>The non-edges that all stacking sets of one stack should have together.</summary>
    public const int NonEdges = 160_000;

    /// <summary>The stacking set of some cells, given their calibrated latent scores.</summary>
    public static StackingSet Of(
        NeighborhoodCounter neighborhood,
        Cell[] cells,
        float[] latent,
        Outcomes outcomes,
        Workers workers
    )
    {
        NeighborhoodFeature[] features = neighborhood.Used;
        var terms = new Matrix(cells.Length, Stack.Width(features));
        workers.InRuns(
            cells.Length,
            at =>
            {
                Span<float> counts = stackalloc float[NeighborhoodFeatures.Count],
                    row = terms[at];
                neighborhood.Count(cells[at], counts);
                (row[Stack.Latent], row[Stack.Constant]) = (latent[at], 1);
                for (
                    int place = 0, term = Stack.FirstTerm;
                    place < features.Length;
                    place++, term += NeighborhoodFeatures.TermsEach
                )
                    (row[term], row[term + 1]) = NeighborhoodFeatures.Terms(
                        features[place],
                        counts[(int)features[place]]
                    );
            }
        );
        return new StackingSet(terms.Transpose(), outcomes, Array.ConvertAll(cells, cell => cell.K));
    }

    public static StackingSet Joined(IReadOnlyList<StackingSet> parts)
    {
        var design = new Matrix(parts[0].Design.Rows, parts.Sum(part => part.Design.Columns));
        int first = 0;
        foreach (StackingSet part in parts)
        {
            part.Design.CopyTo(design.ColumnRange(first, part.Design.Columns));
            first += part.Design.Columns;
        }

        return new StackingSet(
            design,
            Outcomes.Joined([.. parts.Select(part => part.Outcomes)]),
            [.. parts.SelectMany(part => part.Layers)]
        );
    }

    /// <summary>The same with a further row for each of some runs of cells, which is 1 for them alone.</summary>
    public StackingSet WithLevels(int[] runs)
    {
        var design = new Matrix(Design.Rows + runs.Length, Design.Columns);
        Design.CopyTo(design);
        for (int run = 0, first = 0; run < runs.Length; first += runs[run++])
            design[Design.Rows + run].Slice(first, runs[run]).Fill(1);
        return this with { Design = design };
    }

    public StackingSet At(int[] places)
    {
        var design = new Matrix(Design.Rows, places.Length);
        for (int row = 0; row < design.Rows; row++)
        {
            Span<float> from = Design[row],
                to = design[row];
            for (int at = 0; at < places.Length; at++)
                to[at] = from[places[at]];
        }

        return new StackingSet(design, Outcomes.At(places), Array.ConvertAll(places, at => Layers[at]));
    }

    public float[] Scores(float[] weights) =>
        new Matrix(weights, 0, 1, weights.Length, weights.Length).Times(Design).Span.ToArray();
}
