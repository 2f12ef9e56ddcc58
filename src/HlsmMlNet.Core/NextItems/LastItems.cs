using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Sequences;
using MathNet.Numerics.Statistics;

namespace HlsmMlNet.NextItems;

/// <summary>
/// The last baskets of some users, held out of their histories. The decay of the history and the weights of the terms are chosen on them.
/// </summary>
internal sealed class LastItems
{
    private const int MostUsers = 4000,
        FewestUsers = 300;

    // Each held-out user is scored against all items, so a large catalogue gets fewer.
    private const double MostScores = 1e8;

    // The order is used only if it ranks the held-out items better than shuffled histories do, by this many standard errors.
    private const double Significant = 2;

    private static readonly double[] Decays = [0.85, 0.7, 0.45];

    private readonly int items;
    private readonly Histories shuffled;

    public LastItems(Histories all, int items, int seed)
    {
        this.items = items;
        int LastStart(int user) => all.BasketStart(user, all.Starts[user + 1] - 1);
        int[] users =
        [
            .. Enumerable
                .Range(0, all.Users)
                .Where(user => all.ItemsOf(user).Length > 1 && LastStart(user) > all.Starts[user]),
        ];
        var random = new Random(seed);
        random.Shuffle(users);

        // What is left must still show what follows what, so at most a fifth of the steps is held out.
        int count = (int)
            Math.Min(Math.Clamp(MostScores / items, FewestUsers, MostUsers), all.Transitions().Count() / 5);
        HeldOut =
        [
            .. users
                .Take(count)
                .Order()
                .Select(user => (user, all.Items[random.Next(LastStart(user), all.Starts[user + 1])])),
        ];
        Dictionary<int, double> ends = HeldOut.ToDictionary(own => own.User, own => all.Times[LastStart(own.User)]);
        Training = Histories.Of(
            all.Events.Where(one => one.Time < ends.GetValueOrDefault(one.User, double.PositiveInfinity)),
            all.Users
        );
        shuffled = Histories.Of(
            Training.Events.Select(one => one with { Time = random.NextDouble() }).ToArray(),
            all.Users
        );
    }

    /// <summary>One item of each held-out basket.</summary>
    public (int User, int Item)[] HeldOut { get; }

    public Histories Training { get; }

    /// <summary>Whether any held-out item is one that its user had before.</summary>
    public bool HasRepeats => HeldOut.Any(own => Training.ItemsOf(own.User).Contains(own.Item));

    /// <summary>The decay under which counts of what follows what rank the held-out items best, or 1 if the order does not clearly help.</summary>
    public double ChooseDecay(Workers workers)
    {
        double[][] gains = new double[Decays.Length + 1][];
        workers
            .AtMost(gains.Length)
            .For(
                gains.Length,
                (at, _) => gains[at] = at < Decays.Length ? Gains(Training, Decays[at]) : Gains(shuffled, 1)
            );
        int best = Array.IndexOf(gains, gains[..^1].MaxBy(own => own.Sum()));
        var (mean, deviation) = gains[best]
            .Zip(gains[^1], (ordered, unordered) => ordered - unordered)
            .MeanStandardDeviation();
        return mean > Significant * deviation / Math.Sqrt(HeldOut.Length) ? Decays[best] : 1;
    }

    /// <summary>1 / √rank of each held-out item.</summary>
    private double[] Gains(Histories histories, double decay)
    {
        var (counts, sums, buffer, hasRepeats) = (
            new FollowCounts(histories, items, decay),
            new float[items],
            new RecentItem[Histories.Memory],
            HasRepeats
        );
        double Gain((int User, int Item) own)
        {
            Array.Clear(sums);
            counts.AddAll(histories.Recent(own.User, histories.Starts[own.User + 1], decay, buffer), sums);
            foreach (int had in hasRepeats ? [] : Training.ItemsOf(own.User))
                sums[had] = 0;
            var (bar, rank) = (sums[own.Item], 0);
            foreach (float sum in sums)
                rank += sum < bar ? 0 : 1;
            return 1 / Math.Sqrt(rank);
        }

        return Array.ConvertAll(HeldOut, Gain);
    }
}
