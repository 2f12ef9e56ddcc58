using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Model;

/// <summary>
/// The table row of every index. An unknown id has the mean of its mode's rows, and a future time has the forecast row that is passed in.
/// </summary>
internal sealed class IdRows
{
    private readonly Parameters parameters;
    private readonly Vocabulary vocabulary;
    private readonly RowTable[] tables;
    private readonly float[]?[] means;
    private float[]? future,
        given;
    private float[][] byPhase = [];

    public IdRows(Parameters parameters, Vocabulary vocabulary)
    {
        (this.parameters, this.vocabulary, Layout) = (parameters, vocabulary, parameters.Layout);
        tables = [.. Layout.Shape.AllModes.Select(parameters.Rows)];
        means = new float[]?[tables.Length];
    }

    public Layout Layout { get; }

    /// <summary>For each mode, the rows of the user's ids, which leaves out a dummy node.</summary>
    public Matrix[] Candidates =>
        field ??= [.. Layout.Shape.AllModes.Select(mode => parameters.Table(mode).RowRange(0, vocabulary[mode].Count))];

    public float[] Future => future ?? Mean(tables.Length - 1);

    public ReadOnlySpan<float> this[int mode, int index] =>
        index >= 0 ? tables[mode][index]
        : Vocabulary.IsFuture(index) && mode == tables.Length - 1 ? Later(index)
        : index == Vocabulary.Given ? given
        : Mean(mode);

    /// <summary>The row of a future time.</summary>
    public float[] Later(int index) =>
        index == Vocabulary.Future || byPhase.Length == 0 ? Future : byPhase[Vocabulary.PhaseOf(index)];

    public IdRows WithFuture(float[] row, float[][]? ofPhases = null)
    {
        var copy = (IdRows)MemberwiseClone();
        (copy.future, copy.byPhase) = (row, ofPhases ?? []);
        return copy;
    }

    public IdRows WithGiven(float[] row)
    {
        var copy = (IdRows)MemberwiseClone();
        copy.given = row;
        return copy;
    }

    /// <summary>Found on first use, since it takes a pass over the table. Two threads may both find it, and get the same.</summary>
    private float[] Mean(int mode) => means[Layout.Modes[mode].Table] ??= tables[mode].MeanRow(vocabulary[mode].Count);
}
