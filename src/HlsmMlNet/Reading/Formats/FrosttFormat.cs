using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>A sparse tensor: the indices of an entry, then its value.</summary>
internal static class FrosttFormat
{
    public static Parsed Read(LineReader lines)
    {
        var rows = new RowStore(ragged: false, lines.Error) { Weights = new() };
        foreach (Fields fields in Records.Of(lines))
        {
            if (fields.Count != 4)
                throw lines.Error(
                    $"the entry has {fields.Count - 1} indices before its value, and only tensors of order 3 can be read"
                );
            for (int field = 0; field < 3; field++)
                Records.RequireWhole(fields[field], lines);
            rows.Add(fields[0], fields[1], fields[2]);
            Records.AddWeight(rows, fields[3], lines);
        }

        return new Parsed(rows, "FROSTT entries", NetworkKind.General);
    }
}
