using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Structure;

/// <summary>
/// Where nodes are at each time. A node has one row for all times, and what changes is how that row scores. So its place at a time is its profile: its
/// scores with a sample of typical partners, less those of the average node. Safe to share between threads.
/// </summary>
internal sealed class NodePaths
{
    public const int Dimensions = 2;

    private const int Partners = 256,
        TimesForAxes = 50,
        NodesForAxes = 500;

    private readonly Fitted fit;
    private readonly EdgeScorer scorer;
    private readonly Matrix times;

    // For each place that holds a node: all nodes' rows there, less their mean, and some edges whose other ids are the partners.
    private readonly (int Place, Matrix Rows, int[][] Edges)[] roles;
    private readonly Lazy<Matrix[][]> maps;

    public NodePaths(Fitted fit, EdgeScorer scorer, IRowSet edges)
    {
        Shape shape = fit.Vocabulary.Shape;
        (this.fit, this.scorer, times) = (fit, scorer, fit.Parameters.Table(fit.Vocabulary.TimeMode));
        int[] places = [.. shape.AllModes.Where(mode => shape.IdMode(mode) == 0)];
        roles =
        [
            .. places.Select(place =>
                (
                    place,
                    Centred(scorer.Rows.Candidates[place]),
                    edges.Draw(Partners / places.Length, place).Rows.Select(edge => edge.Row).ToArray()
                )
            ),
        ];
        maps = new(FindMaps);
    }

    /// <summary>How far each node's profile moved from one span of times to another, and how far its partners did.</summary>
    public double[] Distances(IRowSet edges, Range before, Range after)
    {
        double[] squares =
            fit.Values == EdgeValues.Real ? new double[fit.Vocabulary[0].Count] : PartnerShifts(edges, before, after);
        foreach (var (role, (first, second)) in roles.Zip(Weights(before).Zip(Weights(after))))
        {
            second.Add(-1, first);
            Matrix images = role.Rows.Times(second.TransposeTimes(second));
            for (int node = 0; node < squares.Length; node++)
                squares[node] += Vectors.Dot(images[node], role.Rows[node]);
        }

        return Array.ConvertAll(squares, square => Math.Sqrt(Math.Max(square, 0)));
    }

    /// <summary>A node's profile at a time, on the principal axes of all profiles.</summary>
    public float[] Position(int node, int time)
    {
        var position = new Matrix(1, Dimensions);
        foreach (var (role, map) in roles.Zip(maps.Value[time]))
            Products.Add(role.Rows.RowRange(node, 1), map, position);
        return [.. position.Span];
    }

    /// <summary>
    /// A low rank has no room for a few nodes that move on their own, but their edges show it. This is the squared distance between the mean
    /// partners of a node in two spans, by how the nodes would score them, less what chance could explain.
    /// </summary>
    private double[] PartnerShifts(IRowSet edges, Range before, Range after)
    {
        const int MostEdges = 300_000,
            FewestEdges = 3;
        const double TimesChance = 3;
        int SpanOf(int time) =>
            Array.FindIndex([before, after], span => time >= span.Start.Value && time < span.End.Value);
        var (usual, squares) = (scorer.WithGiven(times.MeanRow()), new double[fit.Vocabulary[0].Count]);
        int[][] rows = [.. edges.Draw(MostEdges, 0).Rows.Select(edge => edge.Row).Where(row => SpanOf(row[^1]) >= 0)];
        foreach (var alike in roles.GroupBy(role => fit.Vocabulary.Shape.SymmetricModes > 1 ? 0 : role.Place))
        {
            Matrix nodes = alike.First().Rows,
                root = Decompositions.Power(nodes.TransposeTimes(nodes).ToDouble() / nodes.Rows, 0.5).ToFloat();
            Matrix Partners((int[] Row, int Place)[] ends)
            {
                var weights = new Matrix(ends.Length, nodes.Columns);
                foreach (var (at, (row, place)) in ends.Index())
                    usual.Linearize([.. row[..^1], Vocabulary.Given], place, weights[at]);
                return weights.Times(root);
            }

            foreach (
                var ends in rows.SelectMany(row => alike.Select(role => (Row: row, role.Place)))
                    .GroupBy(end => end.Row[end.Place])
            )
            {
                Matrix[] spans =
                [
                    .. Enumerable
                        .Range(0, 2)
                        .Select(span => Partners([.. ends.Where(end => SpanOf(end.Row[^1]) == span)])),
                ];
                if (spans.Any(span => span.Rows < FewestEdges))
                    continue;
                double shift = System.Numerics.Tensors.TensorPrimitives.Distance<float>(
                    spans[0].MeanRow(),
                    spans[1].MeanRow()
                );
                Array.ForEach(spans, span => span.CentreColumns());
                double chance =
                    spans.Sum(span => span.Dot(span))
                    / (spans.Sum(span => span.Rows) - 2)
                    * spans.Sum(span => 1.0 / span.Rows);
                squares[ends.Key] +=
                    fit.Line.Slope * fit.Line.Slope * Math.Max((shift * shift) - (TimesChance * chance), 0);
            }
        }

        return squares;
    }

    private static Matrix Centred(Matrix rows)
    {
        Matrix centred = rows.Copy();
        centred.CentreColumns();
        return centred;
    }

    /// <summary>For each role, the weights that each partner's score puts on a node's row, at the mean of some times. They are scaled so that a sum of squares is a mean.</summary>
    private Matrix[] Weights(Range span)
    {
        var (first, count) = span.GetOffsetAndLength(times.Rows);
        EdgeScorer atTime = scorer.WithGiven(times.RowRange(first, count).MeanRow());
        return Array.ConvertAll(
            roles,
            role =>
            {
                var weights = new Matrix(role.Edges.Length, role.Rows.Columns);
                foreach (var (at, edge) in role.Edges.Index())
                    atTime.Linearize([.. edge[..^1], Vocabulary.Given], role.Place, weights[at]);
                weights.Scale(fit.Line.Slope / Math.Sqrt(roles.Sum(own => own.Edges.Length)));
                return weights;
            }
        );
    }

    /// <summary>For each time and role, the map from a node's row to its position.</summary>
    private Matrix[][] FindMaps()
    {
        int[] firsts = [.. roles.Select((_, at) => roles.Take(at).Sum(role => role.Edges.Length))];
        int partners = roles.Sum(role => role.Edges.Length),
            stride = 1 + (roles[0].Rows.Rows / NodesForAxes);
        var moments = new Matrix(partners, partners);
        foreach (int time in Enumerable.Sequence(0, times.Rows - 1, 1 + (times.Rows / TimesForAxes)))
        {
            var profiles = new Matrix(roles[0].Rows.EveryRow(stride).Rows, partners);
            foreach (var (at, weights) in Weights(time..(time + 1)).Index())
                Products.AddDots(
                    roles[at].Rows.EveryRow(stride),
                    weights,
                    profiles.ColumnRange(firsts[at], weights.Rows)
                );
            Products.AddTransposed(profiles, profiles, moments);
        }

        Matrix axes = Decompositions.Eigen(moments.ToDouble()).Vectors.Resize(partners, Dimensions).ToFloat();
        var found = new Matrix[times.Rows][];
        fit.Workers()
            .For(
                times.Rows,
                (time, _) =>
                    found[time] = [
                        .. Weights(time..(time + 1))
                            .Select((weights, at) => weights.TransposeTimes(axes.RowRange(firsts[at], weights.Rows))),
                    ]
            );
        return found;
    }
}
