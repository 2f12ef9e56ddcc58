using HlsmMlNet.Numerics;

namespace HlsmMlNet.Model;

/// <summary>A point of the parameter space, or a gradient there: flat for solvers, and by term for everyone else.</summary>
internal sealed class Parameters(Layout layout, float[] values)
{
    public Parameters(Layout layout)
        : this(layout, new float[layout.Length]) { }

    public Layout Layout => layout;

    public float[] Values => values;

    public ref float Bias => ref values[0];

    public Cube Core
    {
        get
        {
            Ranks ranks = layout.Ranks;
            int area = ranks.First * ranks.Second;
            return new Cube(new Matrix(values, 1, ranks.Third, area, area), ranks.First, ranks.Second);
        }
    }

    /// <summary>Whether the third factor is the identity, so that each slice of the core is one slice's interaction matrix.</summary>
    public bool HasOwnInteractions => layout.Modes[2].Table == 2 && Factor(2).IsIdentity();

    /// <summary>Zeros whose rows will be read in random order.</summary>
    public static Parameters ForScatteredUse(Layout layout) =>
        new(layout, HugePages.Allocate<float>((int)layout.Length));

    /// <summary>Everything that belongs to the ids of a mode, a row for each.</summary>
    public Matrix Table(int mode)
    {
        ModeLayout place = layout.Modes[mode];
        return new Matrix(values, (int)place.Start, layout.Shape.Size(mode), place.Width, place.Width);
    }

    public Matrix Factor(int mode) => layout.Modes[mode].Factor(Table(mode));

    /// <summary>The side of <paramref name="mode"/> in its pairwise term with <paramref name="other"/>.</summary>
    public Matrix Pair(int mode, int other) => layout.Modes[mode].Pair(Table(mode), other);

    public Matrix Offset(int mode) => layout.Modes[mode].Offset(Table(mode));

    public Parameters Copy() => new(layout, [.. values]);

    /// <summary>Sets these values to origin + step × direction.</summary>
    public void MoveFrom(Parameters origin, double step, ReadOnlySpan<float> direction) =>
        System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(direction, (float)step, origin.Values, values);
}
