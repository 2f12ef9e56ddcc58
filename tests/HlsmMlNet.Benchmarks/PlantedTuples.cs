using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace HlsmMlNet.Benchmarks;

/// <summary>A row of up to five ids, or a set of any number.</summary>
internal sealed record PlantedRow(string[] Members, float Value = 1)
{
    public string A => Members[0];
    public string B => Members[1];
    public string C => Members.ElementAtOrDefault(2) ?? "";
    public string D => Members.ElementAtOrDefault(3) ?? "";
    public string E => Members.ElementAtOrDefault(4) ?? "";
}

/// <summary>Tuples whose true scores are known: a constant, an offset for each id, and a real CP decomposition.</summary>
internal sealed class PlantedTuples
{
    private readonly int[] sizes;
    private readonly double level;
    private readonly double[][][] rows;

    public PlantedTuples(int[] sizes, int rank, double level, int seed)
    {
        (this.sizes, this.level) = (sizes, level);
        var random = new Random(seed);
        double[] Row() =>
            [
                Normal.Sample(random, 0, 0.3),
                .. Enumerable
                    .Range(0, rank)
                    .Select(_ => Normal.Sample(random, 0.6, 0.65) * (random.Next(5) == 0 ? -1 : 1)),
            ];
        rows = [.. sizes.Select(size => Enumerable.Range(0, size).Select(_ => Row()).ToArray())];
    }

    public NetworkColumns Columns => NetworkColumns.General("A", "B", "C", "D", sizes.Length > 4 ? ["E"] : []);

    public IEnumerable<int[]> Cells =>
        sizes.Aggregate(
            (IEnumerable<int[]>)
                [
                    [],
                ],
            (cells, size) => cells.SelectMany(_ => Enumerable.Range(0, size), (cell, id) => (int[])[.. cell, id])
        );

    public static string[] Names(int[] cell) => [.. cell.Select((id, column) => $"{"abcde"[column]}{id}")];

    public double Score(int[] cell) =>
        level
        + cell.Select((id, column) => rows[column][id][0]).Sum()
        + Enumerable
            .Range(1, rows[0][0].Length - 1)
            .Sum(axis =>
                cell.Select((id, column) => rows[column][id][axis]).Aggregate((product, next) => product * next)
            );

    /// <summary>Edges, counts, or a fifth of the cells with real values whose noise has a variance of 1.</summary>
    public PlantedRow[] Draw(EdgeValues? values, Random random)
    {
        float Outcome(double score) =>
            values switch
            {
                null => random.NextDouble() < SpecialFunctions.Logistic(score) ? 1 : 0,
                EdgeValues.Counts => Poisson.Sample(random, Math.Exp(score / 2)),
                _ => random.Next(5) == 0 ? (float)Normal.Sample(random, score, 1) : 0,
            };
        return
        [
            .. Cells.Select(cell => new PlantedRow(Names(cell), Outcome(Score(cell)))).Where(row => row.Value != 0),
        ];
    }
}
