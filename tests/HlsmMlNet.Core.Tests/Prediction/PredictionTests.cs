using HlsmMlNet.Networks;

namespace HlsmMlNet.Core.Tests.Prediction;

public class PredictionTests
{
    public static TheoryData<int> Shapes { get; } = [.. Enum.GetValues<Symmetry>().Cast<int>()];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Rankings_equal_a_brute_force_sort(int symmetry)
    {
        LatentSpaceModel model = Fits.Small((Symmetry)symmetry, Fits.Quick);
        Vocabulary ids = model.Vocabulary;
        bool IsOpen(Edge edge, bool includeKnown) =>
            ids.Shape.Canonical(ids.Find(edge)) is var cell
            && ids.Shape.Contains(cell)
            && (includeKnown || !model.KnownEdges!.Contains(cell));
        Edge query = model.Cells().Last();
        foreach (bool includeKnown in (bool[])[false, true])
        {
            void Check(IEnumerable<Edge> cells, IEnumerable<ScoredLink> top) =>
                Assert.Equal(
                    cells
                        .Where(cell => IsOpen(cell, includeKnown))
                        .OrderByDescending(model.Score)
                        .Take(5)
                        .Select(cell => (cell, model.Score(cell))),
                    top.Select(link => (new Edge(link.Source, link.Target, link.Layer), link.Score))
                );
            Check(model.Cells(), model.TopLinks(5, includeKnown));
            Check(
                model.Ids(NetworkMode.Targets).Select(id => query with { Target = id }),
                model.TopTargets(query.Source, query.Layer, 5, includeKnown)
            );
            Check(
                model.Ids().Select(id => query with { Source = id }),
                model.TopSources(query.Target, query.Layer, 5, includeKnown)
            );
        }
    }

    [Fact]
    public void Filtered_ranks_match_counting_and_ties_get_the_middle()
    {
        LatentSpaceModel model = Fits.Small(Symmetry.Directed, Fits.Quick);
        Edge test = model.Cells().First(cell => !model.KnownEdges!.Contains(model.Vocabulary.Find(cell)));
        ScoredLink[] negatives = [.. model.TopTargets(test.Source, test.Layer, 100)];
        Assert.Equal(
            1 + Array.FindIndex(negatives, link => link.Target == test.Target),
            model.EvaluateRanking([test]).Ranks[0]
        );

        var flat = new LatentSpaceModel(
            model.Fit with
            {
                Parameters = new(model.Fit.Parameters.Layout),
            },
            model.KnownEdges
        );
        Assert.Equal((1 + negatives.Length) / 2.0, flat.EvaluateRanking([test]).Ranks[0]);
    }

    [Fact]
    public void An_unknown_id_scores_as_the_average_and_a_future_time_as_the_recent_ones()
    {
        LatentSpaceModel model = Simulate.Dynamic(30, 12, regimes: 2, seed: 3).Fit(Fits.Quick with { Rank = 4 });
        IReadOnlyList<string> times = model.Ids(NetworkMode.Layers);
        Assert.Equal(
            model.Ids().Average(id => model.Score("someone", id, "3")),
            model.Score("someone", "stranger", "3"),
            1e-4
        );
        Assert.Equal(times.Average(time => model.Score("n1", "n2", time)), model.Score("n1", "n2", "-5"), 1e-4);
        double[] weights = [.. times.Select((_, at) => Math.Pow(model.Summary.Decay!.Value, times.Count - 1 - at))];
        Assert.Equal(
            times.Zip(weights, (time, weight) => weight * model.Score("n1", "n2", time)).Sum() / weights.Sum(),
            model.Score("n1", "n2", "99"),
            1e-4
        );

        // A model from before there was a decay keeps to its latest regime.
        model = new(model.Fit with { Summary = model.Summary with { Decay = null } }, model.KnownEdges);
        Assert.Equal(
            times
                .SkipWhile(time => time != model.ChangePoints()[^1].Time)
                .Average(time => model.Score("n1", "n2", time)),
            model.Score("n1", "n2", "99"),
            1e-4
        );
    }

    [Fact]
    public void A_row_that_is_no_cell_is_all_but_impossible()
    {
        Assert.Equal(-30, Fits.Small(Symmetry.Directed, Fits.Quick).Score("n1", "n1", "l0"));
        Assert.Equal(-30, Fits.Small(Symmetry.Hypergraph, Fits.Quick).Predictor.Score(new Cell(2, 1, 2)));
        Assert.True(Fits.Small(Symmetry.Directed, Fits.Quick with { SelfLoops = true }).Score("n1", "n1", "l0") > -30);
    }

    [Fact]
    public void Hyperedges_of_any_size_are_scored_and_the_dummy_never_shows()
    {
        var builder = new NetworkBuilder(new RowRules(NetworkKind.Hypergraph, false));
        foreach (var (at, edge) in Fits.Small(Symmetry.Hypergraph).Edges.Index())
            builder.AddHyperedge(
                [
                    .. ((string[])[edge.Source, edge.Target, edge.Layer])
                        .Take(at % 9 == 0 ? 2 : 3)
                        .Select(id => id.AsMemory()),
                ],
                Label.Edge
            );
        LatentSpaceModel model = builder.Build().Fit(Fits.Quick);

        string[] five = ["n1", "n2", "n3", "n4", "n5"];
        double mean = new Shape(Symmetry.Hypergraph, 5, 5, 5)
            .All()
            .Average(cell => model.Score(five[cell.I], five[cell.J], five[cell.K]));
        Assert.Equal(mean, model.ScoreHyperedge(five), 1e-4);
        Assert.Equal(model.Score("n1", "n2", "n3"), model.ScoreHyperedge("n3", "n1", "n2", "n1"));
        Assert.Equal(
            model.TopTargets("n1", "", 30, includeKnown: true).Single(link => link.Target == "n2").Score,
            model.ScoreHyperedge("n2", "n1")
        );
        Assert.All([model.Ids(), model.Positions().Ids, model.ClusterNodes(2).Ids], ids => Assert.Equal(18, ids.Count));
        Assert.Equal(17, model.Similar("n1", 100).Count);
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void The_exported_terms_rebuild_every_score(int symmetry)
    {
        LatentSpaceModel model = Fits.Small((Symmetry)symmetry, new() { Rank = 4, LinkScale = 2 });
        float[,,] core = model.Terms.Core();
        foreach (
            Edge cell in model.Cells().Take(20).Append(new("stranger", model.Ids(NetworkMode.Targets)[0], "elsewhere"))
        )
        {
            IdTerms[] rows =
            [
                model.Terms.Row(NetworkMode.Nodes, cell.Source),
                model.Terms.Row(NetworkMode.Targets, cell.Target),
                model.Terms.Row(NetworkMode.Layers, cell.Layer),
            ];
            double score =
                model.Terms.Bias
                + rows.Sum(row => row.Offset)
                + new Shape(Symmetry.General, 4, 4, 4)
                    .All()
                    .Sum(at =>
                        core[at.I, at.J, at.K] * rows[0].Factor[at.I] * rows[1].Factor[at.J] * rows[2].Factor[at.K]
                    )
                + Model.Layout.Pairs.Sum(pair =>
                    rows[pair.Left]
                        .Pairs[pair.Right]
                        .Zip(rows[pair.Right].Pairs[pair.Left], (left, right) => left * right)
                        .Sum()
                );
            Assert.Equal(model.Score(cell), score, 1e-4);
        }
    }

    [Theory]
    [InlineData((int)Symmetry.Undirected, NetworkMode.Nodes, "n7")]
    [InlineData((int)Symmetry.Directed, NetworkMode.Nodes, "n7")]
    [InlineData((int)Symmetry.Undirected, NetworkMode.Layers, "l3")]
    [InlineData((int)Symmetry.Hypergraph, NetworkMode.Nodes, "n7")]
    public void A_folded_in_id_is_placed_like_a_fitted_one_and_moves_no_other(int symmetry, NetworkMode mode, string id)
    {
        SimulatedNetwork truth =
            (Symmetry)symmetry == Symmetry.Hypergraph ? Simulate.Hypergraph(30) : Simulate.Multilayer(30, 16);
        var rules = new RowRules(truth.Kind, (Symmetry)symmetry == Symmetry.Directed);
        Edge[] edges =
        [
            .. truth.Edges.SelectMany(edge =>
                rules.Directed ? [edge, edge with { Source = edge.Target, Target = edge.Source }] : (Edge[])[edge]
            ),
        ];
        bool Involves(Edge edge) => edge.Source == id || edge.Target == id || edge.Layer == id;
        LatentSpaceModel whole = Fits.Build(rules, edges).Fit(Fits.Quick),
            without = Fits.Build(rules, edges.Where(edge => !Involves(edge))).Fit(Fits.Quick);
        LatentSpaceModel folded = without.FoldIn(mode, id, edges.Where(Involves));

        double Auc(LatentSpaceModel model) =>
            new ScoreCurve(
                whole
                    .Cells()
                    .Where(Involves)
                    .Select(cell => (model.Score(cell), whole.KnownEdges!.Contains(whole.Vocabulary.Find(cell))))
            ).Auc;

        // The whole fit has bent every other parameter to these very cells too, so it keeps a small edge.
        Assert.InRange(Auc(folded), Math.Max(Auc(whole) - 0.05, Auc(without) + 0.02), 1);
        Assert.All(without.Cells().Take(100), cell => Assert.Equal(without.Score(cell), folded.Score(cell), 1e-5));
        Assert.Equal(whole.KnownEdges!, LatentSpaceModel.Load(new MemoryStream(folded.Bytes())).KnownEdges!);
    }
}
