using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>An arc or an edge of a Pajek file. The relation is null unless the link's own line gives one.</summary>
internal readonly record struct PajekLink(int From, int To, string Weight, string? Relation = null);

/// <summary>Pajek's three ways to write links: one on each line, lists of neighbours, and a matrix.</summary>
internal sealed class PajekLinks(PajekVertices vertices, LineReader lines)
{
    /// <summary>Whether a link had time intervals, such as [1-4,7].</summary>
    public bool HasTimes { get; private set; }

    /// <summary>Lines of two vertices, perhaps a weight, and then parameters such as "c Blue".</summary>
    public IEnumerable<PajekLink> FromPairs(IEnumerable<string[]> section)
    {
        foreach (var (relation, fields) in section.Select(WithoutRelation))
        {
            if (fields is not [var from, var to, .. var rest])
                throw lines.Error("expected the numbers of two vertices");
            HasTimes |= rest.Any(field => field.StartsWith('['));
            string weight = rest is [var first, ..] && IsWeight(first) ? first : "1";
            yield return new(vertices.Number(from), vertices.Number(to), weight, relation ?? LayerParameter(rest));
        }
    }

    /// <summary>Lines of a vertex and its neighbours. A minus sign before a neighbour makes the link negative.</summary>
    public IEnumerable<PajekLink> FromLists(IEnumerable<string[]> section)
    {
        foreach (var (relation, fields) in section.Select(WithoutRelation))
        {
            int from = vertices.Number(fields.FirstOrDefault("").TrimStart('-'));
            foreach (string neighbor in fields.Skip(1))
                yield return new(
                    from,
                    vertices.Number(neighbor.TrimStart('-')),
                    neighbor.StartsWith('-') ? "-1" : "1",
                    relation
                );
        }
    }

    /// <summary>The values row by row, where a long row may go on over several lines. With two modes, the rows are the first.</summary>
    public IEnumerable<PajekLink> FromMatrix(IEnumerable<string[]> section)
    {
        int rows = vertices.FirstMode > 0 ? vertices.FirstMode : vertices.Count,
            columns = vertices.Count - vertices.FirstMode;
        int row = 0,
            column = 0;
        InvalidDataException WrongSize() => lines.Error($"expected a matrix of {rows} rows with {columns} values each");
        foreach (string[] values in section)
        {
            if (row == rows || column + values.Length > columns)
                throw WrongSize();
            foreach (string value in values)
            {
                column++;
                if (value != "0")
                    yield return new(row + 1, vertices.FirstMode + column, value);
            }

            (row, column) = column == columns ? (row + 1, 0) : (row, column);
        }

        if (row < rows && (row, column) != (0, 0))
            throw WrongSize();
    }

    /// <summary>"2: 1 5" is a link of the second relation.</summary>
    private static (string? Relation, string[] Fields) WithoutRelation(string[] fields) =>
        fields[0].Split(':', 2) switch
        {
            [var relation, ""] => (relation, fields[1..]),
            [var relation, var first] => (relation, [first, .. fields[1..]]),
            _ => (null, fields),
        };

    private static bool IsWeight(string field) => field is [not '[' and var first, ..] && !char.IsAsciiLetter(first);

    /// <summary>networkx writes an edge's attributes as parameters, as in "1 2 1.0 layer work".</summary>
    private static string? LayerParameter(string[] parameters)
    {
        int first = parameters is [var weight, ..] && IsWeight(weight) ? 1 : 0;
        for (int at = first; at + 1 < parameters.Length; at += 2)
        {
            if (parameters[at].IsAmong(ColumnNames.Layers))
                return parameters[at + 1];
        }

        return null;
    }
}
