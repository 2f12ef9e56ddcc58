using HlsmMlNet.Model;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.Minibatch;

/// <summary>
/// The penalty that is charged for each edge, on the parameters of its score: ThreeWay · (‖u‖² + ‖uᵀC‖² + ‖v‖² +
/// ‖Cv‖²) / 2, and Pairwise times half the squared length of each side of each pairwise term. Summed over the
/// edges, these are weighted nuclear norms, in which each id is weighted by its degree.
/// </summary>
internal sealed class EdgePenalty
{
    // A tuple's relation has so many edges that the full penalty would make all relations alike, so it gets this
    // share. It is still penalised through the query vectors.
    private const float RelationShare = 0.05f;

    // For each mode, the strength on each column of its table.
    private readonly float[][] strengths;

    // For each mode with attributes, the part of its table that they explain, which is not penalised.
    private readonly Matrix?[] centres;
    private readonly float[] imageStrengths;
    private readonly Layout layout;

    public EdgePenalty(Layout layout, double threeWay, double pairwise, double offsets, double roughness)
    {
        (this.layout, Roughness) = (layout, (float)roughness);
        imageStrengths = [.. Enumerable.Repeat((float)threeWay, layout.Modes.Max(mode => mode.Width))];
        (strengths, centres) = (new float[layout.Modes.Length][], new Matrix?[layout.Modes.Length]);
        for (int mode = 0; mode < strengths.Length; mode++)
        {
            ModeLayout place = layout.Modes[mode];
            Span<float> columns = strengths[mode] = new float[place.Width];
            foreach (int other in Layout.Others(mode))
                columns[place.PairColumns(other)].Fill((float)pairwise);
            if (mode == 2 && !layout.Shape.IsTuple)
                continue;
            columns[place.FactorColumns].Fill((float)threeWay);

            // The table of a tuple's nodes has an offset for each of their roles.
            columns[layout.Shape.IsTuple ? place.FactorColumns.End.. : place.OffsetColumns].Fill((float)offsets);
            if (layout.Shape.IsRelation(mode))
                Vectors.Scale(RelationShare, columns);
        }
    }

    /// <summary>The price of a slice's squared difference from its neighbours.</summary>
    public float Roughness { get; }

    /// <summary>The attributes' prior of each mode and its strength, if they count.</summary>
    public (RowWeights[] Priors, double Strength)? Attributes { get; init; }

    /// <summary>For each of the first two modes, where the prior of each id's offset is centred, if not at 0.</summary>
    public float[][]? OffsetCentres { get; set; }

    /// <summary>Solves for the attributes' loadings at a point. They then stay fixed for an epoch.</summary>
    public void SolveLoadings(Parameters at)
    {
        if (Attributes is not var (priors, strength))
            return;
        foreach (var (mode, place) in at.Layout.Modes.Index())
            centres[mode] =
                place.Table < mode ? centres[place.Table] : priors[mode].Prior?.Explained(at.Table(mode), strength);
    }

    /// <summary>The penalty on the rows of some ids of a mode, each with its number of edges. Adds the gradient.</summary>
    public float OfRows(
        int mode,
        ReadOnlySpan<int> ids,
        ReadOnlySpan<float> edges,
        Matrix rows,
        Matrix gradient,
        Matrix scratch
    )
    {
        if (centres[mode] is not { } explained)
            return RowKernels.Ridge(edges, strengths[mode], rows, gradient)
                + Recentre(mode, ids, edges, rows, gradient);
        Matrix own = scratch.Corner(rows.Rows, rows.Columns);
        RowKernels.Gather(explained, ids, own);
        for (int row = 0; row < own.Rows; row++)
            Vectors.Combine(1, rows[row], -1, own[row]);
        return RowKernels.Ridge(edges, strengths[mode], own, gradient);
    }

    /// <summary>The same for the rows' images under the interaction matrix.</summary>
    public float OfImages(ReadOnlySpan<float> edges, Matrix images, Matrix gradient) =>
        RowKernels.Ridge(edges, imageStrengths, images, gradient);

    /// <summary>What turns the ridge on the offsets into one around their centres: (x − c)² / 2 is x² / 2 + c · (c / 2 − x).</summary>
    private float Recentre(int mode, ReadOnlySpan<int> ids, ReadOnlySpan<float> edges, Matrix rows, Matrix gradient)
    {
        if (OffsetCentres is null)
            return 0;
        float change = 0;
        for (int role = 0; role < (layout.Shape.SymmetricModes > 1 ? 1 : 2); role++)
        {
            if (layout.Modes[role].Table != layout.Modes[mode].Table)
                continue;
            int column = layout.Modes[role].OffsetColumns.Start.Value;
            for (int row = 0; row < rows.Rows; row++)
            {
                float centre = OffsetCentres[role][ids[row]],
                    pull = edges[row] * strengths[mode][column] * centre;
                gradient[row, column] -= pull;
                change += pull * ((centre / 2) - rows[row, column]);
            }
        }

        return change;
    }
}
