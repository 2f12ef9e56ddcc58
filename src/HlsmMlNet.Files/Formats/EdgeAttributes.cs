using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>The attributes of an XML file's edges, which become columns, and their values for the edge at hand.</summary>
internal sealed class EdgeAttributes(XmlWalk xml)
{
    private const int MostNamed = 8;

    private readonly Dictionary<string, int> columnOfId = [],
        columnOfName = [];
    private readonly List<string> names = [],
        defaults = [];
    private readonly SortedSet<string> undeclared = new(StringComparer.Ordinal);
    private string[] values = [];

    public IReadOnlyList<string> Names => names;

    public bool IsDeclared(string id) => columnOfId.ContainsKey(id);

    public string? NameOf(string id) => columnOfId.TryGetValue(id, out int column) ? names[column] : null;

    /// <summary>networkx declares a name once for each type that its values have, so several ids may share a column.</summary>
    public void Declare(string id, string? name)
    {
        if (columnOfId.Count == Limits.EdgeAttributes)
            throw xml.Error($"the edges have more attributes than the limit of {Limits.EdgeAttributes}");
        name ??= id;
        if (columnOfName.TryAdd(name, names.Count))
        {
            names.Add(name);
            defaults.Add(Records.Missing(name));
        }

        columnOfId[id] = columnOfName[name];
    }

    public void SetDefault(string id, string value) => defaults[columnOfId[id]] = value;

    /// <summary>Starts an edge, with every attribute at its default.</summary>
    public void Reset() => values = [.. defaults];

    public void Set(string id, string value)
    {
        if (columnOfId.TryGetValue(id, out int column) && column < values.Length)
            values[column] = value;
        else if (undeclared.Count < MostNamed)
            undeclared.Add(id);
    }

    public Fields AppendTo(Fields edge) => values.Aggregate(edge, (fields, value) => fields.With(value));

    /// <summary>Once all edges are read, says which of their values had no column.</summary>
    public void WarnOfUndeclared(ReadingContext context)
    {
        if (undeclared.Count > 0)
            context.Warn(
                $"Edges have values for '{string.Join("', '", undeclared)}', which are not read. Declare them as attributes of edges, before the first edge."
            );
    }
}
