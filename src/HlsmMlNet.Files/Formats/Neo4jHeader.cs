using System.Text.RegularExpressions;
using HlsmMlNet.Reading.Tables;

namespace HlsmMlNet.Reading.Formats;

/// <summary>The header of Neo4j's files of relationships, as in :START_ID(Actor),:END_ID(Movie),:TYPE, and that of Neptune's, as in ~from,~to,~label.</summary>
internal static partial class Neo4jHeader
{
    /// <summary>The usual name of a column's role, or null if Neo4j gives it none.</summary>
    public static string? RoleOf(string name) =>
        (name.StartsWith('~') ? name : Field().Match(name).Groups["role"].Value).ToUpperInvariant() switch
        {
            "START_ID" or "~FROM" => "source",
            "END_ID" or "~TO" => "target",
            "TYPE" or "~LABEL" => "relation",
            _ => null,
        };

    public static bool MayHaveRole(string name) => name.AsSpan().ContainsAny(':', '~');

    /// <summary>Relationships have a direction, and ids of two different spaces are two sets.</summary>
    public static Table Declare(Table table)
    {
        string? SpaceOf(string role) =>
            table
                .Names?.Where(name => MayHaveRole(name) && RoleOf(name) == role)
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
