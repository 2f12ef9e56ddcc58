using System.Runtime.InteropServices;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Minibatch;

/// <summary>
/// Importance sampling of the non-edges of a network of tuples, each weighted by the number of cells that it stands for. Uniform
/// draws would almost never find a high-scoring non-edge, so half of the draws are corrupted edges, with one id replaced.
/// </summary>
internal sealed class TupleNonEdgeSampler
{
    private const int MostSeeds = 50_000;

    private readonly Shape shape;
    private readonly EdgeList seeds;
    private readonly UnigramTable[] unigrams;

    // How many of the seeds have the same ids in all places but one.
    private readonly Dictionary<ulong, int> neighbors = [];

    public TupleNonEdgeSampler(Shape shape, EdgeList edges, int seed)
    {
        (this.shape, seeds) = (shape, edges.Draw(MostSeeds, seed));
        unigrams = [.. shape.AllModes.Select(mode => new UnigramTable(edges.Totals(shape, mode)))];
        foreach (int[] edge in seeds.All)
        {
            ulong whole = Completions.Hash(shape, edge);
            foreach (int place in shape.AllModes)
                CollectionsMarshal.GetValueRefOrAddDefault(
                    neighbors,
                    Completions.Key(shape, whole, edge, place),
                    out _
                )++;
        }
    }

    /// <summary>Those of so many draws that pass the test, with weights under which sums over all such cells are unbiased.</summary>
    public (int[] Cell, float Weight)[] Draw(int draws, Func<int[], bool> isNonEdge, int seed, Workers workers)
    {
        var drawn = new (int[] Cell, float Weight)[draws];
        workers.InRuns(
            draws,
            draw =>
            {
                int[] cell = DrawOne(draw % 2 == 0, new SplitMix((ulong)seed, draw, 0));
                if (!shape.IsImpossible(cell) && isNonEdge(cell))
                    drawn[draw] = (cell, (float)Math.Min(1 / (draws * Chance(cell)), 1e30));
            }
        );
        return Array.FindAll(drawn, one => one.Weight > 0);
    }

    private int[] DrawOne(bool isNearEdge, SplitMix random)
    {
        int[] cell = seeds[random.Next(seeds.Count)].ToArray();
        int changed = random.Next(cell.Length);
        for (int place = 0; place < cell.Length; place++)
            cell[place] = isNearEdge && place != changed ? cell[place] : unigrams[place].Draw(ref random);
        shape.Canonicalize(cell);
        return cell;
    }

    /// <summary>The chance that one draw gives a cell, in any of its orders.</summary>
    private double Chance(int[] cell)
    {
        bool isLoop = cell[0] == cell[1];
        double near = 0,
            anywhere = isLoop ? 1 : shape.Orders;
        ulong whole = Completions.Hash(shape, cell);
        for (int place = 0; place < cell.Length; place++)
        {
            double share = (double)unigrams[place].Frequency(cell[place]) / unigrams[place].Total;
            anywhere *= share;
            if (place != 1 || !isLoop || shape.Orders == 1)
                near +=
                    share
                    * neighbors.GetValueOrDefault(Completions.Key(shape, whole, cell, place))
                    / seeds.Count
                    / cell.Length;
        }

        return (near + anywhere) / 2;
    }
}
