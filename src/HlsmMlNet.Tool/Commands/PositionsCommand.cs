using System.CommandLine;
using HlsmMlNet.Tool.Files;
using HlsmMlNet.Tool.Flags;
using HlsmMlNet.Tool.Help;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Commands;

internal static class PositionsCommand
{
    private const NetworkMode TheCore = (NetworkMode)(-1);

    public static Command Create(Terminal terminal)
    {
        var command = new ToolCommand(
            "positions",
            "Print latent positions as id,x1,x2,…, or the core.",
            "hlsm positions model.zip --of layers"
        );
        var path = command.Model();
        var of = new ModeFlag(command, "Whose positions (default: nodes).", ("core", TheCore));
        var mds = command.Flag<bool>("--mds", "Print a two-dimensional embedding instead.");
        var cluster = command.Flag<int?>(
            "--cluster",
            "The local positions of this layer cluster; with --of core, its interaction matrix."
        );
        var clusters = command.Flag<int?>("--k", "With --cluster: the number of layer clusters (default: chosen).");
        var rank = command.Flag<int?>(
            "--local-rank",
            "With --cluster: the number of local dimensions (default: chosen)."
        );
        var refits = command.Flag<bool>(
            "--refit",
            "With --cluster: fit the cluster's layers anew, as the paper does, and align the result with cluster 0."
        );
        var spectrum = command.Flag<bool>(
            "--singular-values",
            "Print each mode's incoherence and the network's leading singular values instead, from which to pick ranks."
        );
        var earlier = command.Flag<string>(
            "--align-to",
            "An earlier model. Rotate onto its axes, and add how far each id has moved."
        );
        var errors = command.Flag<bool>("--standard-errors", "Add the standard error of each coordinate.");
        command.SetAction(parsed =>
        {
            LatentSpaceTransformer scorer = ModelFile.Load(new MLContext(), path(parsed));
            var (model, mode) = (scorer.Model, of.Read(parsed, scorer));

            if (spectrum(parsed))
            {
                WriteSpectra(terminal.Output, scorer);
                return;
            }

            if (refits(parsed) && cluster(parsed) is null)
                throw new ArgumentException("--refit needs --cluster.");
            if ((mode == TheCore || cluster(parsed) is not null) && (earlier(parsed) is not null || errors(parsed)))
                throw new ArgumentException(
                    "--align-to and --standard-errors are for the positions of the whole, and go with neither --of core nor --cluster."
                );
            LocalSpace? local = cluster(parsed) is { } number
                ? Local(model, number, clusters(parsed), rank(parsed), refits(parsed))
                : null;
            if (mode != TheCore)
            {
                LatentPositions positions = local is null ? model.Positions(mode) : Of(local, mode);
                LatentPositions? before = earlier(parsed) is { } file
                    ? ModelFile.Load(new MLContext(), file).Model.Positions(mode)
                    : null;
                IReadOnlyList<Movement>? movements = before is null ? null : positions.MovementsSince(before);
                if (mds(parsed))
                    (positions, before) = (positions.Embed2D(), before?.Embed2D());
                Write(
                    terminal.Output,
                    before is null ? positions : positions.AlignTo(before),
                    errors(parsed),
                    movements
                );
            }
            else if (local is not null)
                WriteInteraction(terminal.Output, local);
            else
                Csv.Write(terminal.Output, model.Details.Core(), model.Summary.Network.Kind);
        });
        return command;
    }

    /// <summary>An id that the earlier model lacks has an empty movement.</summary>
    private static void Write(
        TextWriter writer,
        LatentPositions positions,
        bool withErrors,
        IReadOnlyList<Movement>? movements
    )
    {
        Dictionary<string, object?>? moved = movements?.ToDictionary(
            movement => movement.Id,
            movement => (object?)movement.Distance
        );
        float[] Errors(string id) => withErrors ? positions.StandardErrors(id) : [];
        Csv.Write(
            writer,
            [
                "id",
                .. Csv.Numbered("x", positions.Dimension),
                .. Csv.Numbered("se", Errors(positions.Ids[0]).Length),
                .. moved is null ? [] : (string[])["moved"],
            ],
            positions.Ids.Select(id =>
                (object?[])
                    [
                        id,
                        .. positions[id],
                        .. Errors(id),
                        .. moved is null ? [] : (object?[])[moved.GetValueOrDefault(id)],
                    ]
            )
        );
    }

    private static LatentPositions Of(LocalSpace local, NetworkMode mode) =>
        mode switch
        {
            NetworkMode.Nodes => local.Nodes,
            NetworkMode.Targets => local.Targets,
            _ => throw new ArgumentException("--cluster gives positions of nodes or targets, not of layers."),
        };

    private static void WriteInteraction(TextWriter writer, LocalSpace local)
    {
        IEnumerable<int> places = Enumerable.Range(0, local.Interaction.GetLength(0));
        Csv.Write(
            writer,
            ["a", "b", "value"],
            from a in places
            from b in places
            select new object[] { a + 1, b + 1, (float)local.Interaction[a, b] }
        );
    }

    private static void WriteSpectra(TextWriter writer, LatentSpaceTransformer scorer)
    {
        const int Count = 12;
        NetworkMode[] modes = scorer.Columns.Modes();
        if (scorer.Columns.Directed && !scorer.Model.IsOfTuples())
            modes[1] = NetworkMode.Targets;
        Csv.Write(
            writer,
            ["column", "incoherence", .. Csv.Numbered("s", Count)],
            from column in scorer.Columns.Names.Zip(modes).DistinctBy(column => column.Second)
            let spectrum = scorer.Model.Details.Spectrum(column.Second, Count)
            select (object[])
                [
                    column.First,
                    (float)spectrum.Incoherence,
                    .. spectrum.SingularValues.Concat(new double[Count]).Take(Count).Select(value => (float)value),
                ]
        );
    }

    private static LocalSpace Local(LatentSpaceModel model, int cluster, int? count, int? rank, bool refits)
    {
        Clustering clusters = model.Supports(ModelFeature.LayerClusters)
            ? model.Cluster(NetworkMode.Layers, count)
            : throw new ArgumentException("--cluster needs layers, and this model has none.");
        if (cluster < 0 || cluster >= clusters.Count)
            throw new ArgumentException($"--cluster is {cluster}, but it must be from 0 to {clusters.Count - 1}.");
        LocalSpace Refit(int number) => model.Details.FitLocalSpace(clusters.Members(number), rank ?? 3);
        return !refits ? model.Details.LocalSpace(clusters.Members(cluster), rank)
            : cluster == 0 ? Refit(0)
            : Refit(cluster).AlignTo(Refit(0));
    }
}
