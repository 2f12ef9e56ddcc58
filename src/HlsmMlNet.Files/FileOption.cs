namespace HlsmMlNet.Reading;

/// <summary>The members of NetworkFileOptions, as messages name them.</summary>
internal static class FileOption
{
    public static readonly OptionName Format = new("NetworkFileOptions.Format"),
        Kind = new("NetworkFileOptions.Kind"),
        Directed = new("NetworkFileOptions.Directed"),
        SourceColumn = new("NetworkFileOptions.SourceColumn"),
        TargetColumn = new("NetworkFileOptions.TargetColumn"),
        LayerColumn = new("NetworkFileOptions.LayerColumn"),
        TimeColumn = new("NetworkFileOptions.TimeColumn"),
        NodeColumns = new("NetworkFileOptions.NodeColumns"),
        SourceTypeColumn = new("NetworkFileOptions.SourceTypeColumn"),
        TargetTypeColumn = new("NetworkFileOptions.TargetTypeColumn"),
        IdColumns = new("NetworkFileOptions.IdColumns"),
        TimeBin = new("NetworkFileOptions.TimeBin"),
        LabelColumn = new("NetworkFileOptions.LabelColumn"),
        WeightColumn = new("NetworkFileOptions.WeightColumn"),
        Values = new("NetworkFileOptions.Values"),
        Threshold = new("NetworkFileOptions.Threshold"),
        Surplus = new("NetworkFileOptions.Surplus"),
        Delimiter = new("NetworkFileOptions.Delimiter"),
        HasHeader = new("NetworkFileOptions.HasHeader"),
        Comment = new("NetworkFileOptions.Comment"),
        Encoding = new("NetworkFileOptions.Encoding"),
        DayFirst = new("NetworkFileOptions.DayFirst"),
        DecimalComma = new("NetworkFileOptions.DecimalComma");

    /// <summary>An option with a column, counted from 0, as its value. It goes by number, so no text of the file gets into a command.</summary>
    public static OptionName Column(this OptionName option, int column) => option.Is($"{column + 1}");

    public static OptionName Columns(this OptionName option, IEnumerable<int> columns) =>
        option.Is(columns.Select(column => $"{column + 1}").ToArray());

    /// <summary>Options that together say how to read a file.</summary>
    public static string Reading(params IEnumerable<OptionName> options) =>
        OptionSpelling.Current.SpellReading([.. options]);
}
