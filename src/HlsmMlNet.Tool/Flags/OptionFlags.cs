using System.CommandLine;
using System.Globalization;

namespace HlsmMlNet.Tool.Flags;

/// <summary>The flags that make <see cref="LatentSpaceOptions"/>.</summary>
internal static class OptionFlags
{
    private delegate LatentSpaceOptions Setter(LatentSpaceOptions options, ParseResult parsed);

    public static Func<ParseResult, LatentSpaceOptions> Add(Command command)
    {
        Setter[] setters =
        [
            Cells(command),
            Terms(command),
            Sizes(command),
            Solving(command),
            Algorithm1(command),
            Running(command),
            OnDisk(command),
        ];
        return parsed => setters.Aggregate(new LatentSpaceOptions(), (options, set) => set(options, parsed));
    }

    private static Setter Cells(Command command)
    {
        var loops = command.Flag<bool>("--loops", "Self-loops are cells. Otherwise they are skipped.");
        var unlisted = command.Choice(
            "--unlisted",
            "What a cell without a row is (default: unobserved if any label is false).",
            ("non-edges", UnlistedCells.NonEdges),
            ("unobserved", UnlistedCells.Unobserved)
        );
        var form = command.Choice(
            "--hyperedges",
            "Fit hyperedges as whole sets or as triples (default: whole if any has more than three members).",
            ("whole", HyperedgeForm.Whole),
            ("triples", HyperedgeForm.Triples)
        );
        var largest = command.Flag<int?>(
            "--largest-hyperedge",
            "Fit triples: split hyperedges of up to this many nodes, and drop larger ones (default: 10)."
        );
        var outliers = command.Flag<bool>(
            "--keep-outliers",
            "Fit every value as it is, even one that stands far apart from all others."
        );
        return (options, parsed) =>
            options with
            {
                SelfLoops = loops(parsed),
                KeepOutliers = outliers(parsed),
                UnlistedCells = unlisted(parsed) ?? default,
                HyperedgeForm = form(parsed) ?? default,
                LargestHyperedge = largest(parsed) ?? options.LargestHyperedge,
            };
    }

    private static Setter Terms(Command command)
    {
        var neighborhood = command.Flag<bool>(
            "--neighborhood",
            "Add terms from the known edges. They help on sparse networks and in forecasts."
        );
        var interpretable = command.Flag<bool>(
            "--interpretable",
            "Choose the plain model's smallest good ranks, by BIC."
        );
        var plain = command.Flag<bool>("--plain", "The paper's model: no offsets and no pairwise terms.");
        var shared = command.Choice(
            "--positions",
            "Whether a directed network's node has one position or two (default: chosen with the rank).",
            ("shared", true),
            ("separate", false)
        );
        var paired = command.Choice(
            "--core",
            "Large sparse networks: whether a layer's matrix joins all coordinates, or only pairs (default: chosen).",
            ("full", false),
            ("paired", true)
        );
        var link = command.Choice<LinkFunction>(
            "--link",
            "The link function (default: logit). log is for --values real that are positive and skewed, such as money."
        );
        var relation = command.Flag<string>(
            "--target-relation",
            "The layer that matters. Settings are chosen by its held-out edges alone."
        );
        var scale = command.Flag<double?>("--link-scale", "The link's scale (default: 1).");
        return (options, parsed) =>
            options with
            {
                Neighborhood = neighborhood(parsed),
                RankGoal = interpretable(parsed) ? RankGoal.Interpretation : RankGoal.Prediction,
                Plain = plain(parsed) || interpretable(parsed),
                SharedPositions = shared(parsed),
                PairedCore = paired(parsed),
                TargetRelation = relation(parsed),
                Link = link(parsed) ?? default,
                LinkScale = scale(parsed) ?? options.LinkScale,
            };
    }

    private static Setter Sizes(Command command)
    {
        var rank = command.Flag<string>("--rank", "R or R1,R2,R3 (default: chosen).");
        var pairwiseRank = command.Flag<int?>(
            "--pairwise-rank",
            "The rank of the pairwise terms (default: chosen with the rank, or else the largest rank)."
        );
        var penalty = command.Flag<double?>("--penalty", "From about 0.3 to 10, or 0 for none (default: chosen).");
        var pairwisePenalty = command.Flag<double?>("--pairwise-penalty", "The penalty on the pairwise terms alone.");
        var smoothness = command.Flag<double?>(
            "--smoothness",
            "Smoothness over time (default: chosen with the penalty)."
        );
        return (options, parsed) =>
            options with
            {
                Rank = rank(parsed) is { } text ? TuckerRank.Parse(text) : null,
                PairwiseRank = pairwiseRank(parsed),
                Penalty = penalty(parsed),
                PairwisePenalty = pairwisePenalty(parsed),
                Smoothness = smoothness(parsed),
            };
    }

    private static Setter Solving(Command command)
    {
        var sample = command.Choice(
            "--likelihood",
            "Whether non-edges are sampled (default: by the network's size).",
            ("exact", false),
            ("sampled", true)
        );
        var solver = command.Choice(
            "--solver",
            "als is least squares, for users and items. pgd is the paper's Algorithm 1, for the plain model (default: by the network).",
            ("lbfgs", Solver.Lbfgs),
            ("als", Solver.LeastSquares),
            ("pgd", Solver.ProjectedGradient)
        );
        var start = command.Choice<StartMethod>("--start", "How the factors start (default: hooi).");
        var iterations = command.Flag<int?>("--iterations", "The most iterations, or epochs, of the last fit.");
        var tolerance = command.Flag<double?>(
            "--tolerance",
            "Stop when an iteration gains less than this share (default: 1e-6, or 3e-5 after choosing settings; for epochs 0.005 of the held-out ranks)."
        );
        return (options, parsed) =>
            options with
            {
                SampleNonEdges = sample(parsed),
                Solver = solver(parsed) ?? default,
                Start = start(parsed) ?? default,
                MaximumIterations = iterations(parsed),
                Tolerance = tolerance(parsed),
            };
    }

    private static Setter Algorithm1(Command command)
    {
        var step = command.Flag<double?>("--step", "pgd: the step size η (default: a line search).");
        var incoherence = command.Flag<string>(
            "--incoherence",
            "pgd: the bound δ on a factor's rows, as D or D1,D2,D3 (default: chosen on held-out cells)."
        );
        var coreNorm = command.Flag<double?>("--core-norm", "pgd: the bound ξ on the core.");
        var coreSample = command.Flag<double?>(
            "--core-sample",
            "pgd: the share of cells on which the core is solved until the last iterations (default: 1)."
        );
        return (options, parsed) =>
            options with
            {
                ProjectedGradient = ParseIncoherence(incoherence(parsed)) with
                {
                    StepSize = step(parsed),
                    CoreNorm = coreNorm(parsed),
                    CoreSample = coreSample(parsed) ?? 1,
                },
            };
    }

    private static Setter Running(Command command)
    {
        var forget = command.Flag<bool>("--forget-edges", "Do not keep the edges in the model.");
        var seed = command.Flag<int?>("--seed", "The seed (default: 1).");
        var threads = command.Flag<int?>(
            "--threads",
            "The number of threads, which never changes the model (default: all cores)."
        );
        return (options, parsed) =>
            options with
            {
                KeepEdges = !forget(parsed),
                Seed = seed(parsed) ?? 1,
                Threads = threads(parsed),
            };
    }

    private static Setter OnDisk(Command command)
    {
        var buckets = command.Flag<int?>(
            "--buckets",
            "For a network larger than memory: divide the nodes into this many buckets, of which two are in memory."
        );
        var work = command.Flag<string>("--work", "The folder of the buckets. The same command again resumes from it.");
        return (options, parsed) => options with { Buckets = buckets(parsed), WorkFolder = work(parsed) };
    }

    private static ProjectedGradientOptions ParseIncoherence(string? text) =>
        text
            ?.Split(',')
            .Select(part =>
                double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double bound)
                    ? bound
                    : (double?)null
            )
            .ToArray() switch
        {
            null => new(),
            [{ } all] => new() { Incoherence = all },
            [{ } nodes, { } targets, { } layers] => new()
            {
                IncoherenceByMode = new Dictionary<NetworkMode, double>
                {
                    [NetworkMode.Nodes] = nodes,
                    [NetworkMode.Targets] = targets,
                    [NetworkMode.Layers] = layers,
                },
            },
            _ => throw new ArgumentException(
                $"--incoherence is '{text}', but it must be one number or three, such as 0.5 or 0.3,0.3,0.8."
            ),
        };
}
