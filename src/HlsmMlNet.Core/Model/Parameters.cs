using System.Runtime.InteropServices;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Model;

/// <summary>A point of the parameter space, or a gradient there: flat for solvers, and by term for everyone else.</summary>
/// <remarks>A model that is too large for one array, or shares its rows with another, has only the bias and the core in it, and its rows in <paramref name="tables"/>, by mode.</remarks>
internal sealed class Parameters(Layout layout, float[] values, RowTable[]? tables = null)
{
    public Parameters(Layout layout)
        : this(layout, new float[layout.Length]) { }

    public Layout Layout => layout;

    public float[] Values => tables is null ? values : throw TooLarge();

    /// <summary>All numbers in their order, however they are held.</summary>
    public IEnumerable<Matrix> Parts =>
        [
            new Matrix(values, 0, 1, layout.HeadLength, layout.HeadLength),
            .. layout.Tables.SelectMany(table => Rows(table).Pages),
        ];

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
    public bool HasOwnInteractions =>
        layout.Modes[2].Table == 2 && layout.Shape.Slices == layout.Ranks.Third && Factor(2).IsIdentity();

    /// <summary>Zeros whose rows will be read in random order.</summary>
    public static Parameters ForScatteredUse(Layout layout) =>
        new(layout, HugePages.Allocate<float>((int)layout.Length));

    /// <summary>Zeros, in arrays of at most so many numbers.</summary>
    public static Parameters InArraysOf(int largestArray, Layout layout)
    {
        if (layout.Length <= largestArray)
            return new(layout);
        var tables = new RowTable[layout.Modes.Length];
        foreach (var (mode, place) in layout.Modes.Index())
            tables[mode] =
                place.Table < mode
                    ? tables[place.Table]
                    : RowTable.Allocate(layout.Shape.Size(mode), place.Width, largestArray);
        return new(layout, new float[layout.HeadLength], tables);
    }

    /// <summary>The same as <see cref="Table"/>, for a model of any size.</summary>
    public RowTable Rows(int mode) => tables?[mode] ?? new(Table(mode));

    /// <summary>Everything that belongs to the ids of a mode, a row for each.</summary>
    public Matrix Table(int mode)
    {
        if (tables is not null)
            return tables[mode].Pages is [var whole] ? whole : throw TooLarge();
        ModeLayout place = layout.Modes[mode];
        return new Matrix(values, (int)place.Start, layout.Shape.Size(mode), place.Width, place.Width);
    }

    public Matrix Factor(int mode) => layout.Modes[mode].Factor(Table(mode));

    /// <summary>The side of <paramref name="mode"/> in its pairwise term with <paramref name="other"/>.</summary>
    public Matrix Pair(int mode, int other) => layout.Modes[mode].Pair(Table(mode), other);

    public Matrix Offset(int mode) => layout.Modes[mode].Offset(Table(mode));

    /// <summary>The same parameters but for some rows of one table. The others are shared, and not copied.</summary>
    public Parameters With(int table, IEnumerable<KeyValuePair<int, float[]>> rows)
    {
        RowTable changed = Rows(table).With(rows);
        return new(
            layout,
            values,
            [.. layout.Modes.Select((place, mode) => place.Table == table ? changed : Rows(mode))]
        );
    }

    public Parameters Copy() => new(layout, [.. Values]);

    /// <summary>
    /// Keeps eight bits of each number in the tables. The noise of minibatch steps is far larger than the rest, which would double
    /// the size of the saved model and the time to save it.
    /// </summary>
    public void RoundRows()
    {
        foreach (int table in layout.Tables)
        {
            foreach (ref int bits in MemoryMarshal.Cast<float, int>(Table(table).Span))
                bits = (bits + 0x8000) & ~0xFFFF;
        }
    }

    /// <summary>Sets these values to origin + step × direction.</summary>
    public void MoveFrom(Parameters origin, double step, ReadOnlySpan<float> direction) =>
        System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(direction, (float)step, origin.Values, values);

    private NotSupportedException TooLarge() =>
        new(
            FormattableString.Invariant(
                $"This model has {layout.Length:N0} parameters. Above {Array.MaxLength:N0}, a model scores rows and is saved and loaded, but cannot do what needs all of its positions at once. For that, fit a lower rank."
            )
        );
}
