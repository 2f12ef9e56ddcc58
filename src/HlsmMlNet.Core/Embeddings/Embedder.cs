using System.IO.Hashing;
using System.Runtime.InteropServices;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Embeddings;

/// <summary>
/// Makes the embedding of each mode from blocks of slots. All come from the positions, the attributes and the ids' text.
/// No new decomposition is computed, so a model that keeps the axes of an earlier one keeps those of its embeddings too.
/// </summary>
internal sealed class Embedder
{
    // The norm of each block relative to the Surroundings block. These scales do not affect a tree model, but they
    // do affect a penalised linear one.
    private const float OfPosition = 0.4f,
        OfAttributes = 1.5f,
        OfDegree = 0.25f,
        OfLayers = 0.2f;
    private const int LayerAxes = 4;

    private readonly Fitted fit;
    private readonly Vocabulary vocabulary;
    private readonly IRowSet edges;
    private readonly Func<int, Matrix> positions;
    private readonly WalkGraph graph;
    private readonly Matrix surroundings;

    // Every block's width is a multiple of this, which falls on large networks to bound the memory.
    private readonly int unit;

    public Embedder(Fitted fit, IRowSet edges, Func<int, Matrix> positions)
    {
        (this.fit, vocabulary, this.edges, this.positions, graph) = (
            fit,
            fit.Vocabulary,
            edges,
            positions,
            new(fit, edges, fit.Workers())
        );
        unit = graph.Vertices switch
        {
            <= 150_000 => 32,
            <= 600_000 => 16,
            _ => 8,
        };
        surroundings = Diffusions.Surroundings(graph, Seeds());
    }

    public Embedding Of(int mode)
    {
        mode = vocabulary.Shape.IdMode(mode);
        List<Block> blocks = [Block.Numbered("Position", Directions(mode), OfPosition)];
        blocks.AddRange(graph.Modes.Contains(mode) ? OfVertices(mode) : OfContexts(mode));
        var rows = new Matrix(vocabulary[mode].Count, blocks.Sum(block => block.Names.Length));
        int first = 0;
        foreach (var (names, own, weight) in blocks)
        {
            rows.ColumnRange(first, names.Length).Add(weight, own);
            first += names.Length;
        }

        return new(vocabulary[mode], rows, [.. blocks.SelectMany(block => block.Names)]);
    }

    private IEnumerable<Block> OfVertices(int mode)
    {
        yield return Block.Numbered("Surroundings", graph.RowsOf(mode, surroundings), 1);
        foreach (int owner in graph.Modes.Where(owner => fit.AttributeFeatures[owner] is not null))
        {
            Matrix own = Attributes(owner),
                all = new(graph.Vertices, own.Columns);
            own.CopyTo(graph.RowsOf(owner, all));
            Matrix smooth = graph.RowsOf(mode, Diffusions.Smoothed(graph, all));
            smooth.NormalizeRows();
            yield return Block.Numbered(
                owner == mode ? "Attributes" : $"AttributesOfColumn{owner + 1}",
                smooth,
                OfAttributes
            );
        }

        var (degrees, ofNeighbors) = (new Matrix(graph.Vertices, 1), new Matrix(graph.Vertices, 1));
        foreach (int other in graph.Modes)
            LogDegrees(other).CopyTo(graph.RowsOf(other, degrees));
        graph.Step(degrees, ofNeighbors);
        yield return Standardized("Degree", graph.RowsOf(mode, degrees));
        yield return Standardized("NeighborDegree", graph.RowsOf(mode, ofNeighbors));
        if (vocabulary.Shape.Symmetry == Symmetry.Directed)
            yield return Standardized("SourceDegree", LogDegrees(mode, place => place == 0));
        if (vocabulary.Kind.HasLayers() && !graph.Modes.Contains(vocabulary.Shape.IdMode(vocabulary.LayerMode)))
            yield return ByLayer(mode);
    }

    /// <summary>A layer or a time has the mean surroundings of the ids in its rows.</summary>
    private IEnumerable<Block> OfContexts(int mode)
    {
        var sums = new Matrix(vocabulary[mode].Count, surroundings.Columns);
        edges.ForEach(
            (row, _) =>
            {
                for (int place = 0; place < row.Length; place++)
                {
                    if (graph.VertexAt(row, place) is >= 0 and int vertex)
                        Vectors.AddScaled(1, surroundings[vertex], sums[row[mode]]);
                }
            }
        );
        sums.NormalizeRows();
        yield return Block.Numbered("Surroundings", sums, 1);
        if (fit.AttributeFeatures[mode] is not null)
            yield return Block.Numbered("Attributes", Attributes(mode), OfAttributes);
        yield return Standardized("Degree", LogDegrees(mode));
    }

    /// <summary>For each main axis of the layers' positions: where on it an id's edges lie, and how its neighbours differ from one end to the other.</summary>
    private Block ByLayer(int mode)
    {
        int layer = vocabulary.LayerMode,
            width = 1 + (unit / 2);
        Matrix axes = Leading(positions(layer), LayerAxes),
            sums = new(vocabulary[mode].Count, LayerAxes * width);
        axes.Scale(Math.Sqrt(axes.Rows));
        axes.CentreColumns();
        float[] partners = new float[vocabulary[mode].Count];
        edges.ForEach(
            (row, _) =>
            {
                for (int place = 0; place < row.Length; place++)
                {
                    if (vocabulary.Shape.IdModeAt(place) != mode)
                        continue;
                    ReadOnlySpan<float> partner = surroundings[graph.VertexAt(row, place == 0 ? 1 : 0)][..(width - 1)];
                    for (int axis = 0; axis < LayerAxes; axis++)
                    {
                        Span<float> own = sums[row[place]].Slice(axis * width, width);
                        own[0] += axes[row[layer], axis];
                        Vectors.AddScaled(MathF.Sqrt(6) * axes[row[layer], axis], partner, own[1..]);
                    }

                    partners[row[place]]++;
                }
            }
        );
        sums.ScaleRows(Array.ConvertAll(partners, count => 1 / (count + 1)));
        return new(
            [
                .. Enumerable
                    .Range(0, sums.Columns)
                    .Select(slot => $"LayerAxis{1 + (slot / width)}.{(slot % width == 0 ? "Mean" : slot % width)}"),
            ],
            sums,
            OfLayers
        );
    }

    /// <summary>Each vertex starts from its position, and from noise that its id decides, which lets the walk find more groups than the fit's rank.</summary>
    private Matrix Seeds()
    {
        var seeds = new Matrix(graph.Vertices, 3 * unit);
        foreach (int mode in graph.Modes)
        {
            Matrix own = graph.RowsOf(mode, seeds),
                directions = Directions(mode);
            for (int index = 0; index < own.Rows; index++)
            {
                var random = new SplitMix(
                    XxHash3.HashToUInt64(MemoryMarshal.AsBytes(vocabulary[mode][index].AsSpan())),
                    mode,
                    0
                );
                foreach (ref float value in own[index])
                    value = (random.Next(2) == 0 ? 1 : -1) / MathF.Sqrt(unit);
                directions[index].CopyTo(own[index]);
            }
        }

        return seeds;
    }

    private Matrix Directions(int mode)
    {
        Matrix directions = Leading(positions(mode), Math.Min(unit, positions(mode).Columns));
        directions.CentreColumns();
        directions.NormalizeRows();
        return directions;
    }

    private Matrix Attributes(int mode)
    {
        Matrix points = fit.AttributeFeatures[mode]!.Points;
        return points.Corner(vocabulary[mode].Count, Math.Min(points.Columns, 4 * unit));
    }

    private Matrix LogDegrees(int mode, Func<int, bool>? placeCounts = null)
    {
        float[] degrees = new float[vocabulary[mode].Count];
        edges.ForEach(
            (row, _) =>
            {
                for (int place = 0; place < row.Length; place++)
                {
                    if (vocabulary.Shape.IdModeAt(place) == mode && placeCounts?.Invoke(place) != false)
                        degrees[row[place]]++;
                }
            }
        );
        return Matrix.Of(degrees.Length, 1, (index, _) => double.LogP1(degrees[index]));
    }

    /// <summary>A copy of the first columns, with zeros for any that are missing.</summary>
    private static Matrix Leading(Matrix all, int columns)
    {
        var leading = new Matrix(all.Rows, columns);
        all.ColumnRange(0, Math.Min(columns, all.Columns)).CopyTo(leading);
        return leading;
    }

    private static Block Standardized(string name, Matrix column)
    {
        column = column.Copy();
        column.CentreColumns();
        return new([name], column, OfDegree / (float)Math.Max(Math.Sqrt(column.Dot(column) / column.Rows), 0.01));
    }

    private sealed record Block(string[] Names, Matrix Rows, float Weight)
    {
        public static Block Numbered(string name, Matrix rows, float weight) =>
            new([.. Enumerable.Range(1, rows.Columns).Select(slot => $"{name}.{slot}")], rows, weight);
    }
}
