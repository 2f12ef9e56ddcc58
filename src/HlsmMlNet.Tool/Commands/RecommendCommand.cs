using System.CommandLine;
using System.Globalization;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class RecommendCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "recommend",
            "Print the best new items for all users, for some, or for a visitor.",
            "hlsm recommend model.zip --k 20 --among in-stock.txt"
        );
        var path = command.Model();
        var count = command.Flag<int?>("--k", "How many for each user (default: 10).", aliases: "-k");
        var users = command.Flag<string>("--users", "A file with a user on each line (default: all).");
        var visitor = command.Flag<string>(
            "--visitor",
            "A file of one visitor's items, each with its rating or count after a comma if the model has those."
        );
        var among = command.Flag<string>("--among", "A file of the only items to offer.");
        var except = command.Flag<string>("--except", "A file of items not to offer.");
        var context = command.Flag<string[]>(
            "--context",
            "The layer or the time that the lists are for. Repeat it for each column after the item's (default for a time: the next).",
            false,
            "--layer",
            "--time"
        );
        var known = command.Flag<bool>("--include-known", "Offer what a user has already had too.");
        var elsewhere = command.Flag<bool>(
            "--include-known-elsewhere",
            "Leave out only what a user has had in this context, so that an item that was viewed can be offered for buying."
        );
        var clamp = command.Flag<bool>("--clamp", "Hold predicted values to the range that was fitted.");
        command.SetAction(parsed =>
        {
            if (users(parsed) is not null && visitor(parsed) is not null)
                throw new ArgumentException("Give --users or --visitor, and not both.");
            if (count(parsed) < 0)
                throw new ArgumentException($"--k is {count(parsed)}, but it must be at least 0.");
            LatentSpaceTransformer scorer = ModelFile.Load(new MLContext(), path(parsed));
            var (model, k, files) = (scorer.Model, count(parsed) ?? 10, new IdLists(scorer, terminal));

            if (scorer.Columns.Kind == NetworkKind.Hypergraph)
                throw new ArgumentException(
                    "Recommending needs users and items. To extend a hyperedge, use 'hlsm top --members'."
                );
            foreach (string warning in model.Summary.Warnings)
                terminal.Warn(warning);

            if (
                scorer.Columns.Names is [var first, var second, ..]
                && first.Contains("item", StringComparison.OrdinalIgnoreCase)
                && second.Contains("user", StringComparison.OrdinalIgnoreCase)
            )
                terminal.Warn(
                    $"The model's first column is '{first}', so these are lists of '{second}' for each '{first}'. For the other way round, fit with the users as --source."
                );

            var options = new RecommendOptions
            {
                Among = files.Items(among(parsed)),
                Except = files.Items(except(parsed)),
                ContextIds = context(parsed),
                IncludeKnownElsewhere = elsewhere(parsed),
                IncludeKnown = known(parsed),
                Clamp = clamp(parsed),
            };
            string[]? some = files.Users(users(parsed));
            IEnumerable<Recommendations> lists = visitor(parsed) is { } items
                ? [model.RecommendFor(Checked(files.Visitor(items), model, terminal), k, options)]
                : model.RecommendAll(k, options, some, terminal.Counting("lists", some?.Length ?? model.Ids().Count));
            Print(lists, k, scorer.Columns, terminal);
        });
        return command;
    }

    private static KeyValuePair<string, float>[] Checked(
        KeyValuePair<string, float>[] items,
        LatentSpaceModel model,
        Terminal terminal
    )
    {
        if (model is not { Summary.Network.Values: EdgeValues.Real, Details.HasEdges: true })
            return items;
        var (least, greatest) = model.Details.ValueRange;
        if (items.Count(item => item.Value < least || item.Value > greatest) is > 0 and int outside)
            terminal.Warn(
                $"{outside:N0} of the visitor's values lie outside those that were fitted, from {least} to {greatest}. Check their scale."
            );
        return items;
    }

    private static void Print(IEnumerable<Recommendations> lists, int count, NetworkColumns columns, Terminal terminal)
    {
        var (popular, tooShort, output) = (0, 0, terminal.Output);
        Csv.Write(output, ["user", "item", .. columns.ScoreNames()], []);
        foreach (Recommendations list in lists)
        {
            string user = Csv.Field(list.User);
            foreach (ScoredId item in list)
                WriteRow(output, user, item);
            (popular, tooShort) = (popular + (list.IsPopular ? 1 : 0), tooShort + (list.Count < count ? 1 : 0));
        }

        if (popular > 0)
            terminal.Say(
                $"{popular:N0} lists are of the most popular items, since the model knows no item that their users liked."
            );
        if (tooShort > 0)
            terminal.Say($"{tooShort:N0} lists have fewer than {count:N0} items, since no more can be offered.");
    }

    /// <summary>There may be millions of rows, so their numbers are written without a string each.</summary>
    private static void WriteRow(TextWriter output, string user, ScoredId item)
    {
        Span<char> numbers = stackalloc char[48];
        _ = float.IsNaN(item.Probability)
            ? numbers.TryWrite(CultureInfo.InvariantCulture, $",{item.Score}\n", out int length)
            : numbers.TryWrite(CultureInfo.InvariantCulture, $",{item.Score},{item.Probability}\n", out length);
        output.Write(user);
        output.Write(',');
        output.Write(Csv.Field(item.Id));
        output.Write(numbers[..length]);
    }
}
