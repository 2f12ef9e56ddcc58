using static System.FormattableString;

namespace HlsmMlNet.Networks;

/// <summary>Rows that a fitted model is given, read as its fit read its own, with a count of those that cannot be used.</summary>
internal sealed class AddedRows
{
    private readonly Vocabulary vocabulary;
    private readonly NetworkSummary reading;
    private readonly List<Cell>[] cells =
    [
        [],
        [],
        [],
    ];
    private readonly List<float> amounts = [];
    private int given,
        unknown,
        impossible,
        old;
    private string? firstUnknown;

    /// <summary>Reads the rows whose cells are among the ids of <paramref name="vocabulary"/> and pass <paramref name="isNew"/>.</summary>
    public AddedRows(
        Vocabulary vocabulary,
        NetworkSummary reading,
        IEnumerable<ValuedEdge> rows,
        Func<Cell, bool> isNew
    )
    {
        (this.vocabulary, this.reading) = (vocabulary, reading);
        foreach (ValuedEdge row in rows)
            Add(row, isNew);
        Network = Build();
    }

    public Network Network { get; }

    /// <summary>The rows that say "no edge", where that is more than an unlisted cell says.</summary>
    public CellSet ListedNonEdges => Network.NonEdges ?? CellSet.Empty(vocabulary.Shape.Slices);

    /// <summary>Whether there were rows, and no edge or listed non-edge came of them because they were left out.</summary>
    public bool AreAllLost => Skipped > 0 && Network.Edges.Count + ListedNonEdges.Count == 0;

    private int Skipped => unknown + impossible + old;

    /// <summary>A warning of what was left out, if anything was. It names no id, since a model may have to keep its edges private.</summary>
    public IEnumerable<string> Warnings(string purpose)
    {
        if (Skipped == 0)
            yield break;
        (int Count, string Why)[] causes =
        [
            (
                unknown,
                $"an unknown or empty id (case counts{(vocabulary.Kind.HasOwnTargets() ? ", and each column has its own ids" : "")})"
            ),
            (old, "no new id (to change the edges of known ids, continue the fit)"),
            (impossible, "a node twice"),
        ];
        var counts = causes
            .Where(cause => cause.Count > 0)
            .Select(cause => Invariant($"{cause.Count:N0} with {cause.Why}"));
        yield return Invariant(
            $"{Skipped:N0} of the {given:N0} rows {purpose} were left out: {string.Join("; ", counts)}."
        );
    }

    public ArgumentException Refusal(string purpose) =>
        new($"{Warnings(purpose).Single()} No edge is left.{firstUnknown}");

    private void Add(ValuedEdge row, Func<Cell, bool> isNew)
    {
        given++;
        if (Fault(reading, row.Value) is { } fault)
            throw new InvalidDataException(Invariant($"The value in row {given} is {row.Value}, {fault}."));
        Cell found = vocabulary.Find(row.Cell),
            cell = vocabulary.Shape.Canonical(found);
        if ((cell.I | cell.J | cell.K) < 0)
        {
            unknown++;
            firstUnknown ??= DescribeUnknown(row, found);
        }
        else if (!vocabulary.Shape.Contains(cell))
        {
            impossible++;
        }
        else if (!isNew(cell))
        {
            old++;
        }
        else
        {
            Keep(cell, row.Value);
        }
    }

    private void Keep(Cell cell, float value)
    {
        Label label = reading.Values.LabelOf(value);
        cells[(int)label].Add(cell);
        if (label == Label.Edge && reading.Values is not null)
            amounts.Add(value);
    }

    /// <summary>What is wrong with a row's value, or null.</summary>
    public static string? Fault(NetworkSummary reading, float value) =>
        reading.Values is { } values ? values.Fault(value)
        : value is 0 or 1 or float.NaN ? null
        : "but a model of edges takes only 1 for an edge, 0 for a non-edge and NaN for an unobserved cell";

    private string DescribeUnknown(ValuedEdge row, Cell found)
    {
        var (mode, id) = found switch
        {
            { I: < 0 } => (0, row.Source),
            { J: < 0 } => (1, row.Target),
            _ => (2, row.Layer),
        };
        return $" The model has no {vocabulary.Noun(mode)} '{id}', in row {given}.";
    }

    private Network Build()
    {
        Shape shape = vocabulary.Shape;
        CellSet hidden = CellSet.Of(cells[(int)Label.Unobserved], shape.Slices),
            edges = CellSet
                .Sort([.. cells[(int)Label.Edge]], shape.Slices, [.. amounts], reading.Values == EdgeValues.Real)
                .Except(hidden),
            nonEdges = CellSet.Of(cells[(int)Label.NonEdge], shape.Slices).Except(hidden);
        nonEdges = reading.Values is null
            ? NetworkBuilder.RequireApart(nonEdges, edges, vocabulary)
            : nonEdges.Except(edges);
        return reading.UnlistedCells == UnlistedCells.Unobserved
            ? Network.OnlyListed(shape, edges, nonEdges)
            : Network.Complete(shape, edges, hidden);
    }
}
