using System.Runtime.CompilerServices;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.FullBatch;

/// <summary>A block with its share of the loss and of the gradient, kept until it can be added in the plan's order.</summary>
internal sealed class BlockResult(Layout layout, int slicesPerBlock)
{
    private readonly Matrix[] gradients =
    [
        .. layout.Modes.Select((mode, index) => new Matrix(index < 2 ? Block.MaxSide : slicesPerBlock, mode.Width)),
    ];
    private readonly Matrix interactions = new(slicesPerBlock, layout.Ranks.First * layout.Ranks.Second);

    public Block Block { get; } = new();

    public double Loss { get; set; }

    /// <summary>The gradient by each slice's interaction matrix, a row for each.</summary>
    public Matrix Interactions => interactions.RowRange(0, Block.Job.Slices);

    /// <summary>The gradient by the table rows that the block uses in a mode.</summary>
    public Matrix Gradient(int mode) =>
        gradients[mode]
            .RowRange(
                0,
                mode switch
                {
                    0 => Block.Rows.Count,
                    1 => Block.Columns.Count,
                    _ => Block.Job.Slices,
                }
            );

    /// <summary>Adds the rows that belong to one of several owners. A row has one owner, so its sum has one order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Parameters gradient, Matrix interactionGradient, int firstSlice, int owner, int owners)
    {
        for (int mode = 0; mode < 2; mode++)
        {
            Matrix table = gradient.Table(mode),
                rows = gradients[mode];
            ReadOnlySpan<int> ids = (mode == 0 ? Block.Rows : Block.Columns).Ids;
            int first = FirstOwned(table.Rows, owner, owners),
                end = FirstOwned(table.Rows, owner + 1, owners);
            foreach (int id in ids)
            {
                if (id >= first && id < end)
                    Prefetch.Row(table[id]);
            }

            for (int at = 0; at < ids.Length; at++)
            {
                if (ids[at] >= first && ids[at] < end)
                    Vectors.AddScaled(1, rows[at], table[ids[at]]);
            }
        }

        Matrix slices = gradient.Table(2);
        for (int at = 0, slice = Block.Job.Slice; at < Block.Job.Slices; at++, slice++)
        {
            if (slice < FirstOwned(slices.Rows, owner, owners) || slice >= FirstOwned(slices.Rows, owner + 1, owners))
                continue;
            Vectors.AddScaled(1, gradients[2][at], slices[slice]);
            Vectors.AddScaled(1, interactions[at], interactionGradient[slice - firstSlice]);
        }
    }

    private static int FirstOwned(int rows, int owner, int owners) => (int)((long)rows * owner / owners);
}
