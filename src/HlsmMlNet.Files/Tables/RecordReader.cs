using System.Runtime.CompilerServices;
using HlsmMlNet.Networks;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Tables;

/// <summary>Reads a table's records by the roles of its columns. With two ids, the third of every row is empty, or holds its place in a sequence.</summary>
internal sealed class RecordReader
{
    // A column that no record has, and whose value is therefore empty.
    private const int Absent = int.MaxValue;

    private readonly Table table;
    private readonly TupleShape? shape;
    private readonly int source,
        target,
        third,
        label,
        weight,
        direction,
        needed;
    private readonly int[] idColumns;
    private readonly SideColumns sides;
    private readonly string[]? header;
    private readonly RowStore rows;
    private readonly NumberColumn weights;
    private int repeatedHeaders,
        minusOnes;
    private readonly EdgeValues? values;
    private bool hasLabel;

    private RecordReader(Roles roles, ReadingOptions options)
    {
        int Column(Role role) => roles.Column(role) ?? Absent;
        (table, shape, values) = (roles.Table, roles.Shape, options.Values);
        (source, target, third) = (Column(Role.Source), Column(Role.Target), Column(Role.Third));
        (label, weight, direction) = (
            Column(Role.Label),
            options.IgnoresWeights ? Absent : Column(Role.Weight),
            Column(Role.Direction)
        );
        idColumns = roles.IdColumns;
        sides = roles.Sides;
        needed = idColumns.Concat(sides.All).Max() + 1;
        header =
            table.Declared.Length == 0 && table.Names is { } names
                ? Array.ConvertAll([source, target, third], column => column == Absent ? "" : names[column])
                : null;
        weights = new(options.WorkFolder);
        rows = new RowStore(ragged: false, table.Error, options.WorkFolder)
        {
            Width = Math.Max(3, idColumns.Length),
            LongestId = shape?.AreLists == true ? Limits.LineLength : Limits.IdLength,
            Labels = label == Absent ? null : new(options.WorkFolder),
            OneWay = direction == Absent ? null : [],
        };
    }

    public static RowStore Read(Roles roles, ReadingContext context)
    {
        var reader = new RecordReader(roles, context.Options);
        reader.ReadAll();
        context.Count(reader.repeatedHeaders, "repeated headers skipped");

        reader.ReportMinusOnes(context);

        // Tools write columns that they have no values for.
        RowStore rows = reader.rows;
        if (
            reader.label != Absent
            && !reader.hasLabel
            && rows.Count > 0
            && roles[Role.Label]!.Reason != ReadingContext.Asked
        )
        {
            rows.Labels = null;
            roles.Close(Role.Label);
        }

        if (reader.weight != Absent && (reader.weights.HasNumbers || context.Options.NeedsWeights))
            rows.Weights = reader.weights.Resolve(context.Path, context.Options.DecimalComma);
        else if (reader.weight != Absent)
            roles.Close(Role.Weight);
        return rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadAll()
    {
        var ids = new IdQueue(rows);
        foreach (Fields fields in idColumns.Length > 3 ? WithLaterIds(ids) : table.Records)
        {
            if (fields.Count < needed)
                throw table.Error($"expected {table.Width} fields and found {fields.Count}{shape?.OnShortRow}");
            if (fields.OpenedAt is { } began)
                RequireClosedQuotes(fields, began);
            if (
                header is not null
                && fields[source].SequenceEqual(header[0])
                && fields[target].SequenceEqual(header[1])
                && fields[third].SequenceEqual(header[2])
            )
            {
                repeatedHeaders++;
                continue;
            }

            if (sides is { SourceType: { } sourceType, TargetType: { } targetType })
                ids.Add(
                    Typed(fields[sourceType], fields[source]),
                    Typed(fields[targetType], fields[target]),
                    fields[third]
                );
            else
                ids.Add(fields[source], fields[target], fields[sides.Sequence ?? third]);
            rows.Labels?.Add(LabelOf(fields[label]));
            rows.OneWay?.Add(
                RowValues.IsOneWay(fields[direction])
                    ?? throw table.Error($"an edge is directed or undirected, and not '{fields[direction]}'")
            );
            if (weight != Absent && !weights.TryAddOrMiss(fields[weight]))
                throw table.Error(
                    $"the weight '{fields[weight]}' is not a number, or not spelled like those before it"
                );
            if (weight != Absent && values?.Fault(weights.Latest) is { } fault)
                throw table.Error($"the value is {fields[weight]}, {fault}");
        }

        ids.Flush();
    }

    /// <summary>Adds a record's fourth and later ids once it has been read as a row, so that narrower tables pay nothing for them.</summary>
    private IEnumerable<Fields> WithLaterIds(IdQueue ids)
    {
        foreach (Fields fields in table.Records)
        {
            int skipped = repeatedHeaders;
            yield return fields;
            for (int place = 3; place < idColumns.Length && repeatedHeaders == skipped; place++)
                ids.Add(fields[idColumns[place]]);
        }
    }

    private string Typed(ReadOnlySpan<char> type, ReadOnlySpan<char> key) =>
        !key.IsEmpty && (type.IsEmpty || type.Contains(NodeTypes.Separator))
            ? throw table.Error($"the type is '{type}', but it must not be empty or hold '{NodeTypes.Separator}'")
            : NodeTypes.Spell(type, key);

    private void ReportMinusOnes(ReadingContext context)
    {
        if (minusOnes > 0 && rows.Labels!.Count(label => label == Label.NonEdge) > minusOnes)
            throw context.Refusal(
                $"the labels have both 0 and -1, so it is ambiguous which is a non-edge. Leave an unobserved cell's label empty, or read the column as numbers with {FileOption.WeightColumn.Column(label)} and {FileOption.Threshold.Is(1)}"
            );
        context.Count(minusOnes, "rows with the label -1 are non-edges");
    }

    private void RequireClosedQuotes(Fields fields, long began)
    {
        foreach (int id in idColumns)
        {
            if (fields[id].Contains('\n') && fields[id].Count(fields.Delimiter) >= Math.Min(2, table.Width - 1))
                throw table.Error($"an id has swallowed the rows since line {began}, where a quote is never closed");
        }
    }

    private Label LabelOf(ReadOnlySpan<char> text)
    {
        hasLabel |= !text.IsEmpty;
        return RowValues.LabelOf(text) ?? MinusOne(text);
    }

    private Label MinusOne(ReadOnlySpan<char> text)
    {
        minusOnes++;
        return RowValues.IsMinusOne(text)
            ? Label.NonEdge
            : throw table.Error(
                $"the label '{text}' must be 1 or 0, 1 or -1, true or false, yes or no, or empty for an unobserved cell. If the column is about something else, use {FileOption.LabelColumn.Is("none")}"
            );
    }
}
