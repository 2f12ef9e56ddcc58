using Microsoft.ML;

namespace HlsmMlNet.Tests.Scoring;

/// <summary>No option is dropped in silence: on every shape it changes the fit, or is refused.</summary>
public class OptionTests
{
    private static readonly LatentSpaceOptions Usual = new()
    {
        Rank = 4,
        Penalty = 1,
        Seed = 1,
        MaximumIterations = 24,
        Threads = 1,
    };

    // These have tests of their own, since they must not change the scores, or act only beside another option or on certain rows.
    private static readonly string[] Others =
    [
        "KeepEdges",
        "KeepOutliers",
        "TargetRelation",
        "Threads",
        "Workers",
        "Progress",
        "CancellationToken",
        "InitialPositions",
    ];

    private static readonly Dictionary<string, LatentSpaceOptions> Variants = new()
    {
        ["Rank"] = Usual with { Rank = 2 },
        ["RankGoal"] = Usual with { RankGoal = RankGoal.Interpretation },
        ["PairwiseRank"] = Usual with { PairwiseRank = 2 },
        ["Penalty"] = Usual with { Penalty = 0.3 },
        ["PairwisePenalty"] = Usual with { PairwisePenalty = 0.3 },
        ["Smoothness"] = Usual with { Smoothness = 3 },
        ["Plain"] = Usual with { Plain = true },
        ["SharedPositions"] = Usual with { SharedPositions = true },
        ["PairedCore"] = Usual with { PairedCore = true },
        ["Neighborhood"] = Usual with { Neighborhood = true },
        ["Link"] = Usual with { Link = LinkFunction.Probit },
        ["LinkScale"] = Usual with { LinkScale = 2 },
        ["SelfLoops"] = Usual with { SelfLoops = true },
        ["UnlistedCells"] = Usual with { UnlistedCells = UnlistedCells.Unobserved },
        ["TimeBin"] = Usual with { TimeBin = TimeBin.Day },
        ["LargestHyperedge"] = Usual with { LargestHyperedge = 4 },
        ["HyperedgeForm"] = Usual with { HyperedgeForm = HyperedgeForm.Whole },
        ["SampleNonEdges"] = Usual with { SampleNonEdges = true },
        ["Solver"] = Usual with { Solver = Solver.ProjectedGradient },
        ["ProjectedGradient"] = Usual with { ProjectedGradient = new() { CoreNorm = 1 } },
        ["Start"] = Usual with { Start = StartMethod.Random },
        ["MaximumIterations"] = Usual with { MaximumIterations = 3 },
        ["Tolerance"] = Usual with { Tolerance = 0.9 },
        ["Seed"] = Usual with { Seed = 2 },
        ["Buckets"] = Usual with { Buckets = 2 },
        ["WorkFolder"] = Usual with { WorkFolder = "unused" },
    };

    public static TheoryData<string> Shapes { get; } =
    [
        "undirected",
        "directed",
        "dynamic",
        "hypergraph",
        "general",
        "pairs",
        "bipartite",
        "sets",
        "tuples",
        "timed",
        "four",
    ];

    [Fact]
    public void Every_option_is_tried() =>
        Assert.Equal(
            typeof(LatentSpaceOptions).GetProperties().Select(option => option.Name).Order(),
            Variants.Keys.Concat(Others).Order()
        );

    [Theory]
    [MemberData(nameof(Shapes))]
    public void An_option_changes_the_fit_or_is_refused(string shape)
    {
        var ml = new MLContext(1);
        var (columns, rows) = Network(ml, shape);
        LatentSpaceTransformer Fit(LatentSpaceOptions options) =>
            ml.BinaryClassification.Trainers.LatentSpace(columns, options).Fit(rows);
        LatentSpaceTransformer usual = Fit(Usual);
        bool IsDropped(LatentSpaceOptions options)
        {
            try
            {
                LatentSpaceTransformer other = Fit(options);
                return other.Scores(rows).SequenceEqual(usual.Scores(rows))
                    && !other.Model.Summary.Warnings.Except(usual.Model.Summary.Warnings).Any();
            }
            catch (Exception error) when (error is ArgumentException or InvalidDataException)
            {
                return false;
            }
        }

        string dropped = string.Join(
            ' ',
            Variants.Where(variant => IsDropped(variant.Value)).Select(variant => variant.Key)
        );
        Assert.True(dropped == AlreadySo(shape), $"These change nothing: {dropped}");
    }

    /// <summary>The options that ask for what a shape's fit does anyway.</summary>
    private static string AlreadySo(string shape) =>
        shape switch
        {
            // No hyperedge here has more than three members.
            "hypergraph" => "LargestHyperedge",

            // Between two sets of ids, or in tuples, equal ids are always a cell.
            "general" or "bipartite" => "SelfLoops",

            // Sets and tuples always sample their non-edges, and start at random unless they have times. Tuples always have a paired core, and one position for a node.
            "sets" => "HyperedgeForm SampleNonEdges Start",
            "tuples" => "SharedPositions PairedCore SelfLoops SampleNonEdges Start",
            "timed" => "PairedCore SampleNonEdges",
            "four" => "PairedCore SelfLoops SampleNonEdges Start",
            _ => "",
        };

    private static (NetworkColumns, IDataView) Network(MLContext ml, string shape)
    {
        Edge[] edges = [.. Simulate.Communities(300, 4, 1500, 3).Edges];
        IDataView Four() =>
            ml.View(
                edges.Select(
                    (edge, at) =>
                        new
                        {
                            edge.Source,
                            edge.Target,
                            edge.Layer,
                            Time = $"{at % 5}",
                            Third = $"friend of {edge.Target}",
                        }
                )
            );
        return shape switch
        {
            "sets" => (
                NetworkColumns.Hyperedges("Members"),
                ml.View(
                    edges
                        .Chunk(2)
                        .Select(pair => new
                        {
                            Members = new[] { pair[0].Source, pair[0].Target, pair[^1].Source, pair[^1].Target },
                        })
                )
            ),
            "tuples" => (NetworkColumns.Tuples(["Source", "Target", "Third"]), Four()),
            "timed" => (Sample.Undirected.WithTime("Time"), Four()),
            "four" => (NetworkColumns.General("Source", "Target", "Layer", "Time"), Four()),
            _ => (Sample.Of(shape).Columns, ml.View(Sample.Of(shape).Edges)),
        };
    }
}
