namespace HlsmMlNet.Tool.Files;

/// <summary>A table of ids and their known classes.</summary>
internal sealed record ClassFile(string Path, string IdColumn, string ClassColumn, Dictionary<string, string> Classes)
{
    private const int MostNamed = 8;

    public static ClassFile Read(string path)
    {
        if (IdTables.Header(path) is not [var id, var name])
            throw new InvalidDataException(
                $"{path} must have a header and two columns: an id, and its class. Its first line is: {string.Join(", ", IdTables.Header(path))}."
            );
        Dictionary<string, string> classes = IdTables
            .Groups(path)
            .ToDictionary(
                row => row.Key,
                row => row.Value is "NA" or "N/A" or "NaN" or "null" or "NULL" ? "" : row.Value
            );
        return new(path, id, name, classes);
    }

    /// <summary>Says what was read, since a wrong column or a missing header would otherwise pass unseen.</summary>
    public string Describe(string gradedColumn)
    {
        KeyValuePair<string, int>[] counts =
        [
            .. Classes.Values.Where(name => name != "").CountBy(name => name).OrderByDescending(count => count.Value),
        ];
        string some = string.Join(", ", counts.Take(MostNamed).Select(count => $"'{count.Key}' ({count.Value:N0})"));
        return $"{Path}: the column '{IdColumn}' has ids of the network's '{gradedColumn}' (--of names another), and '{ClassColumn}' has {counts.Length:N0} classes: {some}{(counts.Length > MostNamed ? " and more" : "")}.";
    }
}
