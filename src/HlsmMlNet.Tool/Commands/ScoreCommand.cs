using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tool.Commands;

internal static class ScoreCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "score",
            "Print each row's ids, score and probability, or expected value, in the order of the file.",
            "hlsm score model.zip rows.csv"
        );
        var model = command.Model();
        var path = command.Path("ROWS", "The cells, tuples or hyperedges to score, or - for standard input.");
        var confidence = command.Flag<double?>(
            "--confidence",
            "Add scoreLower and scoreUpper, which hold the true score with this probability, such as 0.9."
        );
        var reading = new ReadFlags(command, definesNetwork: false);
        command.SetAction(parsed =>
        {
            var ml = new MLContext();
            LatentSpaceTransformer scorer = ModelFile.Load(ml, model(parsed));
            if (confidence(parsed) is { } level)
                scorer = level is >= 0.01 and <= 0.9999
                    ? scorer.WithConfidence(level)
                    : throw new ArgumentException(
                        $"--confidence is {level}, but it must be a probability from 0.01 to 0.9999, such as 0.9."
                    );
            string[] bounds = scorer.ConfidenceLevel is null ? [] : ["scoreLower", "scoreUpper"];
            NetworkFile rows = reading.Rows(ml, parsed, path(parsed), scorer, terminal);
            IDataView scored = scorer.Transform(rows);
            int unknown = 0;
            Csv.Write(
                terminal.Output,
                [.. scorer.Columns.Names, .. scorer.Columns.ScoreNames(), .. bounds],
                Rows(scored, scorer.Columns, bounds.Length > 0, () => unknown++)
            );
            SayWhatIsAveraged(scorer, rows, unknown, terminal);
        });
        return command;
    }

    private static void SayWhatIsAveraged(
        LatentSpaceTransformer scorer,
        NetworkFile rows,
        int flagged,
        Terminal terminal
    )
    {
        // The scorer flags a set of one too, since it pairs the node with an unknown one.
        int single =
            flagged > 0 && scorer.Columns.Names.Count == 1 ? rows.Rows.Count(row => !Kinds.HasTwoMembers(row.Ids)) : 0;
        if (single > 0)
            terminal.Say($"{single:N0} rows have only one member. It is scored as a pair with an average node.");
        if (flagged - single is > 0 and int unknown)
            terminal.Say(
                scorer.Model.HasTimes()
                    ? $"{unknown:N0} rows are of a later time, which is forecast, or have an id that the model has not seen, which scores as an average one."
                    : $"{unknown:N0} rows have an id that the model has not seen. It scores as an average one."
            );
    }

    private static IEnumerable<IEnumerable<object>> Rows(
        IDataView scored,
        NetworkColumns columns,
        bool hasBounds,
        Action onUnknown
    )
    {
        using DataViewRowCursor cursor = scored.GetRowCursor(scored.Schema);
        Func<T> Reader<T>(string name)
        {
            ValueGetter<T> get = cursor.GetGetter<T>(scored.Schema[name]);
            T value = default!;
            return () =>
            {
                get(ref value);
                return value;
            };
        }

        static Func<string> Spelled<T>(Func<T> read, Func<T, string> spell) => () => spell(read());
        Func<string>[] ids = columns.Names is [var vector]
            ?
            [
                Spelled(Reader<VBuffer<ReadOnlyMemory<char>>>(vector), members =>
                    string.Join('|', members.DenseValues())
                ),
            ]
            : [.. columns.Names.Select(name => Spelled(Reader<ReadOnlyMemory<char>>(name), id => id.ToString()))];
        Func<float>[] scores = columns.Values is null
            ? [Reader<float>("Score"), Reader<float>("Probability")]
            : [Reader<float>("Score")];
        if (hasBounds)
            scores = [.. scores, Reader<float>("ScoreLower"), Reader<float>("ScoreUpper")];
        Func<bool> isUnknown = Reader<bool>("UnknownId");
        while (cursor.MoveNext())
        {
            if (isUnknown())
                onUnknown();
            yield return [.. ids.Select(id => id()), .. scores.Select(score => score())];
        }
    }
}
