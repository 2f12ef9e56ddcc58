using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>The attributes that an XML file declares for its edges, and their values for the edge at hand.</summary>
internal sealed class EdgeAttributes
{
    private readonly Dictionary<string, int> columns = [];
    private readonly List<string> names = [],
        defaults = [];
    private string[] values = [];

    public IReadOnlyList<string> Names => names;

    /// <summary>networkx declares a name once for each type that its values have, so several ids may share a column.</summary>
    public void Declare(string id, string? name)
    {
        name ??= id;
        if (!names.Contains(name))
        {
            names.Add(name);
            defaults.Add(Records.Missing(name));
        }

        columns[id] = names.IndexOf(name);
    }

    /// <summary>Of the attribute that was declared last.</summary>
    public void SetDefault(string value)
    {
        if (defaults.Count > 0)
            defaults[^1] = value;
    }

    public void Reset() => values = [.. defaults];

    public void Set(string id, string value)
    {
        if (columns.TryGetValue(id, out int column) && column < values.Length)
            values[column] = value;
    }

    public Fields AppendTo(Fields edge) => values.Aggregate(edge, (fields, value) => fields.With(value));
}
