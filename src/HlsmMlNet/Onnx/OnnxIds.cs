using System.Globalization;
using HlsmMlNet.Columns;
using HlsmMlNet.Interop;
using HlsmMlNet.Networks;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Onnx;

/// <summary>Finds one mode's ids as ONNX nodes. In front of the ids' own rows, each table has those of future times and of an unknown id.</summary>
internal sealed class OnnxIds(OnnxGraph graph, Vocabulary vocabulary, int mode)
{
    // ONNX cannot parse text, so it knows a future time only if it is among this many that follow the last.
    private const int UpcomingTimes = 5000;

    private readonly TimeAxis? times = mode == vocabulary.TimeMode ? vocabulary.Times : null;

    /// <summary>The index that the first row of a table stands for.</summary>
    private long FirstRow => vocabulary.LeastIndex;

    private long Unknown => Vocabulary.Unknown - FirstRow;

    /// <summary>The table row of each value of a column. One without a key is looked up in the column before the keys, as in C#.</summary>
    public string Rows(DataViewSchema.Column column, DataViewSchema.Column? beforeKeys)
    {
        if (!CanExport(column.Type) || times?.Bin.Groups() == true)
            throw new NotSupportedException(
                $"The column '{column.Name}' cannot be exported to ONNX, which needs scalar text, integer or key ids, and times that are not binned."
            );

        string rows = Find(column, graph.Input(column.Name));
        if (beforeKeys is { } hidden && CanExport(hidden.Type) && graph.HiddenInput(column.Name) is { } input)
            rows = graph.Apply("Where", graph.Apply("Equal", rows, graph.Scalar(Unknown)), Find(hidden, input), rows);
        return graph.Reshape(rows, -1);
    }

    private static bool CanExport(DataViewType type) =>
        type is TextDataViewType or KeyDataViewType
        || (type is NumberDataViewType && type.RawType != typeof(float) && type.RawType != typeof(double));

    private long Row(string id) => vocabulary.Find(mode, id) - FirstRow;

    private string Find(DataViewSchema.Column column, string input)
    {
        if (column.Type is TextDataViewType)
            return FindText(column.Name, input);

        // Key n stands for the n-th key value, or for the number n − 1.
        input = graph.Cast(input, typeof(long));
        if (column.Type is KeyDataViewType && IdValues.KeyNames(column) is { } names)
            return graph.Lookup(input, [(0L, Unknown), .. names.Select((name, at) => (at + 1L, Row(name)))], Unknown);
        return FindNumbers(
            input,
            column.Type is KeyDataViewType ? 1 : 0,
            unsigned: column.Type.RawType == typeof(ulong)
        );
    }

    private string FindText(string name, string input)
    {
        IReadOnlyList<string> known = vocabulary[mode].Ids;
        string[] upcoming = [.. times?.Upcoming(known[^1], UpcomingTimes) ?? []];
        if (times is not null)
            graph.Warn(
                $"ONNX cannot parse the times in '{name}'. It knows them as the fit spelled them, and {upcoming.Length} later ones, from '{upcoming.FirstOrDefault()}' to '{upcoming.LastOrDefault()}'. Any other scores as an unknown id, unlike in C#. Integer times have no such limit."
            );
        return graph.Lookup(input, [.. known.Concat(upcoming).Select(id => (id, Row(id)))], Unknown);
    }

    /// <summary>The input is signed, so an <paramref name="unsigned"/> number of 2⁶³ or more arrives with the same bits, as a negative one.</summary>
    private string FindNumbers(string input, int shift, bool unsigned)
    {
        (Int128 least, Int128 most) = unsigned ? (0, ulong.MaxValue) : ((Int128)long.MinValue, (Int128)long.MaxValue);
        (long Key, long Row)[] entries =
        [
            .. from id in WholeNumbers()
            where id.Number + shift >= least && id.Number + shift <= most
            select (long.CreateTruncating(id.Number + shift), (long)id.Index - FirstRow),
        ];
        string found = graph.Lookup(input, entries.Length > 0 ? entries : [(0L, Unknown)], Unknown);
        if (times?.Numbers is not var (_, lastTime))
            return found;

        Int128 last = Int128.Clamp((Int128)lastTime + shift, least, most);
        string later = graph.Apply("Greater", input, graph.Scalar(long.CreateTruncating(last)));
        if (unsigned)
            later = graph.Apply(
                last > long.MaxValue ? "And" : "Or",
                later,
                graph.Apply("Less", input, graph.Scalar(0L))
            );
        // The rows of a cycle's phases come first, from the last phase down.
        string Phase() =>
            graph.Apply(
                "Mod",
                graph.Apply("Sub", input, graph.Scalar((long)shift)),
                graph.Scalar((long)vocabulary.Cycle)
            );
        string future =
            vocabulary.Cycle == 1
                ? graph.Scalar(Vocabulary.Future - FirstRow)
                : graph.Apply("Sub", graph.Scalar(vocabulary.Cycle - 1L), Phase());
        return graph.Apply("Where", later, future, found);
    }

    /// <summary>The ids that an integer is read as.</summary>
    private IEnumerable<(Int128 Number, int Index)> WholeNumbers()
    {
        if (times is not null)
            return times.Numbers?.Whole.Select(time => ((Int128)time.Time, time.Index)) ?? [];

        static Int128? Spelled(string id) =>
            Int128.TryParse(id, CultureInfo.InvariantCulture, out Int128 number)
            && number.ToString(CultureInfo.InvariantCulture) == id
                ? number
                : null;
        return from id in vocabulary[mode].Ids.Index()
               let number = Spelled(id.Item)
               where number is not null
               select (number.Value, id.Index);
    }
}
