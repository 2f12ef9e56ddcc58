using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>
/// The multinet library's sections. An edge is "actor,actor,layer" in a multiplex file and "actor,layer,actor,layer" in a
/// multilayer one. Layers are undirected unless #LAYERS says otherwise.
/// </summary>
internal static class MultinetFormat
{
    private static readonly string[] Ignored =
    [
        "VERSION",
        "ACTORS",
        "VERTICES",
        "NODES",
        "ACTOR ATTRIBUTES",
        "VERTEX ATTRIBUTES",
        "NODE ATTRIBUTES",
        "EDGE ATTRIBUTES",
    ];

    public static Parsed Read(LineReader lines, List<string> notes)
    {
        var rows = new RowStore(ragged: false, lines.Error);
        var fields = new Fields(',');
        HashSet<string> directed = [];
        string section = "EDGES";
        bool multilayer = false;
        int between = 0;
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            line = Fields.Trim(line);
            if (line.IsEmpty || line.StartsWith("--"))
                continue;
            if (line[0] == '#')
            {
                section = line[1..].Trim().ToString().ToUpperInvariant();

                // The type may follow its heading on the same line.
                multilayer |= section == "TYPE MULTILAYER";
                if (
                    !Ignored.Contains(section)
                    && section.Split(' ')[0] is not ("TYPE" or "VERSION" or "LAYERS" or "EDGES")
                )
                    throw lines.Error($"'{line}' is no section of a multinet file");
                continue;
            }

            fields.Read(line, lines);
            switch (section)
            {
                case "TYPE":
                    multilayer =
                        Is(fields[0], "multilayer")
                        || (
                            Is(fields[0], "multiplex")
                                ? false
                                : throw lines.Error($"the type must be multiplex or multilayer, and is '{fields[0]}'")
                        );
                    break;
                case "LAYERS"
                    when Is(fields[1], "directed") || (fields[0].SequenceEqual(fields[1]) && Is(fields[2], "directed")):
                    directed.Add(fields[0].ToString());
                    break;
                case "LAYERS"
                    when !Is(fields[1], "undirected") && !Is(fields[2], "undirected") && !Is(fields[2], "directed"):
                    throw lines.Error("a layer must be DIRECTED or UNDIRECTED");
                case "EDGES" when fields.Count < (multilayer ? 4 : 3):
                    throw lines.Error(
                        $"expected {(multilayer ? "actor,layer,actor,layer" : "actor,actor,layer")} and found {fields.Count} fields"
                    );
                case "EDGES" when multilayer && !fields[1].SequenceEqual(fields[3]):
                    between++;
                    break;
                case "EDGES":
                    rows.Add(fields[0], fields[multilayer ? 2 : 1], fields[multilayer ? 1 : 2]);
                    break;
            }
        }

        // Among directed layers, an undirected edge runs both ways.
        int listed = rows.Count;
        for (int row = 0; directed.Count > 0 && row < listed; row++)
        {
            if (!directed.Contains(rows.Id(row, 2)))
                rows.Add(rows.Id(row, 1), rows.Id(row, 0), rows.Id(row, 2));
        }

        if (rows.Count > listed)
            notes.Add(
                $"{rows.Count - listed} edges of undirected layers are listed both ways, since other layers are directed"
            );
        if (between > 0)
            notes.Add($"{between} links between layers skipped");
        return new Parsed(rows, "multinet edges", NetworkKind.Multilayer, directed.Count > 0);
    }

    private static bool Is(ReadOnlySpan<char> field, string word) =>
        field.Equals(word, StringComparison.OrdinalIgnoreCase);
}
