using System.ComponentModel;

namespace HlsmMlNet;

/// <summary>Which cells to judge, and how many surprises to give.</summary>
public sealed record SurpriseOptions
{
    /// <summary>The most to give; of cells, so many above their expected values and so many below. When null: 10, or all that pass a <see cref="FalseAlarmRate"/>.</summary>
    public int? Count { get; init; }

    /// <summary>Gives only those whose tail probability is at most this, which is the share that passes where nothing is amiss.</summary>
    public double? FalseAlarmRate { get; init; }

    /// <summary>The first of the model's times to judge.</summary>
    public string? From { get; init; }

    /// <summary>The last of the model's times to judge.</summary>
    public string? To { get; init; }

    /// <summary>
    /// Rows that the model has not seen, to be judged in place of the fitted ones. Each has an id for each column, or a hyperedge's members, and
    /// counts 1. With times, give all rows of some later times, which are held against the forecast.
    /// </summary>
    public IEnumerable<IReadOnlyList<string>>? NewRows { get; init; }

    /// <summary>The same for rows with a value. In a model of edges, 1 is an edge, 0 a non-edge and NaN unobserved.</summary>
    public IEnumerable<(IReadOnlyList<string> Ids, float Value)>? NewRowsWithValues { get; init; }

    /// <summary>The same as <see cref="NewRows"/>, for two or three ids.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public IEnumerable<Edge>? NewEdges { get; init; }

    /// <summary>The same as <see cref="NewRowsWithValues"/>, for two or three ids.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public IEnumerable<ValuedEdge>? NewValues { get; init; }

    /// <summary>Cells without a row are all scored, so on a large network give this: only those among so many nodes, the busiest, are then judged.</summary>
    public int? AmongBusiest { get; init; }

    /// <summary>Stops the search with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    internal int Most => Count ?? (FalseAlarmRate is null ? 10 : int.MaxValue);

    internal bool Passes(double tailProbability) => !(tailProbability > FalseAlarmRate);
}
