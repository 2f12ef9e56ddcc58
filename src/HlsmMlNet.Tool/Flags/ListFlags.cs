using System.CommandLine;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Flags;

/// <summary>The flags that have users' lists evaluated, and the splits that they ask for.</summary>
internal sealed class ListFlags(Command command)
{
    private readonly Func<ParseResult, int?> count = command.Flag<int?>(
        "--k",
        "Grade each user's list of this many items by recall, NDCG and more (default: 20).",
        aliases: "-k"
    );
    private readonly Func<ParseResult, bool> byUser = command.Flag<bool>(
        "--by-user",
        "Hold out a share of each user's items (default: 0.2), and grade their lists."
    );
    private readonly Func<ParseResult, int?> last = command.Flag<int?>(
        "--last",
        "Hold out each user's last items, this many, and grade their lists."
    );
    private readonly Func<ParseResult, string?> orderBy = command.Flag<string>(
        "--order-by",
        "With --last: the column of times, if it is none of the ids."
    );

    private readonly Func<ParseResult, bool> repeats = command.Flag<bool>(
        "--include-known",
        "Let the graded lists offer what a user has had, for items that are bought again."
    );

    public RecommendOptions Options(ParseResult parsed) => new() { IncludeKnown = repeats(parsed) };

    public int? Count(ParseResult parsed) =>
        count(parsed) is < 1
            ? throw new ArgumentException($"--k is {count(parsed)}, but it must be at least 1.")
            : count(parsed);

    public bool HoldsOutLast(ParseResult parsed) => last(parsed) is not null;

    public bool AreGiven(ParseResult parsed) => count(parsed) is not null || Splits(parsed);

    public bool Splits(ParseResult parsed) => byUser(parsed) || HoldsOutLast(parsed);

    /// <summary>Refuses what does not go together, before anything is fitted.</summary>
    public void Check(ParseResult parsed, NetworkColumns columns)
    {
        if (byUser(parsed) && HoldsOutLast(parsed))
            throw new ArgumentException("Give --by-user or --last, and not both.");
        if (orderBy(parsed) is not null && !HoldsOutLast(parsed))
            throw new ArgumentException("--order-by goes with --last.");
        if (repeats(parsed) && !AreGiven(parsed))
            throw new ArgumentException("--include-known is for graded lists. Give --last, --by-user or --k too.");
        if (AreGiven(parsed) && columns.Kind == NetworkKind.Hypergraph)
            throw new ArgumentException(
                "--k, --by-user and --last grade lists of items for users, which hyperedges do not have."
            );
    }

    /// <summary>The split. <paramref name="readWith"/> reads the network's file again, with a column as its times.</summary>
    public DataOperationsCatalog.TrainTestData Split(
        MLContext ml,
        ParseResult parsed,
        NetworkFile network,
        double? share,
        int? seed,
        Func<string, NetworkFile> readWith
    )
    {
        NetworkColumns columns = network.Columns;
        if (last(parsed) is not { } items)
            return ml.Data.SplitByUser(network, columns, share ?? 0.2, seed);
        if (columns.Sequence is { } sequence)
            return (orderBy(parsed) ?? sequence) == sequence
                ? ml.Data.SplitLastByUser(network, columns, sequence, items)
                : throw new ArgumentException($"--last goes by the sequence, '{sequence}'. Leave --order-by out.");
        if (columns.Names is [_, _, .., var time])
            return (orderBy(parsed) ?? time) == time
                ? ml.Data.SplitLastByUser(network, columns, time, items)
                : throw new ArgumentException(
                    $"With three or more ids, --last goes by the last, '{time}'. Leave --order-by out."
                );

        NetworkFile timed = readWith(
            orderBy(parsed) ?? throw new ArgumentException("--last needs times. Name their column with --order-by.")
        );
        return timed.Columns.Names.Take(2).SequenceEqual(columns.Names)
            ? ml.Data.SplitLastByUser(timed, columns, timed.Columns.Names[2], items)
            : throw new ArgumentException(
                $"--order-by is '{orderBy(parsed)}', a column whose name is missing, taken twice or kept for scores. Rename it."
            );
    }
}
