using HlsmMlNet.Networks;
using HlsmMlNet.Updates;

namespace HlsmMlNet;

// New rows, for any shape.
public sealed partial class LatentSpaceModel
{
    /// <summary>
    /// Returns a model that is updated with new rows, without a refit. This model is not changed. The rows may have new ids, join known ones,
    /// or be of the last time or a later one. Their ids' positions move a little, and the new edges are no longer recommended. Rows that cannot
    /// be used are counted in the summary's warnings. In a model with a sequence, they become their users' latest items, in the order given.
    /// </summary>
    /// <param name="rows">Each has an id for each column of the fit, or a hyperedge's members. In a model of counts, each adds 1.</param>
    public LatentSpaceModel Update(IEnumerable<IReadOnlyList<string>> rows) => Update(Counted(rows));

    /// <summary>
    /// Returns a model that is updated with rows that have values. A count is added to the cell's count, and a real
    /// value replaces the cell's value. In a model of edges, 1 is an edge and 0 a non-edge.
    /// </summary>
    public LatentSpaceModel Update(IEnumerable<(IReadOnlyList<string> Ids, float Value)> rows) =>
        Update(rows, times: null);

    /// <summary>Returns a model that is updated with rows of two or three ids.</summary>
    public LatentSpaceModel Update(IEnumerable<Edge> rows) =>
        Update(rows.Select(IReadOnlyList<string> (row) => Vocabulary.RowOf(row)));

    /// <summary>The same with each row's place in its user's sequence.</summary>
    internal LatentSpaceModel Update(
        IEnumerable<(IReadOnlyList<string> Ids, float Value)> rows,
        IReadOnlyList<double>? times
    ) => Of(new Updater(Updatable, parts.Value.Priors).Apply(rows, times));

    /// <summary>Rows without a number, each of which counts 1.</summary>
    private IEnumerable<(IReadOnlyList<string> Ids, float Value)> Counted(IEnumerable<IReadOnlyList<string>> rows) =>
        rows.Select(ids =>
            Values != EdgeValues.Real
                ? (ids, 1f)
                : throw new ArgumentException(
                    "The model is of real values, so each row needs one. Give the rows as (ids, value)."
                )
        );
}
