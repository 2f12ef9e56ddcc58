using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using MathNet.Numerics.Statistics;

namespace HlsmMlNet.Checks;

/// <summary>A number that describes a network.</summary>
/// <param name="Name">Its name in tables.</param>
/// <param name="Meaning">What it measures, as the subject of a sentence.</param>
/// <param name="Of">Its value for some edges.</param>
internal sealed record NetworkStatistic(string Name, string Meaning, Func<IRowSet, double> Of);

/// <summary>The statistics that apply to a fit's shape. Shares of edges are taken on a sample, so that a hub costs no more than its edges.</summary>
internal sealed class NetworkStatistics(Fitted fit)
{
    public const string Degrees = "degreeSpread",
        TargetDegrees = "targetDegreeSpread",
        Reciprocity = "reciprocity",
        Triangles = "triangles",
        Overlap = "layerOverlap",
        Persistence = "persistence",
        SetSizes = "setSizes",
        Values = "valueSpread";

    private const int MostEdges = 10_000,
        Partners = 4;

    private readonly Vocabulary vocabulary = fit.Vocabulary;
    private readonly Shape shape = fit.Vocabulary.Shape;

    public IEnumerable<NetworkStatistic> All()
    {
        bool hasPairs = shape.Symmetry is Symmetry.Directed or Symmetry.Undirected,
            hasLayers =
                vocabulary.Kind.HasLayers()
                && shape.IdMode(vocabulary.LayerMode) > 0
                && !vocabulary.IsTime(vocabulary.LayerMode);

        // Every observed cell has a real value, so which cells have one says nothing.
        bool hasEdges = fit.Values != EdgeValues.Real;
        (bool Applies, NetworkStatistic Statistic)[] all =
        [
            (
                true,
                new(
                    Degrees,
                    hasEdges ? "The spread of the degrees" : "The spread of the ids' mean values",
                    rows => DegreeSpread(rows, 0)
                )
            ),
            (
                shape.SymmetricModes == 1 && !(shape.IsTuple && shape.IdMode(1) == 0),
                new(
                    TargetDegrees,
                    hasEdges ? "The spread of the targets' degrees" : "The spread of the targets' mean values",
                    rows => DegreeSpread(rows, 1)
                )
            ),
            (
                shape.Symmetry == Symmetry.Directed,
                new(
                    Reciprocity,
                    hasEdges ? "The share of edges that are returned" : "The correlation of a pair's two directions",
                    rows => Recurrence(rows, row => row[0] == row[1] ? null : [row[1], row[0], .. row[2..]])
                )
            ),
            (
                hasPairs && hasEdges,
                new(Triangles, "The share of paths of two edges that close into a triangle", Closure)
            ),
            (hasLayers && hasEdges, new(Overlap, "The share of edges that are in another layer too", LayerOverlap)),
            (
                vocabulary.Times is not null,
                new(
                    Persistence,
                    hasEdges
                        ? "The share of edges that are still there at the next time"
                        : "The correlation of a value with that of the next time",
                    rows =>
                        Recurrence(
                            rows,
                            row => row[^1] + 1 < shape.Size(vocabulary.TimeMode) ? [.. row[..^1], row[^1] + 1] : null
                        )
                )
            ),
            (
                shape.Symmetry == Symmetry.Hypergraph && (vocabulary.Dummy >= 0 || fit.EdgeListTerms is not null),
                new(
                    SetSizes,
                    "How much the nodes differ in the size of their sets",
                    rows => MeansById(rows, 0, (row, _) => row.Length).PopulationStandardDeviation()
                )
            ),
            (
                fit.Values is not null,
                new(
                    Values,
                    fit.Family.HasLogLink() ? "The spread of the values' logarithms" : "The spread of the values",
                    rows => (rows.Values ?? []).Select(Linked).PopulationStandardDeviation()
                )
            ),
        ];
        return all.Where(own => own.Applies).Select(own => own.Statistic);
    }

    private double Linked(float value) => fit.Family.Score(value);

    /// <summary>The standard deviation of the degrees over their mean.</summary>
    private double DegreeSpread(IRowSet rows, int mode)
    {
        if (fit.Values == EdgeValues.Real)
            return MeansById(rows, mode, (_, value) => Linked(value)).PopulationStandardDeviation();
        double[] degrees = new KnownRows(vocabulary, rows, []).Degrees(mode)[..vocabulary[mode].Count];
        return degrees.PopulationStandardDeviation() / degrees.Average();
    }

    /// <summary>For each id of a mode that has rows, the mean of some number over them.</summary>
    private IEnumerable<double> MeansById(IRowSet rows, int mode, Func<int[], float, double> number)
    {
        var sums = new (double Sum, int Count)[shape.Size(mode)];
        foreach (var (row, value) in rows.Rows)
        {
            foreach (
                int id in row.Where(
                    (_, place) => place == mode || Math.Max(shape.ModeAt(place), mode) < shape.SymmetricModes
                )
            )
                sums[id] = (sums[id].Sum + number(row, value), sums[id].Count + 1);
        }

        return sums.Where(own => own.Count > 0).Select(own => own.Sum / own.Count);
    }

    /// <summary>The share of the edges whose counterpart is an edge too, or for real values the correlation of the two.</summary>
    private double Recurrence(IRowSet rows, Func<int[], int[]?> counterpart)
    {
        float? ValueOf(int[] row) =>
            (rows is EdgeList list ? list.IndexOf(row) : ((CellRows)rows).Cells.IndexOf(vocabulary.CellOf(row)))
                is >= 0
                    and int at
                ? rows.Values?[at] ?? 1
                : null;
        (float Own, float? Other)[] pairs =
        [
            .. from edge in rows.Draw(MostEdges, 0).Rows
            let other = counterpart(edge.Row)
            where other is not null
            select (edge.Value, ValueOf(other)),
        ];
        if (fit.Values != EdgeValues.Real)
            return pairs.Select(pair => pair.Other is null ? 0.0 : 1).Mean();
        pairs = Array.FindAll(pairs, pair => pair.Other is not null);
        return Correlation.Pearson(
            pairs.Select(pair => Linked(pair.Own)),
            pairs.Select(pair => Linked(pair.Other!.Value))
        );
    }

    private double LayerOverlap(IRowSet rows)
    {
        ulong Key(ReadOnlySpan<int> row) =>
            Hash(row[(vocabulary.LayerMode + 1)..], Hash(row[..vocabulary.LayerMode], 0));
        ulong[] sample = [.. rows.Draw(MostEdges, 0).Rows.Select(edge => Key(edge.Row))];
        Dictionary<ulong, int> layers = sample.Distinct().ToDictionary(key => key, _ => 0);
        rows.ForEach(
            (row, _) =>
            {
                if (Key(row) is var key && layers.TryGetValue(key, out int count))
                    layers[key] = count + 1;
            }
        );
        return sample.Select(key => layers[key] > 1 ? 1.0 : 0).Mean();
    }

    /// <summary>For each end of an edge, a few of its other neighbours in the same layer are asked whether they link to the far end, in either direction.</summary>
    private static double Closure(IRowSet rows)
    {
        static ulong Key(ReadOnlySpan<int> row, int end) => Hash(row[2..], (ulong)row[end]);
        (int[] Row, int End)[] ends =
        [
            .. from edge in rows.Draw(MostEdges, 0).Rows from end in Enumerable.Range(0, 2) select (edge.Row, end),
        ];
        Dictionary<ulong, List<int>> neighbors = ends.Select(own => Key(own.Row, own.End))
            .Distinct()
            .ToDictionary(key => key, _ => new List<int>());
        rows.ForEach(
            (row, _) =>
            {
                for (int end = 0; end < 2; end++)
                    neighbors.GetValueOrDefault(Key(row, end))?.Add(row[1 - end]);
            }
        );

        var (random, paths, closed) = (new Random(0), 0.0, 0.0);
        foreach (var (row, end) in ends)
        {
            List<int> others = neighbors[Key(row, end)];
            for (int partner = 0; partner < Partners; partner++)
            {
                var (far, other) = (row[1 - end], others[random.Next(others.Count)]);
                if (other == far || other == row[end] || far == row[end])
                    continue;
                paths++;
                closed +=
                    rows.Contains([far, other, .. row.AsSpan(2)]) || rows.Contains([other, far, .. row.AsSpan(2)])
                        ? 1
                        : 0;
            }
        }

        return closed / paths;
    }

    private static ulong Hash(ReadOnlySpan<int> indices, ulong seed)
    {
        foreach (int index in indices)
            seed = SplitMix.Mix(SplitMix.Mix(seed + 1) + (ulong)index);
        return seed;
    }
}
