using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Buckets;

/// <summary>A bucket of sources and one of targets. As a block, it is the edges from the one to the other.</summary>
internal readonly record struct BucketPair(int Sources, int Targets)
{
    public int this[int side] => side == 0 ? Sources : Targets;
}

/// <summary>
/// Divides the ids of the first two modes into buckets, the edges into blocks, and an epoch into rounds. With B buckets, each run of B
/// consecutive ids is dealt out round-robin from a random bucket. So the buckets have even sizes, and no pattern in the ids' order survives.
/// </summary>
internal sealed class BucketGrid(Shape shape, int count)
{
    public Shape Shape => shape;

    public int Count => count;

    /// <summary>Whether sources and targets are the same nodes.</summary>
    public bool IsOneSet { get; } = shape.IdMode(1) == 0;

    /// <summary>The sides that have ids of their own.</summary>
    public int[] Sides => IsOneSet ? [0] : [0, 1];

    /// <summary>A block keeps a layer and a time as one slice, by <see cref="SliceOf"/>.</summary>
    public int Slices => shape.Slices * Times;

    /// <summary>The pairs of all rounds of an epoch hold each of these once.</summary>
    public IEnumerable<BucketPair> AllBlocks => Enumerable.Range(0, count).SelectMany(Round).SelectMany(Blocks);

    private int Times { get; } = shape.IsTuple ? shape.Size(3) : 1;

    public int SliceOf(int layer, int time) => (layer * Times) + time;

    public (int Layer, int Time) LayerAndTime(int slice) => Math.DivRem(slice, Times);

    public (int Bucket, int Place) Locate(int id)
    {
        var (place, rest) = Math.DivRem(id, count);
        return ((rest + Turn(place)) % count, place);
    }

    public int IdAt(int bucket, int place) => (place * count) + ((bucket + count - Turn(place)) % count);

    public int Size(int side, int bucket)
    {
        int full = shape.Size(side) / count;
        return full + (IdAt(bucket, full) < shape.Size(side) ? 1 : 0);
    }

    /// <summary>The block of a cell, and the cell by its ends' places there. An undirected edge goes from the lower bucket to the higher.</summary>
    public (BucketPair Block, Cell Local) Place(Cell cell)
    {
        var (source, target) = (Locate(cell.I), Locate(cell.J));
        if (shape.SymmetricModes > 1 && source.CompareTo(target) > 0)
            (source, target) = (target, source);
        return (new(source.Bucket, target.Bucket), new(source.Place, target.Place, cell.K));
    }

    /// <summary>The reverse of <see cref="Place"/>.</summary>
    public Cell Whole(BucketPair block, Cell local) =>
        shape.Canonical(new Cell(IdAt(block.Sources, local.I), IdAt(block.Targets, local.J), local.K));

    /// <summary>
    /// The pairs of a round, which hold each bucket once. In one set of nodes their numbers add up to the round's, and a bucket
    /// that is paired with itself, with half the edges, comes last.
    /// </summary>
    public BucketPair[] Round(int round) =>
        IsOneSet
            ?
            [
                .. from first in Enumerable.Range(0, count)
                let second = ((round % count) + count - first) % count
                where first <= second
                orderby first == second
                select new BucketPair(first, second),
            ]
            : [.. Enumerable.Range(0, count).Select(first => new BucketPair(first, (first + round) % count))];

    public BucketPair[] Blocks(BucketPair pair) =>
        shape.Symmetry == Symmetry.Directed && pair.Sources != pair.Targets
            ? [pair, new(pair.Targets, pair.Sources)]
            : [pair];

    public int NumberOf(BucketPair block) => (block.Sources * count) + block.Targets;

    /// <summary>The shape of a block alone. Between two buckets no id is at both ends, so those are two sets.</summary>
    public Shape ShapeOf(BucketPair block)
    {
        int SizeOf(int mode) => mode < 2 ? Size(mode, block[mode]) : shape.Size(mode);
        if (!IsOneSet || block.Sources == block.Targets)
            return shape.Resized(SizeOf);
        return shape.IsTuple
            ? Shape.OfTuples(
                Symmetry.General,
                [.. shape.AllModes.Select(SizeOf)],
                [.. shape.AllModes],
                hasTimes: true,
                loops: true
            )
            : shape.Resized(SizeOf) with
            {
                Symmetry = Symmetry.General,
                Loops = false,
            };
    }

    /// <summary>Cells of a source, a target and a slice as rows of four ids.</summary>
    public EdgeList AsTuples(CellSet cells)
    {
        var list = new EdgeListBuilder(cells.Values is not null);
        foreach (var (at, cell) in cells.Index())
        {
            var (layer, time) = LayerAndTime(cell.K);
            list.Add([cell.I, cell.J, layer, time], cells.ValueAt(at));
        }

        return list.Build();
    }

    private int Turn(int place) => (int)Math.BigMul(SplitMix.Mix((ulong)place), (ulong)count, out _);
}
