using System.Runtime.InteropServices;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Sequences;

/// <summary>
/// How often one item follows another in a user's history, fading with the steps between them: a Markov chain's counts. An item that
/// precedes the other counts half, and popular items are damped. Safe to share between threads.
/// </summary>
internal sealed class FollowCounts
{
    private const float BackwardShare = 0.5f;
    private const double FromDamping = 0.5,
        ToDamping = 0.2;

    // Long logs look back less far, so that the table has at most about so many entries.
    private const double MostEntries = 4e7;

    private readonly CellSet counts;

    public FollowCounts(Histories histories, int items, double decay)
    {
        var (cells, amounts, degrees) = (new List<Cell>(), new List<float>(), new double[items]);
        var buffer = new RecentItem[
            (int)Math.Clamp(MostEntries / 2 / Math.Max(histories.Items.Length, 1), 1, Histories.Memory)
        ];
        void Add(int from, int to, float amount)
        {
            cells.Add(new(from, to, 0));
            amounts.Add(amount);
            degrees[from] += amount;
        }

        foreach (var (user, end, item) in histories.Transitions())
        {
            foreach (var (earlier, weight, _) in histories.Recent(user, end, decay, buffer))
            {
                Add(earlier, item, weight);
                Add(item, earlier, BackwardShare * weight);
            }
        }

        counts = CellSet.Sort(CollectionsMarshal.AsSpan(cells), 1, CollectionsMarshal.AsSpan(amounts));
        float[] Damped(double power) => Array.ConvertAll(degrees, degree => (float)Math.Pow(degree + 1, -power));
        var (ofFrom, ofTo) = (Damped(FromDamping), Damped(ToDamping));
        for (int at = 0; at < counts.Count; at++)
            counts.Values![at] *= ofFrom[counts.Rows[at]] * ofTo[counts.Columns[at]];
    }

    public float Of(RecentItem recent, int item) => recent.Weight * counts.ValueOf(new(recent.Item, item, 0));

    /// <summary>Adds the counts of all items after some recent ones.</summary>
    public void AddAll(ReadOnlySpan<RecentItem> recent, Span<float> sums)
    {
        foreach (var (item, weight, _) in recent)
        {
            for (int at = counts.Seek(0, item), end = counts.Seek(0, item + 1); at < end; at++)
                sums[counts.Columns[at]] += weight * counts.Values![at];
        }
    }
}
