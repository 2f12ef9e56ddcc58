using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Attributes;

internal enum AttributeKind
{
    Number,
    Category,
    Words,
}

/// <summary>How one column of a file becomes slots. Its JSON is kept in the model, so the names are part of the format.</summary>
/// <param name="Name">The name in the header.</param>
/// <param name="Kind">What it holds.</param>
/// <param name="Terms">The categories or words that have a slot.</param>
/// <param name="Weights">The weight of each: for a word, its inverse document frequency.</param>
internal sealed partial record AttributeColumn(string Name, AttributeKind Kind, string[] Terms, float[] Weights)
{
    // A value of words has at least so many on average, and such values seldom recur.
    private const double WordsEach = 2,
        DistinctShare = 0.5;

    // A fit uses at most MostTerms slots. The second limit bounds the memory for counting terms.
    private const int MostTerms = 50_000,
        MostDistinctTerms = 5_000_000;

    [JsonIgnore]
    public int Width => Kind == AttributeKind.Number ? 1 : Terms.Length;

    private Dictionary<string, int> Slots =>
        field ??= Terms.Index().ToDictionary(term => term.Item, term => term.Index);

    /// <summary>Decides by the values that are there. A term that one id alone has gets no slot.</summary>
    public static AttributeColumn Learn(string name, IReadOnlyList<string> values)
    {
        string[] given = [.. values.Where(value => !NumberColumn.IsMissing(value))];
        var numbers = new NumberColumn();
        bool areNumbers = Array.TrueForAll(given, value => numbers.TryAddOrMiss(value) && !IsCode(value));
        if (areNumbers && (numbers.HasNumbers || given.Length == 0))
            return new(name, AttributeKind.Number, [], []);

        bool areWords =
            given.Average(value => Word().Count(value)) >= WordsEach
            && given.Distinct().Count() > DistinctShare * given.Length;
        KeyValuePair<string, int>[] terms =
        [
            .. CountTerms(name, areWords ? given.SelectMany(value => Words(value).Distinct()) : given.Select(Folded))
                .Where(term => term.Value > 1)
                .OrderByDescending(term => term.Value)
                .Take(MostTerms)
                .OrderBy(term => term.Key, StringComparer.Ordinal),
        ];
        float Weight(int count) => areWords ? 1 + MathF.Log((float)given.Length / count) : 1;
        return new(
            name,
            areWords ? AttributeKind.Words : AttributeKind.Category,
            [.. terms.Select(term => term.Key)],
            [.. terms.Select(term => Weight(term.Value))]
        );
    }

    /// <summary>The slots of a category or of words, ascending and at length 1. What the column has not seen has none.</summary>
    public (int Slot, float Value)[] Encode(string value)
    {
        IEnumerable<string> terms = Kind == AttributeKind.Words ? Words(value) : [Folded(value)];
        (int Slot, float Value)[] entries =
        [
            .. from term in terms.Where(Slots.ContainsKey).CountBy(term => Slots[term])
            orderby term.Key
            select (term.Key, Weights[term.Key] * (1 + MathF.Log(term.Value))),
        ];
        float length = MathF.Sqrt(entries.Sum(entry => entry.Value * entry.Value));
        return Array.ConvertAll(entries, entry => (entry.Slot, entry.Value / length));
    }

    public string Describe()
    {
        string terms =
            Terms.Length == MostTerms
                ? FormattableString.Invariant($"the {MostTerms:N0} commonest")
                : FormattableString.Invariant($"{Terms.Length:N0} that recur");
        return Kind switch
        {
            AttributeKind.Number => $"'{Name}' as numbers",
            AttributeKind.Category => $"'{Name}' as categories ({terms})",
            _ => $"'{Name}' as words ({terms})",
        };
    }

    private static Dictionary<string, int> CountTerms(string name, IEnumerable<string> terms)
    {
        Dictionary<string, int> counts = [];
        foreach (string term in terms)
        {
            counts[term] = counts.GetValueOrDefault(term) + 1;
            if (counts.Count > MostDistinctTerms)
                throw new InvalidDataException(
                    FormattableString.Invariant(
                        $"The attribute '{name}' has more distinct words than the limit of {MostDistinctTerms:N0}. Leave the column out, or hash it with ML.NET's text featurizer."
                    )
                );
        }

        return counts;
    }

    /// <summary>A leading zero, as in a postcode, makes digits a name.</summary>
    private static bool IsCode(string value) => value is ['0', >= '0' and <= '9', ..];

    private static IEnumerable<string> Words(string value) => Word().Matches(Folded(value)).Select(word => word.Value);

    /// <summary>Unlike ids, terms that differ only in case are one.</summary>
    private static string Folded(string value) => value.ToLowerInvariant();

    [GeneratedRegex(@"[\p{L}\p{M}\p{N}_]+")]
    private static partial Regex Word();
}

[JsonSourceGenerationOptions(UseStringEnumConverter = true)]
[JsonSerializable(typeof(AttributeColumn[]))]
internal sealed partial class RecipeJson : JsonSerializerContext;
