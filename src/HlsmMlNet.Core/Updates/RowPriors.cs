using System.Collections.Concurrent;
using HlsmMlNet.Fitting;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Updates;

/// <summary>
/// What an update needs to know of all ids: how their rows vary, and how often each has an edge. An update hardly changes either, so updated
/// models with the same ids share these, and find them only once. Safe to share between threads.
/// </summary>
internal sealed class RowPriors(Fitted fit)
{
    private const int MostRows = 4096;

    // The prior is a little wider than the spread of the fitted rows, so that a new id can differ from all known
    // ones. Its offset gets extra variance too.
    private const float Widening = 0.1f,
        OffsetVariance = 0.5f;

    private readonly ConcurrentDictionary<int, Matrix> covariances = [];

    /// <summary>The covariance of a table's rows.</summary>
    public Matrix Covariance(int table) => covariances.GetOrAdd(table, Measure);

    /// <summary>The ids of a three-way mode, to be drawn about as often as they have edges.</summary>
    public UnigramTable Unigrams(int mode) => fit.Exposures?[mode].Unigrams ?? Uniform[mode];

    private UnigramTable[] Uniform =>
        field ??= [
            .. fit.Vocabulary.Shape.AllModes.Select(mode => new UnigramTable([
                .. Enumerable.Repeat(1.0, fit.Vocabulary.Shape.Size(mode)),
            ])),
        ];

    private Matrix Measure(int table)
    {
        var (layout, all) = (fit.Parameters.Layout, fit.Parameters.Rows(table));
        int ids = fit.Vocabulary[table].Count,
            count = Math.Min(ids, MostRows);
        var rows = new Matrix(count, layout.Modes[table].Width);
        for (int row = 0; row < count; row++)
            all[(int)((long)row * ids / count)].CopyTo(rows[row]);
        rows.CentreColumns();

        Matrix covariance = rows.TransposeTimes(rows);
        covariance.Scale(1.0 / count);
        for (int axis = 0; axis < covariance.Rows; axis++)
            covariance[axis, axis] *= 1 + Widening;
        foreach (
            var place in layout
                .Modes.Where(place => place.Table == table && !layout.Ranks.Plain)
                .DistinctBy(place => place.OffsetColumns)
        )
            covariance[place.OffsetColumns.Start.Value, place.OffsetColumns.Start.Value] += OffsetVariance;
        return covariance;
    }
}
