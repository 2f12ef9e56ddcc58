using System.CommandLine;
using System.Globalization;
using HlsmMlNet.Tool.Files;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Flags;

/// <summary>The argument and the flags of a command that fits.</summary>
internal sealed class FitFlags
{
    private readonly Func<ParseResult, string> edges;
    private readonly Func<ParseResult, string?> unobserved,
        validation,
        startPositions;

    private readonly AttributeFlags attributes;

    public FitFlags(Command command)
    {
        edges = command.Path("EDGES", "The network's file, or - for standard input.");
        Reading = new ReadFlags(command, definesNetwork: true);
        unobserved = command.Flag<string>("--unobserved", "A file of cells that are neither edges nor non-edges.");
        validation = command.Flag<string>(
            "--validation",
            "A file of rows on which to choose ranks and penalties. They are not fitted."
        );
        startPositions = command.Flag<string>(
            "--start-positions",
            "A CSV file of id,x1,x2,… with the nodes' starting positions."
        );
        attributes = new AttributeFlags(command);
        Options = ModelFlags(command);
    }

    public ReadFlags Reading { get; }

    public Func<ParseResult, LatentSpaceOptions> Options { get; }

    public IEnumerable<string?> Inputs(ParseResult parsed) =>
        [edges(parsed), unobserved(parsed), validation(parsed), startPositions(parsed), .. attributes.Paths(parsed)];

    public NetworkFile Read(MLContext ml, ParseResult parsed, Terminal terminal)
    {
        WarmUp.Begin(Options(parsed));
        NetworkFile network = Reading.Network(ml, parsed, edges(parsed), terminal);
        return unobserved(parsed) is { } path
            ? network.WithUnobserved(Reading.Rows(ml, parsed, path, network, terminal))
            : network;
    }

    public Training Training(MLContext ml, ParseResult parsed, NetworkFile network, Terminal terminal) =>
        new(ml, network.Columns, Options(parsed), terminal)
        {
            Validation = validation(parsed) is { } path ? Reading.Rows(ml, parsed, path, network, terminal) : null,
            Attributes = attributes.Read(parsed, (file, _) => ml.Data.LoadAttributes(file), terminal),
        };

    private Func<ParseResult, LatentSpaceOptions> ModelFlags(Command command)
    {
        var loops = command.Flag<bool>("--loops", "Self-loops are cells. Otherwise they are skipped.");
        var unlisted = command.Choice(
            "--unlisted",
            "What a cell without a row is (default: unobserved if any label is false).",
            ("non-edges", UnlistedCells.NonEdges),
            ("unobserved", UnlistedCells.Unobserved)
        );
        var largest = command.Flag<int?>(
            "--largest-hyperedge",
            "Split hyperedges of up to this many nodes into triples, and drop larger ones (default: 10)."
        );
        var neighborhood = command.Flag<bool>(
            "--neighborhood",
            "Add terms from the known edges. They help on sparse networks and in forecasts."
        );
        var rank = command.Flag<string>("--rank", "R or R1,R2,R3 (default: chosen).");
        var interpretable = command.Flag<bool>(
            "--interpretable",
            "Choose the plain model's smallest good ranks, by BIC."
        );
        var pairwiseRank = command.Flag<int?>(
            "--pairwise-rank",
            "The rank of the pairwise terms (default: the largest rank)."
        );
        var penalty = command.Flag<double?>("--penalty", "From about 0.3 to 10, or 0 for none (default: chosen).");
        var pairwisePenalty = command.Flag<double?>("--pairwise-penalty", "The penalty on the pairwise terms alone.");
        var smoothness = command.Flag<double?>(
            "--smoothness",
            "Smoothness over time (default: chosen with the penalty)."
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
        var link = command.Choice<LinkFunction>("--link", "The link function (default: logit).");
        var scale = command.Flag<double?>("--link-scale", "The link's scale (default: 1).");
        var sample = command.Choice(
            "--likelihood",
            "Whether non-edges are sampled (default: by the network's size).",
            ("exact", false),
            ("sampled", true)
        );
        var solver = command.Choice(
            "--solver",
            "pgd is the paper's Algorithm 1, for the plain model (default: lbfgs).",
            ("lbfgs", Solver.Lbfgs),
            ("pgd", Solver.ProjectedGradient)
        );
        var step = command.Flag<double?>("--step", "pgd: the step size η (default: a line search).");
        var incoherence = command.Flag<string>(
            "--incoherence",
            "pgd: the bound δ on a factor's rows, as D or D1,D2,D3 (default: from the start)."
        );
        var coreNorm = command.Flag<double?>("--core-norm", "pgd: the bound ξ on the core.");
        var coreSample = command.Flag<double?>(
            "--core-sample",
            "pgd: the share of cells on which the core is solved until the last iterations (default: 1)."
        );
        var start = command.Choice<StartMethod>("--start", "How the factors start (default: hooi).");
        var iterations = command.Flag<int?>("--iterations", "The most iterations, or epochs, of the last fit.");
        var tolerance = command.Flag<double?>(
            "--tolerance",
            "Stop when an iteration gains less than this share (default: 1e-6, or 1e-5 after choosing settings; for epochs 0.005 of the held-out ranks)."
        );
        var forget = command.Flag<bool>("--forget-edges", "Do not keep the edges in the model.");
        var seed = command.Flag<int?>("--seed", "The seed (default: 1).");
        var threads = command.Flag<int?>(
            "--threads",
            "The number of threads, which never changes the model (default: all cores)."
        );
        var defaults = new LatentSpaceOptions();
        return parsed => new LatentSpaceOptions
        {
            SelfLoops = loops(parsed),
            UnlistedCells = unlisted(parsed) ?? default,
            TimeBin = Reading.Bin(parsed),
            LargestHyperedge = largest(parsed) ?? defaults.LargestHyperedge,
            Rank = rank(parsed) is { } text ? TuckerRank.Parse(text) : null,
            RankGoal = interpretable(parsed) ? RankGoal.Interpretation : RankGoal.Prediction,
            PairwiseRank = pairwiseRank(parsed),
            Penalty = penalty(parsed),
            PairwisePenalty = pairwisePenalty(parsed),
            Smoothness = smoothness(parsed),
            Plain = plain(parsed) || interpretable(parsed),
            SharedPositions = shared(parsed),
            PairedCore = paired(parsed),
            Neighborhood = neighborhood(parsed),
            Link = link(parsed) ?? default,
            LinkScale = scale(parsed) ?? defaults.LinkScale,
            SampleNonEdges = sample(parsed),
            Solver = solver(parsed) ?? default,
            ProjectedGradient = ParseIncoherence(incoherence(parsed)) with
            {
                StepSize = step(parsed),
                CoreNorm = coreNorm(parsed),
                CoreSample = coreSample(parsed) ?? 1,
            },
            Start = start(parsed) ?? default,
            InitialPositions = startPositions(parsed) is { } path
                ? new Dictionary<NetworkMode, IReadOnlyDictionary<string, float[]>>
                {
                    [NetworkMode.Nodes] = IdTables.Positions(path),
                }
                : null,
            MaximumIterations = iterations(parsed),
            Tolerance = tolerance(parsed),
            KeepEdges = !forget(parsed),
            Seed = seed(parsed) ?? 1,
            Threads = threads(parsed),
        };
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
