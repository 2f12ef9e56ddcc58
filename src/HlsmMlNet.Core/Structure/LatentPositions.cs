using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Structure;
using HlsmMlNet.Uncertainty;

namespace HlsmMlNet;

/// <summary>
/// The latent position of each id of one mode. The columns are orthonormal and ordered by singular value, and a column without signal is all
/// zero. That does not hold for positions that were rotated, by <see cref="AlignTo"/> or in a model that keeps the axes of an earlier one.
/// </summary>
public sealed class LatentPositions
{
    private readonly IdTable table;

    private readonly Lazy<PositionErrors> errors;

    internal LatentPositions(
        IdTable table,
        Matrix coordinates,
        double[] singularValues,
        Func<Matrix, PositionErrors>? errorsOf = null
    )
    {
        (this.table, Coordinates, SingularValues, ErrorsOf) = (
            table,
            coordinates,
            Array.AsReadOnly(singularValues),
            errorsOf
        );
        Principal = this;
        errors = new(() =>
            ErrorsOf?.Invoke(coordinates)
            ?? throw new InvalidOperationException("Only a model's own Positions have standard errors.")
        );
    }

    /// <summary>The ids: times in order, and others sorted.</summary>
    public IReadOnlyList<string> Ids => table.Ids;

    /// <summary>The number of coordinates.</summary>
    public int Dimension => Coordinates.Columns;

    /// <summary>The singular value of each coordinate, which says how much of the scores it explains.</summary>
    public IReadOnlyList<double> SingularValues { get; }

    internal Matrix Coordinates { get; }

    /// <summary>The same positions before any rotation.</summary>
    internal LatentPositions Principal { get; private init; }

    private Func<Matrix, PositionErrors>? ErrorsOf { get; }

    /// <summary>A copy of the position of an id.</summary>
    /// <exception cref="KeyNotFoundException">There is no such id.</exception>
    public float[] this[string id] => Coordinates[IndexOf(id)].ToArray();

    /// <summary>The standard error of each coordinate of an id, with the axes and all other ids held fixed.</summary>
    /// <exception cref="InvalidOperationException">The model has no <see cref="LatentSpaceModel.Confidence(IReadOnlyList{string}, double)"/>.</exception>
    public float[] StandardErrors(string id) => errors.Value.StandardErrors(IndexOf(id));

    /// <summary>
    /// These positions, rotated and reflected to lie as near as they can to the <paramref name="earlier"/> ones of the same ids (orthogonal
    /// Procrustes alignment). Distances stay as they are. There are as many coordinates as the larger of the two has, and the leading ones match.
    /// </summary>
    /// <exception cref="ArgumentException">They have too few ids in common.</exception>
    public LatentPositions AlignTo(LatentPositions earlier)
    {
        var (own, theirs) = SharedRows(earlier, positions => positions.Coordinates);
        return Rotated(Procrustes.Rotation(own, theirs));
    }

    /// <summary>
    /// How far each id that is in both sets of positions has moved, largest distance first, after aligning rotation and
    /// scale. Each coordinate is weighted by its singular value, and 1 is the typical distance of an id from the centre.
    /// </summary>
    /// <exception cref="ArgumentException">They have too few ids in common.</exception>
    public IReadOnlyList<Movement> MovementsSince(LatentPositions earlier)
    {
        var (own, theirs) = SharedRows(earlier, positions => positions.Weighted(1));
        foreach (Matrix points in (Matrix[])[own, theirs])
        {
            points.CentreColumns();
            points.Scale(Math.Sqrt(points.Rows / Math.Max(points.Dot(points), 1e-30)));
        }

        Matrix steps = own.Times(Procrustes.Rotation(own, theirs));
        steps.ColumnRange(0, theirs.Columns).Add(-1, theirs);
        return
        [
            .. Procrustes
                .Shared(earlier.Ids, table)
                .Select((id, row) => new Movement(table[id.Index], (float)Vectors.Norm(steps[row])))
                .OrderByDescending(movement => movement.Distance),
        ];
    }

    /// <summary>
    /// A map in two dimensions, by classical multidimensional scaling. The distance between two ids is that between
    /// their scores, so each coordinate is weighted by its singular value.
    /// </summary>
    public LatentPositions Embed2D()
    {
        Matrix centred = Weighted(1);

        // Below this, a spread is the rounding of what all ids share.
        double floor = 1e-6 * centred.Dot(centred);
        centred.CentreColumns();
        var (values, vectors) = Decompositions.Eigen(centred.TransposeTimes(centred).ToDouble());
        Matrix map = centred.Times(vectors.Resize(centred.Columns, 2).ToFloat());
        double[] lengths = [.. values.Append(0).Take(2).Select(value => value > floor ? Math.Sqrt(value) : 0)];
        map.ScaleColumns([.. HigherOrderSvd.Signs(map).Zip(lengths, (sign, length) => length > 0 ? sign : 0)]);
        return new LatentPositions(table, map, lengths, ErrorsOf);
    }

    /// <summary>The principal coordinates times a power of their singular values, relative to the first.</summary>
    internal Matrix Weighted(double power)
    {
        var (weighted, values) = (Principal.Coordinates.Copy(), Principal.SingularValues);
        weighted.ScaleColumns([.. values.Select(value => value > 0 ? (float)Math.Pow(value / values[0], power) : 0)]);
        return weighted;
    }

    /// <summary>The positions of only some ids, on the same axes.</summary>
    internal LatentPositions Among(IdTable ids, int[] indices) =>
        new(ids, Coordinates.Gather(indices), [.. SingularValues]);

    internal LatentPositions WithErrors(Func<Matrix, PositionErrors> errorsOf) =>
        new(table, Coordinates, [.. SingularValues], errorsOf);

    /// <summary>The rotation towards some landmarks, or null if none of them is here.</summary>
    internal Matrix? RotationTo(Landmarks? landmarks) =>
        landmarks is not null && Procrustes.Shared(landmarks.Ids, table) is { Length: > 0 } shared
            ? Procrustes.Rotation(
                Coordinates.Gather([.. shared.Select(id => id.Index)]),
                landmarks.Coordinates.Gather([.. shared.Select(id => id.Place)])
            )
            : null;

    internal LatentPositions Rotated(Matrix rotation)
    {
        double Carried(int column) =>
            Math.Sqrt(SingularValues.Select((value, row) => Math.Pow(value * rotation[row, column], 2)).Sum());
        return new(
            table,
            Coordinates.Times(rotation),
            [.. Enumerable.Range(0, rotation.Columns).Select(Carried)],
            ErrorsOf
        )
        {
            Principal = Principal,
        };
    }

    private int IndexOf(string id) =>
        table.Find(id) is >= 0 and int index
            ? index
            : throw new KeyNotFoundException($"There is no position for the id '{id}'.");

    /// <summary>With fewer ids than coordinates, many rotations would do equally well.</summary>
    private (Matrix Own, Matrix Theirs) SharedRows(LatentPositions other, Func<LatentPositions, Matrix> points)
    {
        (int Place, int Index)[] shared = Procrustes.Shared(other.Ids, table);
        int Live(LatentPositions positions) => positions.Principal.SingularValues.Count(value => value > 0);
        int needed = Math.Max(Math.Min(Live(this), Live(other)), 1);
        OptionChecks.Require(
            shared.Length >= needed,
            $"The two sets of positions have {shared.Length} ids in common, and aligning them needs at least {needed}. Check that they are of the same mode, and the ids' spelling."
        );
        return (
            points(this).Gather([.. shared.Select(id => id.Index)]),
            points(other).Gather([.. shared.Select(id => id.Place)])
        );
    }
}

/// <summary>An id, and how far it has moved between two models, or two spans of time.</summary>
/// <param name="Id">The id.</param>
/// <param name="Distance">See <see cref="LatentPositions.MovementsSince"/> and <see cref="NetworkChange.Movers"/>.</param>
public sealed record Movement(string Id, float Distance);

/// <summary>The latent space of one group of layers: their mean score of (i, j) is about Nodes[i] · Interaction · Targets[j].</summary>
public sealed class LocalSpace
{
    internal LocalSpace(LatentPositions nodes, LatentPositions targets, double[,] interaction) =>
        (Nodes, Targets, Interaction) = (nodes, targets, interaction);

    /// <summary>The local positions of nodes, or sources.</summary>
    public LatentPositions Nodes { get; }

    /// <summary>The local positions of targets: the same as <see cref="Nodes"/> in an undirected network.</summary>
    public LatentPositions Targets { get; }

    /// <summary>The interaction matrix.</summary>
    public double[,] Interaction { get; }

    /// <summary>The same space, with both sets of positions rotated to lie as near as they can to those of another, so that their maps can be compared.</summary>
    public LocalSpace AlignTo(LocalSpace other)
    {
        Matrix Rotation(LatentPositions own, LatentPositions theirs) =>
            own.Coordinates.TransposeTimes(own.AlignTo(theirs).Coordinates);
        Matrix left = Rotation(Nodes, other.Nodes),
            right = Rotation(Targets, other.Targets);
        var interaction =
            left.ToDouble().Transpose()
            * MathNet.Numerics.LinearAlgebra.CreateMatrix.DenseOfArray(Interaction)
            * right.ToDouble();
        return new(Nodes.AlignTo(other.Nodes), Targets.AlignTo(other.Targets), interaction.ToArray());
    }
}
