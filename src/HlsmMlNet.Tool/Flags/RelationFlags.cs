using System.CommandLine;
using HlsmMlNet.Tool.Files;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Flags;

/// <summary>The flags that join several files, each of one relation, into a network whose nodes have types.</summary>
internal sealed class RelationFlags(Command command)
{
    private readonly Func<ParseResult, string[]?> others = command.Flag<string[]>(
        "--with",
        "One more file of one relation, as FILE or FILE=SOURCE_TYPE,TARGET_TYPE. It may be repeated. A relation is named after its file, and the types after its first two columns."
    );

    private readonly Func<ParseResult, string?> types = command.Flag<string>(
        "--types",
        "With --with: the two types of the first file, as SOURCE_TYPE,TARGET_TYPE."
    );

    public IEnumerable<string> Paths(ParseResult parsed) => Files(parsed).Select(file => file.Path);

    /// <summary>The network of all files, or null if there is only one.</summary>
    public NetworkFile? Read(MLContext ml, ParseResult parsed, string first, ReadFlags reading, Terminal terminal)
    {
        if (others(parsed) is not [_, ..])
            return types(parsed) is null
                ? null
                : throw new ArgumentException(
                    "--types goes with --with. For one file, name its columns of types with --source-type and --target-type."
                );
        if (reading.NamesIds(parsed))
            throw new ArgumentException(
                "With --with, each file has one directed relation in its first two columns, so flags for the kind, the id columns and values do not apply."
            );

        List<string[]> rows = [];
        foreach (var (path, given) in Files(parsed).Prepend((first, types(parsed))))
        {
            NetworkFile file = reading.Relation(ml, parsed, path, terminal);
            string name = Path.GetFileName(path).Split('.')[0];
            if (
                (given?.Split(',', StringSplitOptions.TrimEntries) ?? [.. file.Columns.Names])
                is not [var source, var target]
            )
                throw new ArgumentException(
                    $"The types of {path} are '{given}', but they must be two, such as user,item."
                );
            terminal.Say($"The relation '{name}' joins the types '{source}' and '{target}'.");
            rows.AddRange(file.Edges.Select(edge => (string[])[edge.Source, edge.Target, name, source, target]));
        }

        using var table = new MemoryStream();
        using (var writer = new StreamWriter(table, leaveOpen: true))
            Csv.Write(writer, ["source", "target", "relation", "sourceType", "targetType"], rows);
        table.Position = 0;
        return ml.Data.ReadNetwork(
            table,
            new()
            {
                Kind = NetworkKind.Multilayer,
                Directed = true,
                HasHeader = true,
                Delimiter = ',',
                SourceColumn = "source",
                TargetColumn = "target",
                LayerColumn = "relation",
                SourceTypeColumn = "sourceType",
                TargetTypeColumn = "targetType",
            }
        );
    }

    private IEnumerable<(string Path, string? Types)> Files(ParseResult parsed) =>
        (others(parsed) ?? []).Select(text =>
            text.LastIndexOf('=') is > 0 and int at && !File.Exists(text)
                ? (text[..at], text[(at + 1)..])
                : (text, null)
        );
}
