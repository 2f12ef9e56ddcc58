using System.Text.RegularExpressions;
using HlsmMlNet.Reading.Tables;

namespace HlsmMlNet.Reading.Formats;

/// <summary>The header of Neo4j's files of relationships, as in :START_ID(Actor),:END_ID(Movie),:TYPE.</summary>
internal static partial class Neo4jHeader
{
    /// <summary>The usual name of a column's role, or null if Neo4j gives it none.</summary>
    public static string? RoleOf(string name) =>
        Field().Match(name).Groups["role"].Value.ToUpperInvariant() switch
        {
            "START_ID" => "source",
            "END_ID" => "target",
            "TYPE" => "relation",
            _ => null,
        };

    /// <summary>Relationships have a direction, and ids of two different spaces are two sets.</summary>
    public static Table Declare(Table table)
    {
        string? SpaceOf(string role) =>
            table
                .Names?.Where(name => name.Contains(':') && RoleOf(name) == role)
                .Select(name => Field().Match(name).Groups["space"].Value)
                .FirstOrDefault();
        return (SpaceOf("source"), SpaceOf("target")) is ({ } start, { } end)
            ? table with
            {
                Directed = true,
                Kind = start == end ? null : NetworkKind.Bipartite,
            }
            : table;
    }

    [GeneratedRegex(
        @":(?<role>(?i:START_ID|END_ID)|TYPE)(\((?<space>[^)]*)\))?(\{.*\})?$",
        RegexOptions.CultureInvariant
    )]
    private static partial Regex Field();
}
