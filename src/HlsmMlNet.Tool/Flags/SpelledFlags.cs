using System.Globalization;
using HlsmMlNet.Tool.Files;

namespace HlsmMlNet.Tool.Flags;

/// <summary>The reverse of <see cref="ReadFlags"/>: the words of a command line that give some options.</summary>
internal static class SpelledFlags
{
    public static IEnumerable<string> Of(NetworkFileOptions options, string path, string? sheet)
    {
        static string? Word(Enum? value) => value?.ToString().ToLowerInvariant();
        static string? List(IReadOnlyList<string>? columns) => columns is null ? null : string.Join(',', columns);
        static string? Either(bool? value, string yes, string no) =>
            value is null ? null
            : value.Value ? yes
            : no;
        bool isText = TableFiles.Open(path, sheet) is null;
        (string Flag, string? Value)[] flags =
        [
            ("--sheet", sheet),
            ("--format", isText ? Word(options.Format) : null),
            ("--encoding", options.Encoding?.WebName),
            (
                "--delimiter",
                !isText
                    ? null
                    : options.Delimiter switch
                    {
                        '\t' => "tab",
                        ' ' => "space",
                        var other => other?.ToString(),
                    }
            ),
            ("--comment", options.Comment),
            ("--header", Either(options.HasHeader, "yes", "no")),
            ("--kind", options.Kind is { } kind && ReadFlags.IsChoice(kind) ? Word(kind) : null),
            ("--source", options.SourceColumn),
            ("--target", options.TargetColumn),
            ("--nodes", List(options.NodeColumns)),
            ("--ids", List(options.IdColumns)),
            ("--layer", options.LayerColumn),
            ("--time", options.TimeColumn),
            ("--source-type", options.SourceTypeColumn),
            ("--target-type", options.TargetTypeColumn),
            ("--sequence", options.SequenceColumn),
            ("--label", options.LabelColumn),
            ("--weight", options.WeightColumn),
            ("--values", Word(options.Values)),
            ("--threshold", options.Threshold?.ToString(CultureInfo.InvariantCulture)),
            ("--bin", options.TimeBin == TimeBin.None ? null : Word(options.TimeBin)),
            ("--date-order", Either(options.DayFirst, "dmy", "mdy")),
            ("--decimal", Either(options.DecimalComma, "comma", "point")),
        ];
        string?[] switches =
        [
            Either(options.Directed, "--directed", "--undirected"),
            options.Surplus ? "--surplus" : null,
        ];

        // A value that starts with a dash must not pass for a flag.
        return flags
            .Where(flag => flag.Value is not null)
            .SelectMany(flag =>
                flag.Value!.StartsWith('-') ? [$"{flag.Flag}={flag.Value}"] : (string[])[flag.Flag, flag.Value]
            )
            .Concat(switches.OfType<string>());
    }
}
