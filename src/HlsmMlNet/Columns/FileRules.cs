using System.Text.Json.Serialization;

namespace HlsmMlNet.Columns;

/// <summary>How the file of a fit was read, as far as later files must be read alike. The names are part of the model's format.</summary>
/// <param name="LabelColumn">As in <see cref="NetworkFileOptions"/>.</param>
/// <param name="WeightColumn">Likewise.</param>
/// <param name="Threshold">Likewise.</param>
/// <param name="Surplus">Likewise.</param>
/// <param name="DayFirst">Likewise.</param>
/// <param name="ListColumn">The one column that listed the members of hyperedges, if there was one.</param>
internal sealed record FileRules(
    string? LabelColumn,
    string? WeightColumn,
    double? Threshold,
    bool Surplus,
    bool? DayFirst,
    string? ListColumn
)
{
    public static FileRules Of(NetworkFileOptions read) =>
        new(
            read.LabelColumn,
            read.WeightColumn,
            read.Threshold,
            read.Surplus,
            read.DayFirst,
            read.NodeColumns is [var list] ? list : null
        );

    /// <summary>Some options, with these rules where they give none of their own.</summary>
    public NetworkFileOptions Under(NetworkFileOptions given) =>
        given with
        {
            Inherited = new() { LabelColumn = LabelColumn, WeightColumn = WeightColumn },
            Threshold = given.HasWeightRule ? given.Threshold : Threshold,
            Surplus = given.HasWeightRule ? given.Surplus : Surplus,
        };
}

/// <summary>What a <see cref="Binding"/> saves beside its id columns, from format version 5 on.</summary>
internal sealed record SavedBinding(string? Label, bool DisownsLabel, FileRules? File)
{
    public string[]? Types { get; init; }

    public string? Sequence { get; init; }
}

[JsonSerializable(typeof(SavedBinding))]
internal sealed partial class BindingJson : JsonSerializerContext;
