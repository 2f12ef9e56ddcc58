using System.Globalization;
using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using MathNet.Numerics.Distributions;

namespace HlsmMlNet;

/// <summary>Generators for the four simulations of Lyu, Xia and Zhang, and for a large sparse network. Edges follow the logit link.</summary>
public static partial class Simulate
{
    private const double MostCells = 1e9;

    /// <summary>Simulation 1: the rank-r part of ten times a truncated normal tensor, at link scale <paramref name="scale"/>.</summary>
    public static SimulatedNetwork General(int size = 50, int rank = 3, double scale = 1, int seed = 0)
    {
        OptionChecks.Within("size", size, 1, 400);
        OptionChecks.Within("rank", rank, 1, size);
        OptionChecks.Within("scale", scale, 1e-6, 1e6);
        var random = new Random(seed);
        var noise = new Cube(
            Matrix.Of(
                size,
                size * size,
                (_, _) => 10 * Normal.Samples(random, 0, 1).First(value => Math.Abs(value) <= 3)
            ),
            size,
            size
        );
        Matrix identity = Matrix.Diagonal([.. Enumerable.Repeat(1f, size)]);
        Tucker truth = new Tucker(noise, [identity, identity, identity]).Hosvd([rank, rank, rank], 1).Form;
        truth.Core.Slices.Scale(1 / scale);
        var vocabulary = new Vocabulary(
            NetworkKind.General,
            new Shape(Symmetry.General, size, size, size),
            [Ids("a", size), Ids("b", size), Ids("c", size)]
        );
        return new SimulatedNetwork(vocabulary, Draw(vocabulary.Shape, truth, random))
        {
            Positions = Truths(vocabulary, truth),
        };
    }

    /// <summary>Simulation 2: each layer falls in one of several classes, which share positions and have their own interaction matrices.</summary>
    public static SimulatedNetwork Multilayer(
        int nodes = 100,
        int layers = 40,
        int classes = 3,
        int rank = 3,
        int seed = 0
    )
    {
        Vocabulary vocabulary = Layered(NetworkKind.Multilayer, nodes, layers);
        OptionChecks.Within("classes", classes, 1, layers);
        OptionChecks.Within("rank", rank, 1, nodes);
        var random = new Random(seed);
        Matrix u = Positions(nodes, rank, random);
        int[] labels = [.. Enumerable.Range(0, layers).Select(_ => random.Next(classes))];
        return Mixture(vocabulary, Interactions(rank, classes, random), u, labels, random, []);
    }

    /// <summary>Simulation 3: a 3-uniform hypergraph. The core's slices are drawn as in Simulation 2, and then symmetrised.</summary>
    public static SimulatedNetwork Hypergraph(int nodes = 100, int rank = 3, int seed = 0)
    {
        OptionChecks.Within("nodes", nodes, 3, Math.Cbrt(MostCells));
        OptionChecks.Within("rank", rank, 1, nodes);
        var random = new Random(seed);
        Matrix u = Positions(nodes, rank, random);
        var truth = new Tucker(Interactions(rank, rank, random), [u, u, u]);
        truth.Core.Symmetrize(3);
        var vocabulary = new Vocabulary(
            NetworkKind.Hypergraph,
            new Shape(Symmetry.Hypergraph, nodes, nodes, nodes),
            [Ids("n", nodes)]
        );
        return new SimulatedNetwork(vocabulary, Draw(vocabulary.Shape, truth, random))
        {
            Positions = Truths(vocabulary, truth),
        };
    }

    /// <summary>Simulation 4: regimes between random change points, each with its own positions. The node rank is regimes × rank.</summary>
    public static SimulatedNetwork Dynamic(int nodes = 50, int times = 50, int regimes = 4, int rank = 2, int seed = 0)
    {
        Vocabulary vocabulary = Layered(NetworkKind.Dynamic, nodes, times);
        OptionChecks.Within("regimes", regimes, 1, Math.Min(times, nodes));
        OptionChecks.Within("rank", rank, 1, nodes / regimes);
        var random = new Random(seed);
        int[] starts = [.. Enumerable.Range(1, times - 1)];
        random.Shuffle(starts);
        starts = [.. starts.Take(regimes - 1).Order()];
        var u = new Matrix(nodes, regimes * rank);
        var core = new Cube(u.Columns, u.Columns, regimes);
        for (int regime = 0; regime < regimes; regime++)
        {
            Positions(nodes, rank, random).CopyTo(u.ColumnRange(regime * rank, rank));
            Interaction(rank, random)
                .CopyTo(core.Slice(regime).RowRange(regime * rank, rank).ColumnRange(regime * rank, rank));
        }

        return Mixture(
            vocabulary,
            core,
            u,
            [.. Enumerable.Range(0, times).Select(time => starts.Count(start => start <= time))],
            random,
            starts
        );
    }

    /// <summary>
    /// A sparse multilayer network of equal communities, in time that grows with the edges alone. Node i is in community
    /// i mod communities, whatever the seed. An edge stays inside a community with probability <paramref name="inside"/>.
    /// </summary>
    public static SimulatedNetwork Communities(
        int nodes = 1000,
        int layers = 5,
        int edges = 20_000,
        int communities = 4,
        double inside = 0.9,
        int seed = 0
    )
    {
        OptionChecks.Within("nodes", nodes, 4);
        OptionChecks.Within("layers", layers, 1);
        OptionChecks.Within("edges", edges, 1);
        OptionChecks.Within("communities", communities, 2, nodes / 2);
        OptionChecks.Within("inside", inside, 0, 1);
        var vocabulary = new Vocabulary(
            NetworkKind.Multilayer,
            new Shape(Symmetry.Undirected, nodes, nodes, layers),
            [Ids("n", nodes), new(), Ids("l", layers)]
        );
        var random = new Random(seed);
        var cells = new Cell[edges];
        foreach (ref Cell cell in cells.AsSpan())
        {
            bool within = random.NextDouble() < inside;
            int i = random.Next(nodes),
                j;
            do j = within
                ? (i % communities) + (communities * random.Next((nodes / communities) + 1))
                : random.Next(nodes);
            while (j >= nodes || j == i || (i % communities == j % communities) != within);
            cell = vocabulary.Shape.Canonical(new Cell(i, j, random.Next(layers)));
        }

        return new SimulatedNetwork(vocabulary, CellSet.Sort(cells, layers))
        {
            NodeClusters = new Clustering(
                vocabulary[0],
                [.. Enumerable.Range(0, nodes).Select(node => node % communities)]
            ),
        };
    }

    private static SimulatedNetwork Mixture(
        Vocabulary vocabulary,
        Cube core,
        Matrix u,
        int[] labels,
        Random random,
        int[] starts
    )
    {
        Tucker truth = Classes(u, core, labels);
        return new SimulatedNetwork(vocabulary, Draw(vocabulary.Shape, truth, random))
        {
            Positions = Truths(vocabulary, truth),
            LayerClusters = new Clustering(vocabulary[2], labels),
            TrueScores = ScorerOf(vocabulary.Shape, truth).Score,
            ChangePoints = [.. starts.Select(start => vocabulary[2][start])],
        };
    }

    private static Vocabulary Layered(NetworkKind kind, int nodes, int layers)
    {
        OptionChecks.Within(kind == NetworkKind.Dynamic ? "times" : "layers", layers, 1, MostCells / 4);
        OptionChecks.Within("nodes", nodes, 2, Math.Floor(Math.Sqrt(MostCells / layers)));
        return new Vocabulary(
            kind,
            new Shape(Symmetry.Undirected, nodes, nodes, layers),
            [Ids("n", nodes), new(), Ids(kind == NetworkKind.Dynamic ? "" : "l", layers)]
        );
    }

    private static IdTable Ids(string prefix, int count) =>
        new([.. Enumerable.Range(0, count).Select(index => prefix + index.ToString(CultureInfo.InvariantCulture))]);

    private static Dictionary<NetworkMode, LatentPositions> Truths(Vocabulary vocabulary, Tucker truth) =>
        Enumerable
            .Range(0, 3)
            .ToDictionary(
                mode => (NetworkMode)mode,
                mode => SimulatedNetwork.Truth(vocabulary[mode], truth.Factors[mode])
            );

    /// <summary>√n times the left singular vectors of a matrix of N(0.5, 1) entries.</summary>
    private static Matrix Positions(int nodes, int rank, Random random)
    {
        Matrix drawn = Matrix.Of(nodes, rank, (_, _) => Normal.Sample(random, 0.5, 1));
        var (values, vectors) = Decompositions.Eigen(drawn.TransposeTimes(drawn).ToDouble());
        Matrix positions = drawn.Times(vectors.ToFloat());
        positions.ScaleColumns(Array.ConvertAll(values, value => (float)Math.Sqrt(nodes / value)));
        return positions;
    }

    /// <summary>EEᵀ, with E uniform on (−1, 1).</summary>
    private static Matrix Interaction(int rank, Random random)
    {
        Matrix root = Matrix.Of(rank, rank, (_, _) => (2 * random.NextDouble()) - 1);
        return root.TimesTranspose(root);
    }

    private static Cube Interactions(int rank, int count, Random random)
    {
        var core = new Cube(rank, rank, count);
        for (int c = 0; c < count; c++)
            Interaction(rank, random).CopyTo(core.Slice(c));
        return core;
    }

    /// <summary>Each layer has the slice of the core that its label names.</summary>
    private static Tucker Classes(Matrix u, Cube core, int[] labels) =>
        new(core, [u, u, Matrix.Of(labels.Length, core.Size(2), (layer, label) => labels[layer] == label ? 1 : 0)]);

    private static Scorer ScorerOf(Shape shape, Tucker truth)
    {
        var parameters = new Parameters(
            new Layout(shape, new Ranks(truth.Core.Size(0), truth.Core.Size(1), truth.Core.Size(2)))
        );
        truth.CopyTo(parameters);
        return new Scorer(parameters);
    }

    private static CellSet Draw(Shape shape, Tucker truth, Random random)
    {
        Scorer scorer = ScorerOf(shape, truth);
        return CellSet.Of(
            shape.All().Where(cell => random.NextDouble() < Family.Logit.Mean(scorer.Score(cell))),
            shape.Slices
        );
    }
}
