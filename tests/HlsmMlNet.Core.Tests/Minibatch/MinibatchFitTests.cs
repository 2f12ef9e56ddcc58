using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Core.Tests.Minibatch;

/// <summary>Whole fits by minibatch steps, on planted networks that are just sparse enough for them.</summary>
public class MinibatchFitTests
{
    private const int Nodes = 600,
        Groups = 4,
        Layers = 12,
        EdgeCount = 3600;

    private static readonly RowRules Undirected = new(NetworkKind.Multilayer, Directed: false),
        Directed = new(NetworkKind.Multilayer, Directed: true);

    private static readonly LatentSpaceOptions Quick = new()
    {
        Rank = 6,
        Penalty = 3,
        SampleNonEdges = true,
        MaximumIterations = 8,
    };

    private static readonly Edge[] Edges = Planted(seed: 1);

    [Theory]
    [InlineData(NetworkKind.Multilayer, false, false, LinkFunction.Logit)]
    [InlineData(NetworkKind.Multilayer, true, false, LinkFunction.Probit)]
    [InlineData(NetworkKind.Multilayer, true, true, LinkFunction.Logit)]
    [InlineData(NetworkKind.General, false, false, LinkFunction.Logit)]
    [InlineData(NetworkKind.General, false, true, LinkFunction.Probit)]
    [InlineData(NetworkKind.Hypergraph, false, false, LinkFunction.Logit)]
    [InlineData(NetworkKind.Hypergraph, false, true, LinkFunction.Logit)]
    public void Every_shape_finds_the_groups_and_expects_as_many_edges_as_it_has(
        NetworkKind kind,
        bool directed,
        bool plain,
        LinkFunction link
    )
    {
        bool triples = kind == NetworkKind.Hypergraph;
        LatentSpaceModel model = Fits.Build(new(kind, directed), Planted(seed: 1, triples))
            .Fit(Quick with { Plain = plain, SharedPositions = directed, Link = link, MaximumIterations = 16 });
        Assert.True(model.Summary.Contests);
        Assert.InRange(Auc(model, Planted(seed: 2, triples)), 0.75, 1);
        Assert.Equal(1, ExpectedShare(model), 0.1);
    }

    [Fact]
    public void Each_layer_expects_its_own_number_of_edges()
    {
        Edge[] uneven = [.. Edges.Where((edge, at) => edge.Layer != "0" || at % 5 == 0)];
        LatentSpaceModel model = Fits.Build(Directed, uneven).Fit(Quick);
        foreach (int layer in (int[])[0, 1])
        {
            double expected =
                RandomCells(model).Average(cell => model.Probability(model.Predictor.Score(cell with { K = layer })))
                * Nodes
                * Nodes;
            Assert.Equal(1, expected / model.EdgeCounts(NetworkMode.Layers)[layer], 0.1);
        }
    }

    [Theory]
    [InlineData(NetworkKind.Multilayer, 6, false)]
    [InlineData(NetworkKind.Multilayer, 12, false)]
    [InlineData(NetworkKind.Dynamic, 6, true)]
    [InlineData(NetworkKind.Hypergraph, 4, false)]
    public void One_seed_gives_one_model_at_any_thread_count(NetworkKind kind, int rank, bool paired)
    {
        NamedNetwork network = Fits.Build(new(kind, false), Planted(seed: 1, kind == NetworkKind.Hypergraph)[..1200]);
        var options = Quick with
        {
            Rank = rank,
            PairedCore = paired,
            MaximumIterations = 3,
            Threads = 1,
            Smoothness = paired ? 1 : 0,
        };
        byte[] model = network.Fit(options).Bytes();
        Assert.Equal(model, network.Fit(options with { Threads = 3 }).Bytes());
        Assert.NotEqual(model, network.Fit(options with { Seed = 1 }).Bytes());
    }

    [Fact]
    public void Unobserved_cells_are_not_pushed_down_as_non_edges_are()
    {
        // All of one node's cells within its group.
        Edge[] block =
        [
            .. from other in Enumerable.Range(1, (Nodes / Groups) - 1)
            from layer in Enumerable.Range(0, Layers)
            select new Edge("0", $"{Groups * other}", $"{layer}"),
        ];
        Edge[] rest = [.. Edges.Where(edge => edge.Source != "0" && edge.Target != "0"), new("0", "1", "0")];
        double MeanScore(Label said) =>
            block
                .Select(
                    Fits.Build(
                            Undirected with
                            {
                                Unlisted = UnlistedCells.NonEdges,
                            },
                            rest,
                            block.Select(cell => (cell, said))
                        )
                        .Fit(Quick)
                        .Score
                )
                .Average();
        Assert.True(MeanScore(Label.Unobserved) > MeanScore(Label.NonEdge) + 0.1);
    }

    [Fact]
    public void The_search_keeps_what_is_given_and_returns_a_setting_that_it_tried()
    {
        FitSummary summary = Fits.Build(Directed, Edges[..1100])
            .Fit(Quick with { Rank = (4, 4, Layers), Penalty = null, PairwiseRank = 0 })
            .Summary;
        Assert.InRange(summary.Path.Count, 3, 20);
        Assert.All(summary.Path, step => Assert.Equal(((4, 4, Layers), 0), (step.Rank, step.PairwiseRank)));

        Assert.Contains(summary.Path, step => (step.Penalty, step.PairedCore) == (summary.Penalty, summary.PairedCore));
    }

    [Fact]
    public void The_search_gives_up_on_noise()
    {
        var random = new Random(1);
        Edge[] noise =
        [
            .. Edges.Select(edge => new Edge($"{random.Next(Nodes)}", $"{random.Next(Nodes)}", edge.Layer)),
        ];
        // One round of forms, and one of penalties.
        Assert.InRange(Fits.Build(Undirected, noise).Fit(Quick with { Penalty = null }).Summary.Path.Count, 1, 8);
    }

    [Fact]
    public void A_fit_shows_its_epochs_and_says_whether_it_was_still_improving()
    {
        List<FitProgress> heard = [];
        NamedNetwork network = Fits.Build(Undirected, Edges);
        var options = Quick with
        {
            Start = StartMethod.Random,
            MaximumIterations = 3,
            Progress = new Listener(heard.Add),
        };
        FitSummary cut = network.Fit(options).Summary;
        Assert.Equal([1, 2, 3], heard.Where(step => step.TimeLeft is not null).Select(step => step.Iteration));
        Assert.Equal(
            (cut.HeldOutMrr, TimeSpan.Zero, 1),
            (heard[^1].HeldOutMrr, heard[^1].TimeLeft, heard[^1].Fraction)
        );
        Assert.Equal((StopReason.IterationLimit, 3), (cut.StopReason, cut.Iterations));
        Assert.Contains("still improving", cut.ToString(), StringComparison.Ordinal);
        Assert.Contains("MaximumIterations", cut.ToString(), StringComparison.Ordinal);

        FitSummary early = network.Fit(Quick with { MaximumIterations = 20, Tolerance = 0.5 }).Summary;
        Assert.Equal(StopReason.Converged, early.StopReason);
        Assert.InRange(early.Iterations, 5, 15);
    }

    [Fact]
    public void A_fit_stops_when_told()
    {
        using var cancellation = new CancellationTokenSource();
        var progress = new Listener(step => (step.Iteration == 2 ? cancellation : null)?.Cancel());
        Assert.Throws<OperationCanceledException>(() =>
            Fits.Build(Undirected, Edges)
                .Fit(Quick with { Progress = progress, CancellationToken = cancellation.Token, Threads = 2 })
        );
    }

    [Theory]
    [InlineData(false, null)]
    [InlineData(true, null)]
    [InlineData(true, 8)]
    public void Continuing_takes_new_nodes_and_layers_and_stays_calibrated(bool paired, int? rank)
    {
        IEnumerable<Edge> early = Edges.Where(edge => edge.Layer != "3" && edge.Source != "0" && edge.Target != "0");
        LatentSpaceModel old = Fits.Build(Directed, early).Fit(Quick with { PairedCore = paired });
        FitPlan plan = Planner.Continuing(
            Fits.Build(Directed, Edges),
            new()
            {
                SampleNonEdges = true,
                Rank = rank,
                MaximumIterations = 4,
            },
            0,
            old.Fit
        );
        var model = LatentSpaceModel.Train(plan, keepsEdges: false);
        Assert.Equal(
            (paired && rank is null, Nodes, Layers),
            (model.Summary.PairedCore, model.Ids().Count, model.Ids(NetworkMode.Layers).Count)
        );
        Assert.InRange(Auc(model, Planted(seed: 2)), 0.75, 1);
        Assert.Equal(1, ExpectedShare(model), 0.1);
    }

    [Fact]
    public void Communities_folding_in_and_saving_work_on_the_result()
    {
        LatentSpaceModel model = Fits.Build(Undirected, Edges).Fit(Quick with { PairedCore = true });
        Assert.InRange(Recovery.HammingError(model.ClusterNodes(Groups), id => Group(id)), 0, 0.05);

        LatentSpaceModel grown = model.FoldIn(
            NetworkMode.Nodes,
            "new",
            Enumerable.Range(0, 8).Select(at => new Edge("new", $"{Groups * at}", $"{at}"))
        );
        Assert.All(grown.TopTargets("new", "0", 5), link => Assert.Equal(0, Group(link.Target)));

        LatentSpaceModel loaded = LatentSpaceModel.Load(new MemoryStream(model.Bytes()));
        Assert.Equal(model.Fit.Setting, loaded.Fit.Setting);
        Assert.Equal(model.Summary.ToString(), loaded.Summary.ToString());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_change_of_the_groups_is_found_and_no_other(bool changes)
    {
        string Late(string node) => $"{(int.Parse(node, provider: null) / Groups) + (Group(node) * Nodes / Groups)}";
        IEnumerable<Edge> edges = Edges.Select(edge =>
            changes && int.Parse(edge.Layer, provider: null) >= 6
                ? new Edge(Late(edge.Source), Late(edge.Target), edge.Layer)
                : edge
        );
        LatentSpaceModel model = Fits.Build(new(NetworkKind.Dynamic, false), edges)
            .Fit(Quick with { MaximumIterations = 2 });
        Assert.Equal(changes ? ["6"] : [], model.ChangePoints().Select(change => change.Time));
    }

    [Fact]
    public void Validation_rows_and_given_starts_are_used()
    {
        NamedNetwork network = Fits.Build(Undirected, Edges);
        var validation = new Fold(network.Network.Edges.Draw(300, seed: 1), CellSet.Empty(Layers));
        Dictionary<string, float[]> truth = network
            .Vocabulary[0]
            .Ids.ToDictionary(
                id => id,
                id => Enumerable.Range(0, Groups).Select(group => group == Group(id) ? 1f : 0).ToArray()
            );
        var options = Quick with
        {
            Rank = null,
            PairwiseRank = 0,
            MaximumIterations = 2,
            InitialPositions = new Dictionary<NetworkMode, IReadOnlyDictionary<string, float[]>>
            {
                [NetworkMode.Nodes] = truth,
            },
        };
        var model = LatentSpaceModel.Train(Planner.Afresh(network, options, 0, validation), keepsEdges: false);
        Assert.Equal(network.Network.Edges.Count - 300, model.Summary.Network.Edges);
        Assert.InRange(Auc(model, Planted(seed: 2)), 0.75, 1);
    }

    [Fact]
    public void A_paired_core_is_refused_where_it_cannot_be_fitted()
    {
        var paired = Quick with { PairedCore = true };
        Refusal.Names<ArgumentException>(() => Fits.Small(Symmetry.Undirected, paired), "PairedCore", "500 cells");
        Refusal.Names<ArgumentException>(() => Fits.Small(Symmetry.Hypergraph, paired), "PairedCore", "hypergraph");
        Refusal.Names<ArgumentException>(
            () => Fits.Build(Undirected, Edges).Fit(paired with { Rank = 5 }),
            "Rank is 5",
            "even"
        );
    }

    private static int Group(string node) => int.Parse(node, provider: null) % Groups;

    /// <summary>Nine edges in ten lie within a group.</summary>
    private static Edge[] Planted(int seed, bool triples = false)
    {
        var random = new Random(seed);
        return
        [
            .. Enumerable
                .Range(0, EdgeCount)
                .Select(at =>
                {
                    bool within = random.NextDouble() < 0.9;
                    string Other() =>
                        $"{(within ? (Groups * random.Next(Nodes / Groups)) + (at % Groups) : random.Next(Nodes))}";
                    return new Edge($"{at % Nodes}", Other(), triples ? Other() : $"{random.Next(Layers)}");
                }),
        ];
    }

    private static IEnumerable<Cell> RandomCells(LatentSpaceModel model)
    {
        var random = new Random(1);
        return Enumerable.Range(0, 20_000).Select(_ => model.Vocabulary.Shape.Draw(random));
    }

    private static double Auc(LatentSpaceModel model, Edge[] fresh) =>
        new ScoreCurve([
            .. fresh.Select(edge => (model.Score(edge), true)),
            .. RandomCells(model).Select(cell => (model.Predictor.Score(cell), false)),
        ]).Auc;

    /// <summary>The number of edges that the probabilities add up to, over the true one.</summary>
    private static double ExpectedShare(LatentSpaceModel model) =>
        RandomCells(model).Average(cell => model.Probability(model.Predictor.Score(cell)))
        * model.Vocabulary.Shape.Cells
        / model.Summary.Network.Edges;
}
