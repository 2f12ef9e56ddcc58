using System.Text.Json;

namespace HlsmMlNet.Reading.Formats;

/// <summary>The fields that the Hypergraph Interchange Format allows, and what their values must be.</summary>
internal static class HifSchema
{
    private static readonly Rule Id = new("a string or an integer", json =>
        json.Token == JsonTokenType.String || json.Integer is not null
    );
    private static readonly Rule Number = Kind("a number", JsonTokenType.Number),
        Map = Kind("an object", JsonTokenType.StartObject),
        List = Kind("an array", JsonTokenType.StartArray);

    public static Dictionary<string, Rule> Top { get; } =
        new()
        {
            ["network-type"] = OneOf("undirected", "directed", "asc"),
            ["metadata"] = Map,
            ["incidences"] = List with { Required = true },
            ["nodes"] = List,
            ["edges"] = List,
        };

    /// <summary>The fields of the items of each array at the top level.</summary>
    public static Dictionary<string, Dictionary<string, Rule>> Items { get; } =
        new()
        {
            ["incidences"] = new()
            {
                ["edge"] = Id with { Required = true },
                ["node"] = Id with { Required = true },
                ["weight"] = Number,
                ["direction"] = OneOf("head", "tail"),
                ["attrs"] = Map,
            },
            ["nodes"] = new()
            {
                ["node"] = Id with { Required = true },
                ["weight"] = Number,
                ["attrs"] = Map,
            },
            ["edges"] = new()
            {
                ["edge"] = Id with { Required = true },
                ["weight"] = Number,
                ["attrs"] = Map,
            },
        };

    /// <summary>What is wrong with a field whose value starts at the current token, or null.</summary>
    public static string? FaultOfField(Dictionary<string, Rule> rules, string name, JsonWalk json, Func<string> where)
    {
        if (!rules.TryGetValue(name, out Rule? rule))
            return $"{where()} has the field '{Shortened(name)}', and only {string.Join(", ", rules.Keys)} are allowed";
        return rule.Holds(json) ? null : $"'{name}' of {where()} must be {rule.Wanted}, and is {Describe(json)}";
    }

    /// <summary>Which required field an object lacks, or null.</summary>
    public static string? FaultOfObject(Dictionary<string, Rule> rules, Func<string, bool> has, Func<string> where) =>
        rules.FirstOrDefault(rule => rule.Value.Required && !has(rule.Key)).Key is { } name
            ? $"{where()} lacks the required field '{name}'"
            : null;

    private static string Describe(JsonWalk json) =>
        json.Token switch
        {
            JsonTokenType.StartObject => "an object",
            JsonTokenType.StartArray => "an array",
            JsonTokenType.String => $"\"{Shortened(json.Text)}\"",
            _ => Shortened(json.Text),
        };

    private static string Shortened(string text) =>
        string.Concat(text.Where(letter => !char.IsControl(letter)).Take(40));

    private static Rule Kind(string wanted, JsonTokenType token) => new(wanted, json => json.Token == token);

    private static Rule OneOf(params string[] words) =>
        new($"one of {string.Join(", ", words)}", json =>
            json.Token == JsonTokenType.String && words.Contains(json.Text)
        );

    public sealed record Rule(string Wanted, Func<JsonWalk, bool> Holds, bool Required = false);
}
