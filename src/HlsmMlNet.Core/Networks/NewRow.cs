using static System.FormattableString;

namespace HlsmMlNet.Networks;

/// <summary>A row that a fitted model is given. In a model of edges its value is 1 for an edge, 0 for a non-edge and NaN for an unobserved cell.</summary>
internal readonly record struct NewRow(string[] Ids, float Value)
{
    /// <summary>Refuses a row that cannot be meant for the model. A hyperedge loses its empty and repeated members.</summary>
    public static NewRow Of(
        IReadOnlyList<string> ids,
        float value,
        int index,
        Vocabulary vocabulary,
        NetworkSummary reading
    )
    {
        bool isSet = vocabulary.Kind == NetworkKind.Hypergraph;
        if (!isSet && ids.Count != vocabulary.Columns)
            throw new ArgumentException(
                Invariant($"A row of this model has {vocabulary.Columns} ids, but row {index + 1} has {ids.Count}.")
            );
        if (AddedRows.Fault(reading, value) is { } fault)
            throw new InvalidDataException(Invariant($"The value in row {index + 1} is {value}, {fault}."));
        if (vocabulary.Times is { } times && ids[^1] is { Length: > 0 } time && !times.CanRead(time))
            throw new InvalidDataException(
                Invariant(
                    $"The time '{time}' in row {index + 1} cannot be read like the model's. Spell it like '{vocabulary[vocabulary.TimeMode].Ids[^1]}'."
                )
            );
        return new(
            isSet ? [.. ids.Where(id => !string.IsNullOrEmpty(id)).Distinct()] : [.. ids.Select(id => id ?? "")],
            value
        );
    }

    /// <summary>Why no model of a shape can use the row, as the end of a sentence, or null.</summary>
    public string? Obstacle(Shape shape) =>
        Ids.Contains("") ? "with an empty id"
        : float.IsNaN(Value) ? "without a label or a value"
        : Ids.Length < 2 ? "with fewer than two members"
        : !shape.HasLoops && Ids[0] == Ids[1] ? "with a node twice"
        : null;

    /// <summary>The rows that have no obstacle, and a warning that counts the others, if there are any.</summary>
    public static (NewRow[] Usable, string[] Warnings) Sift(NewRow[] rows, Func<NewRow, string?> obstacle)
    {
        ILookup<string?, NewRow> byObstacle = rows.ToLookup(obstacle);
        NewRow[] usable = [.. byObstacle[null]];
        IEnumerable<string> causes = byObstacle
            .Where(cause => cause.Key is not null)
            .Select(cause => Invariant($"{cause.Count():N0} {cause.Key}"));
        return (
            usable,
            usable.Length == rows.Length
                ? []
                :
                [
                    Invariant(
                        $"{rows.Length - usable.Length:N0} of the {rows.Length:N0} new rows were left out: {string.Join("; ", causes)}."
                    ),
                ]
        );
    }
}
