using HlsmMlNet.Disk;
using HlsmMlNet.Minibatch;
using HlsmMlNet.Model;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Buckets;

/// <summary>
/// The parameters that belong to no bucket, and so to every pair: the core, and the rows of layers and times. Each row here ends
/// in its Adagrad sum.
/// </summary>
internal sealed class SharedRows
{
    private readonly Layout layout;

    // The fitted numbers of the core, and then each table.
    private readonly Matrix[] groups;

    public SharedRows(Layout layout)
    {
        this.layout = layout;
        int slices = layout.Ranks.Third,
            numbers = Interaction.Length(layout);
        Matrix core =
            layout.CoreForm() == CoreForm.Mixed
                ? new(Math.Min(slices, 1), (slices * numbers) + 1)
                : new(slices, numbers + 1);
        groups = [core, .. Tables.Select(table => new Matrix(layout.Shape.Size(table), layout.Modes[table].Width + 1))];
    }

    private IEnumerable<int> Tables => layout.Shape.AllModes.Skip(2);

    public void Read(CheckedFile file) => Array.ForEach(groups, group => file.ReadSpan(group.Span));

    public void Write(CheckedFile file) => Array.ForEach(groups, group => file.WriteSpan<float>(group.Span));

    public void CopyFrom(Parameters fit, SquareSums sums) => Exchange(fit, sums, toFit: false);

    public void CopyTo(Parameters fit, SquareSums sums)
    {
        fit.Values.AsSpan(0, layout.HeadLength).Clear();
        Exchange(fit, sums, toFit: true);
    }

    /// <summary>
    /// Merges the versions of these rows that a round's pairs have trained. A row becomes the mean of its results, each
    /// weighted by the squared gradients that it met, so a layer that only one pair had edges in moves as that pair moved it.
    /// </summary>
    public void Merge(IEnumerable<SharedRows> results)
    {
        var changes = new SharedRows(layout);
        foreach (SharedRows result in results)
        {
            foreach (var (group, row) in AllRows())
                AddChange(groups[group][row], result.groups[group][row], changes.groups[group][row]);
        }

        foreach (var (group, row) in AllRows())
        {
            Span<float> own = groups[group][row],
                change = changes.groups[group][row];
            if (change[^1] > 0)
                Vectors.AddScaled(1 / change[^1], change[..^1], own[..^1]);
            own[^1] += change[^1];
        }
    }

    private static void AddChange(ReadOnlySpan<float> before, ReadOnlySpan<float> after, Span<float> change)
    {
        float weight = after[^1] - before[^1];
        for (int at = 0; at < change.Length - 1; at++)
            change[at] += weight * (after[at] - before[at]);
        change[^1] += weight;
    }

    private static void Exchange(Span<float> own, Span<float> fitted, bool toFit)
    {
        if (toFit)
            own.CopyTo(fitted);
        else
            fitted.CopyTo(own);
    }

    private IEnumerable<(int Group, int Row)> AllRows() =>
        groups.SelectMany((rows, group) => Enumerable.Range(0, rows.Rows).Select(row => (group, row)));

    private void Exchange(Parameters fit, SquareSums sums, bool toFit)
    {
        foreach (var (group, row) in AllRows())
        {
            Span<float> own = groups[group][row];
            int table = group + 1;
            Exchange(own[^1..], (group == 0 ? sums.Core : sums.Rows[table]).AsSpan(row, 1), toFit);
            if (group > 0)
                Exchange(own[..^1], fit.Table(table)[row], toFit);
            else
                ExchangeCore(own[..^1], fit.Core, row, toFit);
        }
    }

    /// <summary>A paired core is nearly all zeros, which are left out.</summary>
    private void ExchangeCore(Span<float> own, Cube core, int slice, bool toFit)
    {
        if (layout.CoreForm() != CoreForm.Paired)
        {
            Exchange(own, layout.CoreForm() == CoreForm.Mixed ? core.Span : core.Slices[slice], toFit);
            return;
        }

        for (int n = 0; n < own.Length; n++)
            Exchange(
                own.Slice(n, 1),
                core.Slices[slice].Slice(PairedInteraction.Place(n, layout.Ranks.First), 1),
                toFit
            );
    }
}
