namespace HlsmMlNet.Reading.Tables;

/// <summary>The columns that are read beside the ids, and never guessed: the types of the two ends, and a sequence. Later files of a model find them by name.</summary>
internal sealed record SideColumns(int? SourceType, int? TargetType, int? Sequence)
{
    public static SideColumns Of(Table table, ReadingContext context)
    {
        var (options, fitted) = (context.Options, context.Options.Fitted);
        if (options.SourceTypeColumn is null != options.TargetTypeColumn is null)
            throw context.Refusal(
                $"{FileOption.SourceTypeColumn} and {FileOption.TargetTypeColumn} go together, so give both"
            );
        int? Find(string? asked, string? inherited) =>
            asked is not null ? table.Resolve(asked, context.Path)
            : inherited is null ? null
            : table.Find(inherited);
        var (source, target) = (
            Find(options.SourceTypeColumn, fitted?.Types?.Source),
            Find(options.TargetTypeColumn, fitted?.Types?.Target)
        );
        return new(
            target is null ? null : source,
            source is null ? null : target,
            Find(options.SequenceColumn, fitted?.Sequence)
        );
    }

    public IEnumerable<int> All => ((int?[])[SourceType, TargetType, Sequence]).OfType<int>();

    /// <summary>The names of the three columns. A table without a header has none of its own.</summary>
    public SideNames NamesIn(Table table)
    {
        string Name(int column, string otherwise) => table.NameOf(column) is not "" and var name ? name : otherwise;
        return new(
            (SourceType, TargetType) is ({ } source, { } target)
                ? (Name(source, "sourceType"), Name(target, "targetType"))
                : null,
            Sequence is { } sequence ? Name(sequence, "sequence") : null
        );
    }
}

/// <summary>The names of the columns of types and of a sequence, where a file has them.</summary>
internal sealed record SideNames((string Source, string Target)? Types, string? Sequence);
