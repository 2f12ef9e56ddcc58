using HlsmMlNet.Networks;
using Microsoft.ML;

namespace HlsmMlNet.Columns;

// Reads the order of users' rows.
internal sealed partial record Binding
{
    /// <summary>Each row's place in its user's sequence, in the order of <see cref="ReadAll"/>. A row that is no edge needs none.</summary>
    public List<double> ReadTimes(IDataView data)
    {
        using DataViewRowCursor cursor = data.GetRowCursor([
            TimeColumns.Find(data.Schema, Columns.Sequence!),
            .. Labels.Inputs(data.Schema, Columns),
        ]);
        var (readTime, readLabel, times) = (
            TimeColumns.Reader(cursor, Columns.Sequence!),
            Labels.Reader(cursor, Columns),
            new List<double>()
        );
        while (cursor.MoveNext())
            times.Add(readLabel().Label == Label.Edge ? (double)readTime() : double.NaN);
        return times;
    }

    /// <summary>A network with the order of its users' rows, if the columns have one. Only its own edges are events.</summary>
    public NamedNetwork WithHistories(NamedNetwork network, IDataView data)
    {
        if (Columns.Sequence is null)
            return network;
        MissingNumbers.Refuse(data, [Columns.Sequence], "A sequence");
        List<double> times = ReadTimes(data);
        Histories Read(Vocabulary vocabulary, CellSet edges)
        {
            List<UserEvent> events = [];
            ReadRows(
                data,
                (ids, _, _) =>
                    events.Add(
                        new(vocabulary.Find(0, ids[0].Span), times[events.Count], vocabulary.Find(1, ids[1].Span))
                    )
            );
            return Histories.Of(
                events.Where(one => !double.IsNaN(one.Time) && edges.Contains(new(one.User, one.Item, 0))),
                vocabulary[0].Count
            );
        }

        return network with
        {
            Histories = Read,
        };
    }
}
