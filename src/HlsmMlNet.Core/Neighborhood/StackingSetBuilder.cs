using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Neighborhood;

/// <summary>Builds the training set for stacking, from held-out cells and a fit that has not seen them.</summary>
internal sealed class StackingSetBuilder(
    Vocabulary vocabulary,
    Matrix? attributes,
    Family family,
    Workers workers,
    int seed
)
{
    /// <summary>The power of the damped paths, if the network has those. The first hold-out chooses it for all.</summary>
    public double? Damping { get; private set; }

    /// <summary>The stacking set of a hold-out whose non-edges were hidden from the fit too, cut down to about so many of them.</summary>
    public StackingSet OfHidden(Holdout holdout, Parameters fit, Calibration calibration, int nonEdges)
    {
        NeighborhoodCounter neighborhood = Counter(holdout.Training.Edges, holdout.Edges);
        float[] latent = calibration.Apply(holdout.Scores(fit, workers)),
            weights = [.. holdout.Outcomes.Weights];
        double[] chances = Chances(neighborhood.Paths.Ties, holdout, latent, nonEdges);
        int[] kept =
        [
            .. Enumerable.Range(0, weights.Length).Where(at => new SplitMix((ulong)seed, at, 1).Next() < chances[at]),
        ];
        foreach (int at in kept)
            weights[at] /= (float)chances[at];
        return StackingSet.Of(
            neighborhood,
            Array.ConvertAll(kept, at => holdout.Cells[at]),
            Array.ConvertAll(kept, at => latent[at]),
            (holdout.Outcomes with { Weights = weights }).At(kept),
            workers
        );
    }

    /// <summary>The stacking set of some held-out edges of a sparse network, in which one non-edge hardly sways the fit.</summary>
    public StackingSet OfSparse(
        Network training,
        CellSet heldOut,
        Parameters fit,
        Calibration calibration,
        int nonEdges
    )
    {
        NeighborhoodCounter neighborhood = Counter(training.Edges, heldOut);
        bool IsNonEdge(Cell cell) => training.IsNonEdge(cell) && !heldOut.Contains(cell);
        var drawn = new NonEdgeSampler(neighborhood, ahead: false).Draw(nonEdges, IsNonEdge, seed, workers);

        // Weighted to the odds of an edge in the training cells.
        float scale = (float)heldOut.Count / training.Edges.Count;
        var holdout = new Holdout(
            training,
            [.. heldOut, .. drawn.Select(one => one.Cell)],
            Outcomes.Of(heldOut.Count, drawn.Select(one => scale * one.Weight))
        );
        return StackingSet.Of(
            neighborhood,
            holdout.Cells,
            calibration.Apply(holdout.Scores(fit, workers)),
            holdout.Outcomes,
            workers
        );
    }

    /// <summary>A user's non-edges come at a rate that we do not know, so they are weighted to the one that the latent scores imply.</summary>
    public StackingSet AtOwnRate(StackingSet set)
    {
        var (values, weights) = set.Outcomes;
        double[] residuals = new double[2];
        for (int at = 0; at < values.Length; at++)
            residuals[(int)values[at]] +=
                weights[at] * Math.Abs(values[at] - family.Mean(set.Design[Stack.Latent, at]));
        float factor = (float)(residuals[1] / Math.Max(residuals[0], 1e-30));
        return set with
        {
            Outcomes = new(values, [.. weights.Select((weight, at) => values[at] == 0 ? factor * weight : weight)]),
        };
    }

    /// <summary>
    /// The chance to keep each cell. All edges stay. Of the non-edges, equal shares go to the likely ones, to linked pairs, to
    /// pairs with a shared neighbour and to all.
    /// </summary>
    private double[] Chances(Ties ties, Holdout holdout, float[] latent, int nonEdges)
    {
        const int Shares = 4;
        int[] tiers = new int[latent.Length];
        double[] chances = new double[latent.Length];
        workers.InRuns(
            latent.Length,
            at =>
            {
                var (source, target) = (holdout.Cells[at].I, ties.Node(1, holdout.Cells[at].J));
                bool isLinked = ties.Union.Find(source, target) >= 0;
                tiers[at] =
                    isLinked ? 2
                    : new SortedIntersection(ties.Union[source], ties.Union[target]).MoveNext() ? 1
                    : 0;
                chances[at] = family.Mean(latent[at]);
            }
        );

        double expected = chances.Sum();
        int[] sizes = [tiers.Length, tiers.AsSpan().Count(1), tiers.AsSpan().Count(2)];
        for (int at = 0; at < chances.Length; at++)
        {
            double share = (chances[at] / expected) + (1.0 / sizes[0]) + (1.0 / sizes[tiers[at]]);
            chances[at] = holdout.Outcomes.Values[at] > 0 ? 1 : Math.Min(1, share * nonEdges / Shares);
        }

        return chances;
    }

    private NeighborhoodCounter Counter(CellSet training, CellSet heldOut)
    {
        if (vocabulary.Shape.Symmetry == Symmetry.General)
            Damping ??= DampingSearch.Run(new Ties(vocabulary.Shape, training), heldOut, workers);
        return new(vocabulary, training, attributes, Damping);
    }
}
