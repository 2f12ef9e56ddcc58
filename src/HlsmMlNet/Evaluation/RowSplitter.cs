using System.IO.Hashing;
using System.Runtime.InteropServices;
using HlsmMlNet.Columns;
using HlsmMlNet.Interop;
using HlsmMlNet.Networks;
using Microsoft.ML;
using static Microsoft.ML.DataOperationsCatalog;

namespace HlsmMlNet.Evaluation;

/// <summary>Splits the user's rows as they are, with all their columns. Their order does not matter.</summary>
internal sealed class RowSplitter
{
    private readonly List<KeptColumn> kept = [];

    // For each row, a pseudorandom number from 0 to 1 that depends only on its ids.
    private readonly List<double> lots = [];

    // For each row, its last id, which may be a time.
    private readonly List<int> lastIds = [];
    private readonly IdTable lastNames = new();

    public RowSplitter(IDataView data, NetworkColumns columns, int seed, bool keepsCellsTogether = true)
    {
        Dictionary<ulong, int> repeats = [];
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
            ulong hash = XxHash3.HashToUInt64(MemoryMarshal.AsBytes(cell.AsSpan()), seed);
            lots.Add(
                keepsCellsTogether
                    ? hash / (ulong.MaxValue + 1.0)
                    : new Numerics.SplitMix(
                        hash,
                        CollectionsMarshal.GetValueRefOrAddDefault(repeats, hash, out _)++,
                        0
                    ).Next()
            );
            lastIds.Add(lastNames.Share(ids.LastOrDefault("")));
        }
    }

    public int Count => lots.Count;

    public Table View(int[] rows) => Table.Of(kept, rows);

    /// <summary>All rows in their order, with one more column.</summary>
    public Table With(TableColumn column) => new(Count, [.. kept.Select(own => own.Rearranged(row => row)), column]);

    /// <summary>Disjoint parts of the rows, each with all the others.</summary>
    public IEnumerable<(int[] Fitted, int[] HeldOut)> Folds(int folds) =>
        Enumerable
            .Range(0, Count)
            .GroupBy(row => (int)(lots[row] * folds))
            .Select(fold => (Enumerable.Range(0, Count).Except(fold).ToArray(), fold.ToArray()))
            .ToArray()
            is { Length: > 1 } parts
            ? parts
            : throw new InvalidDataException(
                FormattableString.Invariant($"The {Count:N0} rows have too few different cells to make folds of.")
            );

    /// <summary>Cuts the times into one more run than there are folds, of about as many rows. Each run but the first comes with all before it.</summary>
    public IEnumerable<(int[] Fitted, int[] HeldOut)> FoldsInTime(int folds, Vocabulary vocabulary)
    {
        int[] indices = [.. lastNames.Ids.Select(time => vocabulary.Find(vocabulary.TimeMode, time))],
            times = [.. lastIds.Select(id => indices[id])];
        int[] sorted = [.. times.Where(time => time >= 0).Order()];
        if (sorted[0] == sorted[^1])
            throw new InvalidDataException(
                "All rows are of one time, so none has earlier ones to get its features from. Leave the time out of the columns."
            );
        int second = sorted.First(time => time > sorted[0]);
        int[] cuts =
        [
            .. Enumerable
                .Range(1, folds)
                .Select(fold => Math.Max(sorted[(long)fold * sorted.Length / (folds + 1)], second))
                .Distinct(),
            int.MaxValue,
        ];
        int[] Between(int first, int end) =>
            [.. Enumerable.Range(0, Count).Where(row => times[row] >= first && times[row] < end)];
        return cuts.Zip(cuts.Skip(1), (first, end) => (Between(0, first), Between(first, end)));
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
