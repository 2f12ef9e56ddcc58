using System.CommandLine;

namespace HlsmMlNet.Tool.Commands;

/// <summary>The flag --of, which takes a word for a mode or the name of an id column.</summary>
internal sealed class ModeFlag
{
    // Which mode the times are depends on the model.
    private const NetworkMode Times = (NetworkMode)(-2);

    private readonly Option<string> option;
    private readonly (string Word, NetworkMode Mode)[] words;

    public ModeFlag(Command command, string description, params (string Word, NetworkMode Mode)[] more)
    {
        words =
        [
            ("nodes", NetworkMode.Nodes),
            ("targets", NetworkMode.Targets),
            ("layers", NetworkMode.Layers),
            ("times", Times),
            .. more,
        ];
        option = new("--of") { Description = description, HelpName = $"{Words("|")}|COLUMN" };
        command.Add(option);
    }

    public bool IsGiven(ParseResult parsed) => parsed.GetValue(option) is not null;

    /// <summary>The type of node that the flag names, if it names one.</summary>
    public string? Type(ParseResult parsed, LatentSpaceModel model) =>
        parsed.GetValue(option) is { } name
        && model.Summary.Network.Relations?.Any(own => own.SourceType == name || own.TargetType == name) == true
            ? name
            : null;

    public NetworkMode Read(ParseResult parsed, LatentSpaceTransformer scorer)
    {
        string name = parsed.GetValue(option) ?? "nodes";
        if (
            Array.FindIndex(words, own => own.Word.Equals(name, StringComparison.OrdinalIgnoreCase))
            is >= 0
                and int word
        )
            return Resolve(words[word].Mode, scorer);

        NetworkColumns columns = scorer.Columns;
        return columns.PlaceOf(name) switch
        {
            < 0 => throw new ArgumentException(
                $"--of is '{name}', but it must be one of {Words(", ")}, or an id column: {ColumnNames.Quoted(columns.Names)}.{TypesOf(scorer.Model)}"
            ),

            // A node has positions of its own as a target, but one for all columns of a tuple.
            1 when columns.Directed && !scorer.Model.IsOfTuples() => NetworkMode.Targets,
            var place => columns.ModeOf(columns.Names[place]),
        };
    }

    private static NetworkMode Resolve(NetworkMode mode, LatentSpaceTransformer scorer) =>
        mode switch
        {
            Times when scorer.Model.HasTimes() => scorer.Columns.Modes()[^1],
            Times => throw new ArgumentException("--of is 'times', but this model has none."),
            NetworkMode.Layers when scorer.Columns.AreTuplesOfNodesAlone() => throw new ArgumentException(
                "--of is 'layers', but the tuples of this model have only nodes. Leave it out."
            ),
            _ => mode,
        };

    private static string TypesOf(LatentSpaceModel model) =>
        model.Summary.Network.Relations is { } relations
            ? $" The types are {ColumnNames.Quoted([.. relations.SelectMany(own => (string[])[own.SourceType, own.TargetType]).Distinct()])}."
            : "";

    private string Words(string separator) => string.Join(separator, words.Select(own => own.Word));
}
