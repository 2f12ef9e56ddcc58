namespace HlsmMlNet.Testing;

/// <summary>Its label says whether it is fraud, and its coin is a label of pure noise.</summary>
public sealed record Payment(
    string Account,
    string Device,
    string Merchant,
    string Place,
    int Day,
    float Amount,
    bool Label,
    bool Coin
);

/// <summary>Accounts in towns, which pay with their own devices at their town's merchants.</summary>
internal static class Payments
{
    private const int Towns = 8,
        MerchantsOfTown = 12,
        PlacesOfTown = 4;

    /// <summary>One payment in ten is fraud, of a somewhat larger amount. Most of those use another account's device, and half are made in another town.</summary>
    public static Payment[] Draw(int count, int accounts, int seed, int days = 12)
    {
        var random = new Random(seed);
        Payment Next(int day)
        {
            int account = random.Next(accounts);
            bool isFraud = random.NextDouble() < 0.1;
            int owner = random.NextDouble() < (isFraud ? 0.6 : 0.03) ? random.Next(accounts) : account;
            int town = random.NextDouble() < (isFraud ? 0.5 : 0.08) ? random.Next(Towns) : account % Towns;
            float amount = MathF.Exp((2 * random.NextSingle()) + (isFraud ? 0.3f : 0));
            return new(
                $"a{account}",
                $"d{owner}.{random.Next(2)}",
                $"m{town}.{random.Next(MerchantsOfTown)}",
                $"p{town}.{random.Next(PlacesOfTown)}",
                day,
                amount,
                isFraud,
                random.Next(2) == 0
            );
        }

        return [.. Enumerable.Range(0, count).Select(row => Next(row * days / count))];
    }
}
