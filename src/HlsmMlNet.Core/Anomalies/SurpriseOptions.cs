using System.ComponentModel;

namespace HlsmMlNet;

/// <summary>Options for anomaly detection: which cells to test, and how many surprises to return.</summary>
public sealed record SurpriseOptions
{
    /// <summary>
    /// The most results to return. For cells, it applies separately to those above and those below their expected
    /// values. When null, it is 10, or unlimited if a <see cref="FalseAlarmRate"/> is given.
    /// </summary>
    public int? Count { get; init; }

    /// <summary>
    /// Returns only results whose tail probability (p-value) is at most this. Of data without anomalies, this share is still reported.
    /// </summary>
    public double? FalseAlarmRate { get; init; }

    /// <summary>The first of the model's times to test.</summary>
    public string? From { get; init; }

    /// <summary>The last of the model's times to test.</summary>
    public string? To { get; init; }

    /// <summary>
    /// Rows that the model has not seen, to be tested in place of the fitted ones. Each has an id for each column, or a hyperedge's
    /// members, and counts 1. If the model has times, give all rows of some later times. They are compared with the forecast.
    /// </summary>
    public IEnumerable<IReadOnlyList<string>>? NewRows { get; init; }

    /// <summary>New rows to test, each with a value. In a model of edges, 1 is an edge, 0 a non-edge and NaN unobserved.</summary>
    public IEnumerable<(IReadOnlyList<string> Ids, float Value)>? NewRowsWithValues { get; init; }

    /// <summary>The same as <see cref="NewRows"/>, for two or three ids.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public IEnumerable<Edge>? NewEdges { get; init; }

    /// <summary>The same as <see cref="NewRowsWithValues"/>, for two or three ids.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public IEnumerable<ValuedEdge>? NewValues { get; init; }

    /// <summary>
    /// Tests only the cells among this many nodes of highest degree. Give it on a large network, since otherwise
    /// every cell is scored, even those without a row.
    /// </summary>
    public int? AmongBusiest { get; init; }

    /// <summary>Stops the search with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    internal int Most => Count ?? (FalseAlarmRate is null ? 10 : int.MaxValue);

    internal bool Passes(double tailProbability) => !(tailProbability > FalseAlarmRate);
}
