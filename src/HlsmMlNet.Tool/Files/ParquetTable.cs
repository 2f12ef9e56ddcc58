using Parquet;
using Parquet.Schema;

namespace HlsmMlNet.Tool.Files;

/// <summary>The names and then the rows of a Parquet file, or of a folder of parts, one row group at a time.</summary>
internal sealed class ParquetTable(string path) : TableFile(path)
{
    // A damaged file must not be believed about its size.
    private const long MostRowsInGroup = 100_000_000;

    private const string IndexLevel = "__index_level_";

    // The current part's columns of 16-bit floats.
    private string[] halves = [];

    public override string What => "a Parquet file";

    public override IEnumerable<string[]> Rows(bool mayHaveHeader)
    {
        HasHeader = true;
        ParquetPart[] parts = ParquetPart.In(Path);
        if (Directory.Exists(Path))
            Notes.Add($"{parts.Length} parts");

        string[]? names = null;
        foreach (ParquetPart part in parts)
        {
            using FileStream stream = File.OpenRead(part.Path);
            ParquetReader file = ParquetReader
                .CreateAsync(stream, new ParquetOptions { TreatByteArrayAsString = false })
                .Result;
            halves = ParquetColumn.UntypeHalves(file);
            DataField[] fields = [.. file.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray)];
            if (names is null)
            {
                names = Array.ConvertAll(fields, field => field.Name);
                NoteNested(file.Schema.Fields.Except(fields));
                yield return [.. Header(names), .. part.KeysBeside(names).Select(key => key.Name)];
            }

            fields = InOrderOf(names, fields)
                ?? throw new InvalidDataException($"{part.Path} and {parts[0].Path} have different columns");
            string[] keys = [.. part.KeysBeside(names).Select(key => key.Value)];
            foreach (string[] row in RowsOf(file, stream, fields))
                yield return keys.Length == 0 ? row : [.. row, .. keys];
        }
    }

    /// <summary>An unnamed index of several levels is likely the ids themselves, so they must not pass for row numbers.</summary>
    private static IEnumerable<string> Header(string[] names)
    {
        static bool IsLevel(string name) => name.StartsWith(IndexLevel, StringComparison.Ordinal);
        bool hasOneLevel = names.Where(IsLevel).SequenceEqual([IndexLevel + "0__"]);
        return names.Select(name => IsLevel(name) && !hasOneLevel ? name.Trim('_') : name);
    }

    /// <summary>Null if the fields are not those named.</summary>
    private static DataField[]? InOrderOf(string[] names, DataField[] fields)
    {
        string[] own = Array.ConvertAll(fields, field => field.Name);
        if (own.SequenceEqual(names))
            return fields;
        return own.Order().SequenceEqual(names.Order())
            ? Array.ConvertAll(names, name => fields[Array.IndexOf(own, name)])
            : null;
    }

    private void NoteNested(IEnumerable<Field> nested)
    {
        if (nested.Select(field => $"'{field.Name}'").ToArray() is [_, ..] names)
            Notes.Add($"without the lists, maps or structs in {string.Join(", ", names)}");
    }

    private IEnumerable<string[]> RowsOf(ParquetReader file, Stream stream, DataField[] fields)
    {
        for (int index = 0; index < file.RowGroupCount; index++)
        {
            using ParquetRowGroupReader group = file.OpenRowGroupReader(index);
            if (group.RowCount > MostRowsInGroup)
                throw new InvalidDataException(
                    $"a row group has {group.RowCount} rows, and the limit is {MostRowsInGroup}"
                );
            Func<int, string>[] columns = [.. fields.Select((field, column) => Cells(group, stream, field, column))];
            for (int row = 0; row < group.RowCount; row++)
                yield return Array.ConvertAll(columns, cell => cell(row));
        }
    }

    private Func<int, string> Cells(ParquetRowGroupReader group, Stream stream, DataField field, int column)
    {
        try
        {
            Array values = ParquetColumn.Read(group, stream, field);
            values = halves.Contains(field.Name) ? ParquetColumn.AsHalves(values) : values;
            values = field is TimeDataField time ? ParquetColumn.AsTimes(values, time.Precision) : values;
            return row => CellText.Of(values.GetValue(row));
        }
        catch (Exception error) when (error.GetBaseException() is not OutOfMemoryException)
        {
            string text = Placeholder(
                column,
                $"the column '{field.Name}' cannot be read: {error.GetBaseException().Message.TrimEnd('.')}. Save it as text or as doubles, or leave it out with --layer none, --weight none or --label none."
            );
            return _ => text;
        }
    }
}
