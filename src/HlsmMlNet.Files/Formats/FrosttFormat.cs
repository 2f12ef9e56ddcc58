using System.Globalization;
using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>
/// A sparse tensor: the indices of an entry, then its value. Before the entries may stand the order, the sizes and the
/// number of entries, as the Tensor Toolbox ("sptensor"), ParTI and extended FROSTT write them.
/// </summary>
internal static class FrosttFormat
{
    public static Table Split(LineReader lines)
    {
        string[][] top = [.. Records.Peek(lines, TableLayout.SampleLines).Take(4)];
        if (top.Length == 0)
            throw new InvalidDataException($"{lines.Path} has no entries, so there are no edges.");
        (int skipped, int order, string? count) = top switch
        {
            [["sptensor"], [_], var sizes, [var entries]] => (4, sizes.Length, entries),
            [[var modes], var sizes, [var entries], ..] when modes == $"{sizes.Length}" => (3, sizes.Length, entries),
            [[var modes, var entries], var sizes, ..] when modes == $"{sizes.Length}" => (2, sizes.Length, entries),
            [[var modes], var sizes, ..] when modes == $"{sizes.Length}" => (2, sizes.Length, null),
            _ => (0, top[0].Length - 1, null),
        };
        IEnumerable<Fields> Entries()
        {
            long read = 0;
            foreach (Fields fields in Records.Of(lines).Skip(skipped))
            {
                if (fields.Count != order + 1 || order is < 2 or > NetworkColumns.MostIds)
                    throw lines.Error(
                        $"the entry has {fields.Count - 1} indices before its value, and only tensors of one order, from 2 to {NetworkColumns.MostIds}, can be read"
                    );
                for (int field = 0; field < order; field++)
                    Records.RequireWhole(fields[field], lines);
                read++;
                yield return fields;
            }

            if (count is not null && count != read.ToString(CultureInfo.InvariantCulture))
                throw lines.Error($"the file announces {count} entries and has {read}");
        }

        if (order is > 3 and <= NetworkColumns.MostIds)
            return new("FROSTT entries", order + 1, Entries(), lines.Error)
            {
                Names = [.. TupleShape.Numbered("id", order), "weight"],
                Declared = [Role.Source, Role.Target, Role.Third],
                Kind = NetworkKind.General,
                Order = order,
            };
        return Table.OfEdges(
            "FROSTT entries",
            order == 2 ? ["weight"] : ["layer", "weight"],
            Entries(),
            lines.Error
        ) with
        {
            Kind = NetworkKind.General,
        };
    }
}
