using System.CommandLine;
using HlsmMlNet.Tool.Flags;

namespace HlsmMlNet.Tool.Commands;

/// <summary>The flags that give the ids of one row: a cell, a tuple or a hyperedge.</summary>
internal sealed class RowFlags(
    Command command,
    string sourceHelp,
    string targetHelp,
    string membersHelp,
    string givenHelp
)
{
    private readonly Func<ParseResult, string?> source = command.Flag<string>("--source", sourceHelp),
        target = command.Flag<string>("--target", targetHelp),
        layer = command.Flag<string>("--layer", "The layer or time; in a hypergraph, one more node."),
        time = command.Flag<string>("--time", "The time.");

    private readonly Func<ParseResult, string[]?> members = command.Flag<string[]>(
            "--members",
            $"{membersHelp} Write a,b,c, or repeat the flag for ids that hold a comma."
        ),
        given = command.Flag<string[]>("--given", givenHelp);

    public bool AreGiven(ParseResult parsed) =>
        NamesPlaces(parsed) || members(parsed) is [_, ..] || given(parsed) is [_, ..];

    /// <summary>The nodes of --members, or null without that flag.</summary>
    public string[]? Members(ParseResult parsed, LatentSpaceModel model)
    {
        if (members(parsed) is not [_, ..] values)
            return null;
        if (model.Summary.Network.Kind != NetworkKind.Hypergraph)
            throw new ArgumentException(
                $"--members is for a hypergraph. For this model, use {(model.IsOfTuples() ? "--given COLUMN=ID" : "--source and --target")}."
            );
        if (NamesPlaces(parsed) || given(parsed) is [_, ..])
            throw new ArgumentException(
                "--members names all the nodes, so leave out --source, --target, --layer, --time and --given."
            );
        return values is [var list] && model.Details.IndexOf(NetworkMode.Nodes, list) < 0
            ? list.Split(',', StringSplitOptions.TrimEntries)
            : values;
    }

    /// <summary>The ids of a cell, with null for those that no flag gives.</summary>
    public (string? Source, string? Target, string? Layer) Cell(ParseResult parsed, NetworkKind kind)
    {
        if (given(parsed) is [_, ..])
            throw new ArgumentException(
                $"--given is for tuples. For this model, use {(kind == NetworkKind.Hypergraph ? "--members" : "--source and --target")}."
            );
        if (layer(parsed) is not null && time(parsed) is not null)
            throw new ArgumentException(
                "This model does not have both a layer and a time, so give one of --layer and --time."
            );
        string? third = layer(parsed) ?? time(parsed);
        return kind.IdCount() == 2 && third is not null
            ? throw new ArgumentException("--layer is given, but this model has two ids and no layers.")
            : (source(parsed), target(parsed), third);
    }

    /// <summary>An id for each column of a tuple, with null for those that no flag gives.</summary>
    public string?[] Tuple(ParseResult parsed, LatentSpaceTransformer scorer)
    {
        NetworkColumns columns = scorer.Columns;
        string?[] ids = new string?[columns.Names.Count];
        void Put(string flag, int place, string? id)
        {
            if (id is null)
                return;
            if (place < 0)
                throw new ArgumentException(
                    $"{flag} is given, but this model has no {flag[2..]}s. Use --given COLUMN=ID."
                );
            ids[place] = ids[place] is null
                ? id
                : throw new ArgumentException($"The column '{columns.Names[place]}' is given twice.");
        }

        Put("--source", 0, source(parsed));
        Put("--target", 1, target(parsed));
        Put("--layer", columns.LayerPlace(), layer(parsed));
        Put("--time", scorer.TimePlace(), time(parsed));
        foreach (var (column, id) in (given(parsed) ?? []).SelectMany(text => Assignments(text, columns)))
            Put("--given", columns.RequirePlace("--given", column), id);
        return ids;
    }

    /// <summary>The names of the columns of a tuple that have no id.</summary>
    public static string[] Open(string?[] ids, NetworkColumns columns) =>
        [.. columns.Names.Where((_, place) => ids[place] is null)];

    /// <summary>A=x,B=y is a list if each part names a column. Otherwise the comma belongs to the id.</summary>
    private static IEnumerable<(string Column, string Id)> Assignments(string text, NetworkColumns columns)
    {
        string[] parts = text.Split(',', StringSplitOptions.TrimEntries);
        bool isList = parts.All(part => part.Split('=', 2) is [var column, _] && columns.PlaceOf(column) >= 0);
        return (isList ? parts : [text]).Select(part => ColumnNames.Split("--given", part));
    }

    private bool NamesPlaces(ParseResult parsed) =>
        (source(parsed) ?? target(parsed) ?? layer(parsed) ?? time(parsed)) is not null;
}
