using System.IO.Hashing;
using System.Runtime.InteropServices;
using HlsmMlNet.Columns;
using HlsmMlNet.Interop;
using Microsoft.ML;
using static Microsoft.ML.DataOperationsCatalog;

namespace HlsmMlNet.Evaluation;

/// <summary>Splits the user's rows as they are, with all their columns. The rows of one cell stay together, whatever their order.</summary>
internal sealed class RowSplitter
{
    private readonly List<KeptColumn> kept = [];

    // For each row, a number from 0 to 1 that its ids decide.
    private readonly List<double> lots = [];

    public RowSplitter(IDataView data, NetworkColumns columns, int seed)
    {
        MissingNumbers.Refuse(data, columns.Names, "To hold rows out");
        using DataViewRowCursor cursor = data.GetRowCursor(data.Schema);
        IdListReader readIds = Binding.Of(data.Schema, columns).IdReader(data, cursor);
        kept.AddRange(data.Schema.Select(column => KeptColumn.Of(cursor, column)));
        int unordered =
            columns.IsVector ? int.MaxValue
            : columns.Directed ? 0
            : columns.NodeColumns;
        while (cursor.MoveNext())
        {
            kept.ForEach(column => column.Keep());
            string[] ids = [.. readIds().Select(id => id.ToString())];
            string cell = string.Join(
                '\n',
                [.. ids.Take(unordered).Distinct().Order(StringComparer.Ordinal), .. ids.Skip(unordered)]
            );
            lots.Add(XxHash3.HashToUInt64(MemoryMarshal.AsBytes(cell.AsSpan()), seed) / (ulong.MaxValue + 1.0));
        }
    }

    /// <summary>Holds out the rows whose lots lie between two shares.</summary>
    public TrainTestData Split(double from, double to)
    {
        ILookup<bool, int> isTest = Enumerable
            .Range(0, lots.Count)
            .ToLookup(row => lots[row] >= from && lots[row] < to);
        return isTest.Count == 2
            ? MlNet.Split(Table.Of(kept, [.. isTest[false]]), Table.Of(kept, [.. isTest[true]]))
            : throw new InvalidDataException(
                FormattableString.Invariant(
                    $"The {lots.Count:N0} rows have too few different cells to hold out a share of {to - from:G3}."
                )
            );
    }
}
