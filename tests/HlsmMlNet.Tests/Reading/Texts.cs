using System.Text;
using Microsoft.ML;

namespace HlsmMlNet.Tests.Reading;

/// <summary>Reads a text as a network file, and spells what was read.</summary>
internal static class Texts
{
    public static NetworkFile Read(string text, NetworkFileOptions? options = null) =>
        new MLContext().Data.ReadNetwork(new MemoryStream(Encoding.UTF8.GetBytes(text)), options);

    /// <summary>The kind, an arrow if it is directed, and the rows, each with its value unless that is 1.</summary>
    public static string Spelled(NetworkFile file)
    {
        IEnumerable<string> rows = file.Rows.Select(row =>
            string.Join('|', row.Ids) + (row.Value == 1 ? "" : FormattableString.Invariant($"={row.Value}"))
        );
        return $"{file.Columns.Kind}{(file.Columns.Directed ? ">" : "")} {string.Join(' ', rows)}";
    }

    public static string Lines(string? header, int count, Func<int, FormattableString> row) =>
        string.Join(
            '\n',
            Enumerable
                .Range(0, count)
                .Select(at => FormattableString.Invariant(row(at)))
                .Prepend(header)
                .OfType<string>()
        );
}
