using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class TopCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "top",
            "Print the likeliest missing links, the likeliest ids to complete a row or a hyperedge, or the ids most like one.",
            "hlsm top model.zip --source ann --layer work --k 5"
        );
        var path = command.Model();
        var count = command.Flag<int?>("--k", "How many (default: 10).", aliases: "-k");
        var row = new RowFlags(
            command,
            "The likeliest targets of this node, in --layer and at --time if there are those.",
            "The likeliest sources of this node, likewise.",
            "In a hypergraph: the likeliest further member of these nodes.",
            "For tuples: COLUMN=ID, repeated for all columns but the one to rank."
        );
        var like = command.Flag<string>("--like", "The nodes most like this one.");
        var of = new ModeFlag(
            command,
            "With --like: whose id it is (default: nodes). The second column of a bipartite network is targets."
        );
        var known = command.Flag<bool>("--include-known", "Do not leave out the edges that the model was fitted to.");
        var busiest = command.Flag<int?>(
            "--among-busiest",
            "Overall links: consider only this many nodes, those with the most edges."
        );
        command.SetAction(parsed =>
        {
            LatentSpaceTransformer scorer = ModelFile.Load(new MLContext(), path(parsed));
            var (model, k, includeKnown) = (scorer.Model, count(parsed) ?? 10, known(parsed));
            if (of.IsGiven(parsed) && like(parsed) is null)
                throw new ArgumentException("--of goes with --like.");
            if (like(parsed) is not null && row.AreGiven(parsed))
                throw new ArgumentException("Give --like alone, without the ids of a row.");

            terminal.WarnUnused(
                "--among-busiest",
                busiest(parsed) is not null && (row.AreGiven(parsed) || like(parsed) is not null),
                "with --source, --target, --members, --given or --like"
            );
            terminal.WarnUnused("--include-known", includeKnown && like(parsed) is not null, "with --like");
            foreach (string warning in model.Summary.Warnings)
                terminal.Warn(warning);
            if (like(parsed) is { } node)
            {
                Csv.Write(
                    terminal.Output,
                    ["id", "similarity"],
                    model
                        .Similar(node, k, of.Read(parsed, scorer))
                        .Select(neighbor => new object[] { neighbor.Id, neighbor.Similarity })
                );
                return;
            }

            if (!includeKnown && !model.Details.HasEdges)
                throw new ArgumentException(
                    "The model was fitted without keeping its edges, so it cannot leave them out. Give --include-known."
                );
            var query = new Query(scorer, k, includeKnown);
            Ranking ranking =
                row.Members(parsed, model) is { } members ? query.FurtherMembers(members)
                : model.IsOfTuples() ? query.OpenColumn(row.Tuple(parsed, scorer))
                : query.Cells(row.Cell(parsed, scorer.Columns.Kind), busiest(parsed));
            if (model.Summary.Network.HyperedgeForm == HyperedgeForm.Whole && !row.AreGiven(parsed))
                terminal.Say("These are the likeliest pairs and triples. To complete a larger set, give --members.");
            if (ranking.Rows.Length < k && !includeKnown)
                terminal.Say(
                    $"Only {ranking.Rows.Length} such cells were not fitted. To rank those that were too, give --include-known."
                );
            string[] header = [.. ranking.IdNames, .. scorer.Columns.ScoreNames()];
            Csv.Write(terminal.Output, header, ranking.Rows.Select(fields => fields[..header.Length]));
        });
        return command;
    }

    /// <summary>Rows of ids, a score and a probability, best first.</summary>
    private sealed record Ranking(IEnumerable<string> IdNames, object?[][] Rows);

    private sealed class Query(LatentSpaceTransformer scorer, int count, bool includeKnown)
    {
        private readonly LatentSpaceModel model = scorer.Model;

        public Ranking FurtherMembers(string[] members) =>
            new(
                ["id"],
                [
                    .. model
                        .Complete([null, .. members], count, includeKnown)
                        .Select(member => new object[] { member.Id, member.Score, member.Probability }),
                ]
            );

        public Ranking OpenColumn(string?[] ids)
        {
            string[] open = RowFlags.Open(ids, scorer.Columns);
            if (open.Length != 1)
                throw new ArgumentException(
                    $"A model of tuples ranks one column, so give all the others, each with --given COLUMN=ID. {(open.Length == 0 ? "Now none is left" : $"Now these are left: {ColumnNames.Quoted(open)}")}."
                );
            object?[] Fields(ScoredId best) => [.. ids.Select(id => id ?? best.Id), best.Score, best.Probability];
            return new(scorer.Columns.Names, [.. model.Complete(ids, count, includeKnown).Select(Fields)]);
        }

        public Ranking Cells((string? Source, string? Target, string? Layer) given, int? amongBusiest)
        {
            bool hasPairs = model.HasPairs();
            IReadOnlyList<ScoredLink> links = given switch
            {
                (null, null, null) => model.TopLinks(count, includeKnown, amongBusiest),
                ({ } from, null, { } within) => model.TopTargets(from, within, count, includeKnown),
                ({ } from, null, null) when hasPairs => model.TopTargets(from, "", count, includeKnown),
                (null, { } to, null) when hasPairs => model.TopSources(to, "", count, includeKnown),
                (null, { } to, { } within) => model.TopSources(to, within, count, includeKnown),
                _ when scorer.Columns.Kind == NetworkKind.Hypergraph => throw new ArgumentException(
                    "Give the nodes to complete as --members A,B, or --like alone, or neither."
                ),
                _ => throw new ArgumentException(
                    hasPairs
                        ? "Give one of --source, --target and --like, or none of them."
                        : "Give --source with --layer, --target with --layer, --like alone, or none of them."
                ),
            };
            object?[] Fields(ScoredLink link) => [.. link.Ids(scorer.Columns.Kind), link.Score, link.Probability];
            return new(scorer.Columns.IdNames(), [.. links.Select(Fields)]);
        }
    }
}
