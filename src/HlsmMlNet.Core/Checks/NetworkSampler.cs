using System.Numerics.Tensors;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Prediction;

namespace HlsmMlNet.Checks;

/// <summary>
/// Draws networks from a fit. Where the cells are few, or not many more than the edges, each is drawn on its own. Otherwise
/// <see cref="EdgeChains"/> draws the edges directly. One seed gives one network, at any thread count.
/// </summary>
internal sealed class NetworkSampler
{
    // All cells are gone through if there are at most so many, or so many for each edge. A cell of tuples costs far more than one in a tile.
    private const double FewCells = 2e7,
        CellsPerEdge = 1000,
        TupleCost = 100;

    // With neighbourhood terms, the sources are redrawn in so many groups, each given the edges of the others, and all of them so many times.
    private const int Groups = 4,
        Sweeps = 2;

    private const int RowsPerJob = 256,
        CellsPerJob = 4096;

    private readonly Fitted fit;
    private readonly CellSet? edges;
    private readonly Predictor predictor;
    private readonly OutcomeSampler outcomes;
    private readonly IRowSet? listed;
    private readonly Shape shape;

    public NetworkSampler(Fitted fit, CellSet? edges)
    {
        (this.fit, this.edges, shape, predictor, listed) = (
            fit,
            edges,
            fit.Vocabulary.Shape,
            new(fit, edges: null),
            ListedCells(fit, edges)
        );
        outcomes = new(fit, predictor);
        // A tuple's score is no probability without its neighbourhood terms, and chains need only the ratios of rates.
        double cost =
            fit.EdgeListTerms is null ? shape.Cells
            : shape.IsTuple && !fit.Summary.Neighborhood ? TupleCost * shape.Volume
            : double.PositiveInfinity;
        GoesThroughCells = listed is not null || cost <= Math.Max(FewCells, CellsPerEdge * fit.Summary.Network.Edges);
        Cost =
            listed is not null ? TupleCost * listed.Count
            : !GoesThroughCells ? CellsPerEdge * fit.Summary.Network.Edges
            : HasTerms ? 100 * cost
            : cost;
    }

    /// <summary>The work of one draw, in cells of a tile.</summary>
    public double Cost { get; }

    /// <summary>Whether the draws follow the model's neighbourhood terms, and not its latent score alone.</summary>
    public bool HasTerms => fit.Stacks is not null && GoesThroughCells && listed is null;

    private bool GoesThroughCells { get; }

    /// <summary>The observed cells of a fit that observes only the listed ones, and otherwise null.</summary>
    public static IRowSet? ListedCells(Fitted fit, CellSet? edges) =>
        fit.KnownLists is { } lists
            ? fit.Summary.Network.UnlistedCells == UnlistedCells.Unobserved
            && (fit.Values == EdgeValues.Real || lists.NonEdges.Count > 0)
                ? lists.Edges.With(null).Union(lists.NonEdges)
                : null
            : edges is null || (fit.Values != EdgeValues.Real && fit.ListedNonEdges is null)
                ? null
                : new CellRows(
                    edges.With(null).Union(fit.ListedNonEdges ?? CellSet.Empty(edges.Slices)),
                    fit.Vocabulary
                );

    /// <summary>The edges of one network, with their values if the model has any.</summary>
    public IRowSet Draw(int seed, Workers workers)
    {
        if (listed is not null)
            return Collect(OneByOne(listed.Rows.Select(cell => cell.Row), seed, workers));
        if (!GoesThroughCells)
            return Collect(new EdgeChains(fit, predictor, outcomes, fit.Known(edges)?.Edges).Draw(seed, workers));
        if (shape.IsTuple)
            return Collect(OneByOne(AllTuples(), seed, workers));
        return HasTerms
            ? ByGibbs(seed, workers)
            : Collect(InTiles(predictor, [.. Enumerable.Range(0, shape.Rows)], seed, workers));
    }

    /// <summary>The terms count edges, so each cell depends on the others. The chain starts from the observed network.</summary>
    private CellRows ByGibbs(int seed, Workers workers)
    {
        CellSet network = edges!;
        for (int round = 0; round < Groups * Sweeps; round++)
        {
            bool IsRedrawn(int source) =>
                new SplitMix((ulong)seed, source, round / Groups).Next(Groups) == round % Groups;
            int[] sources = [.. Enumerable.Range(0, shape.Rows).Where(IsRedrawn)];
            (int[] Row, float Value)[] drawn =
            [
                .. InTiles(new(fit with { Sequences = null }, network), sources, HashSeed(seed, round, -1), workers),
            ];

            // Each new edge makes others likelier, so the chain would run away if these sources could have many more than they had.
            var random = new Random(HashSeed(seed, round, -2));
            double kept = (double)edges!.Where(cell => IsRedrawn(cell.I)).Count / drawn.Length;
            var redrawn = (CellRows)Collect(drawn.Where(_ => random.NextDouble() < kept));
            network = network.Where(cell => !IsRedrawn(cell.I)).Union(redrawn.Cells);
        }

        return new(network, fit.Vocabulary);
    }

    private IEnumerable<(int[] Row, float Value)> InTiles(Predictor scores, int[] sources, int seed, Workers workers)
    {
        var (ranker, columns) = (new Ranker(scores), Enumerable.Range(0, shape.Columns).ToArray());
        CellRanker[] bands =
        [
            .. sources
                .Chunk(Math.Max(RowsPerJob, sources.Length / 16))
                .Select(rows => new CellRanker(fit, ranker, rows, columns)),
        ];
        return InJobs(
            bands.Length * shape.Slices,
            seed,
            workers,
            (job, random, drawn) =>
            {
                int slice = job / bands.Length;
                bands[job % bands.Length]
                    .Visit(
                        slice,
                        (row, targets, rough) => DrawFiber(new(row, 0, slice), targets, rough, random, drawn),
                        default
                    );
            }
        );
    }

    /// <summary>Thinning: cells come up at the chance of the likeliest one, by geometric skips, and each is then kept at its own share of that.</summary>
    private void DrawFiber(
        Cell fiber,
        ReadOnlySpan<int> targets,
        ReadOnlySpan<float> scores,
        Random random,
        List<(int[], float)> drawn
    )
    {
        double most = outcomes.Chance(TensorPrimitives.Max(scores)),
            logMiss = Math.Log(1 - most);
        double Skip() =>
            logMiss < 0 ? Math.Floor(Math.Log(1 - random.NextDouble()) / logMiss) : double.PositiveInfinity;
        for (double at = Skip(); at < scores.Length; at += 1 + Skip())
        {
            var (cell, score) = (fiber with { J = targets[(int)at] }, scores[(int)at]);
            if (shape.Contains(cell) && random.NextDouble() * most < outcomes.Chance(score))
                drawn.Add((fit.Vocabulary.RowOf(cell), outcomes.Value(score, random)));
        }
    }

    private IEnumerable<(int[] Row, float Value)> OneByOne(IEnumerable<int[]> cells, int seed, Workers workers)
    {
        int[][][] chunks = [.. cells.Chunk(CellsPerJob)];
        return InJobs(
            chunks.Length,
            seed,
            workers,
            (job, random, drawn) =>
            {
                foreach (int[] row in chunks[job])
                {
                    float score = predictor.Score(row);
                    if (random.NextDouble() < outcomes.Chance(score))
                        drawn.Add((row, outcomes.Value(score, random)));
                }
            }
        );
    }

    /// <summary>Runs job(number, random, drawn) for each number, each with a random stream of its own.</summary>
    public static IEnumerable<(int[] Row, float Value)> InJobs(
        int count,
        int seed,
        Workers workers,
        Action<int, Random, List<(int[], float)>> job
    )
    {
        var drawn = new List<(int[] Row, float Value)>[count];
        workers.For(count, (at, _) => job(at, new(HashSeed(seed, at, 0)), drawn[at] = []));
        return drawn.SelectMany(rows => rows);
    }

    /// <summary>Streams of <see cref="Random"/> with nearby seeds are correlated.</summary>
    public static int HashSeed(int seed, int first, int second) =>
        new SplitMix((ulong)seed, first, second).Next(int.MaxValue);

    private IEnumerable<int[]> AllTuples() =>
        shape
            .AllModes.Aggregate(
                (IEnumerable<int[]>)
                    [
                        [],
                    ],
                (rows, mode) =>
                    rows.SelectMany(row =>
                        Enumerable.Range(0, shape.Size(mode)).Select(int[] (index) => [.. row, index])
                    )
            )
            .Where(row => !shape.IsImpossible(row) && (shape.SymmetricModes == 1 || row[0] <= row[1]));

    /// <summary>The rows in the form that the fit has its own, without those of cells that it did not observe.</summary>
    private IRowSet Collect(IEnumerable<(int[] Row, float Value)> drawn) => Collect(fit, drawn);

    /// <inheritdoc cref="Collect(IEnumerable{ValueTuple{int[], float}})"/>
    public static IRowSet Collect(Fitted fit, IEnumerable<(int[] Row, float Value)> drawn)
    {
        if (fit.EdgeListTerms is not null)
            return EdgeList.Of(drawn, fit.Values is not null);
        (int[] Row, float Value)[] rows = [.. drawn];
        CellSet cells = CellSet.Sort(
            Array.ConvertAll(rows, own => fit.Vocabulary.CellOf(own.Row)),
            fit.Vocabulary.Shape.Slices,
            fit.Values is null ? [] : Array.ConvertAll(rows, own => own.Value)
        );
        return new CellRows(
            fit.Unobserved is { Count: > 0 } unobserved ? cells.Where(cell => !unobserved.Contains(cell)) : cells,
            fit.Vocabulary
        );
    }
}
