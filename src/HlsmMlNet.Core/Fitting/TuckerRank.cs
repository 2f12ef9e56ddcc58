using System.ComponentModel;
using System.Globalization;
using System.Text.Json.Serialization;
using HlsmMlNet.Model;

namespace HlsmMlNet;

/// <summary>The dimensions of the three latent spaces. Write <c>Rank = 8</c> or <c>Rank = (5, 5, 2)</c>.</summary>
[JsonConverter(typeof(TuckerRankJsonConverter))]
[TypeConverter(typeof(TuckerRankTextConverter))]
public readonly record struct TuckerRank
{
    /// <summary>One rank for every mode. For layers or times it is cut down to their number.</summary>
    public TuckerRank(int rank)
        : this(rank, rank, rank) => IsUniform = true;

    /// <summary>A rank for each mode, none above the mode's number of ids.</summary>
    public TuckerRank(int first, int second, int third) => (First, Second, Third) = (first, second, third);

    /// <summary>The rank of the nodes, or sources.</summary>
    public int First { get; init; }

    /// <summary>The rank of the targets.</summary>
    public int Second { get; init; }

    /// <summary>The rank of the layers or times.</summary>
    public int Third { get; init; }

    internal bool IsUniform
    {
        get => field && First == Second && Second == Third;
        private init;
    }

    /// <summary>One rank for every mode.</summary>
    public static implicit operator TuckerRank(int rank) => new(rank);

    /// <summary>A rank for each mode.</summary>
    public static implicit operator TuckerRank((int First, int Second, int Third) ranks) =>
        new(ranks.First, ranks.Second, ranks.Third);

    /// <summary>Reads what <see cref="ToString"/> writes.</summary>
    /// <exception cref="ArgumentException">The text is neither one whole number nor three.</exception>
    public static TuckerRank Parse(string text)
    {
        static int? Number(string part) => int.TryParse(part, CultureInfo.InvariantCulture, out int rank) ? rank : null;
        return Array.ConvertAll(text.Split(','), Number) switch
        {
            [{ } all] => new TuckerRank(all),
            [{ } first, { } second, { } third] => new TuckerRank(first, second, third),
            _ => throw new ArgumentException(
                $"{Option.Rank} is '{text}', but it must be one whole number or three, such as 8 or 5,5,2."
            ),
        };
    }

    /// <summary>The ranks as the command line takes them, such as 5,5,2.</summary>
    public override string ToString() => IsUniform ? $"{First}" : $"{First},{Second},{Third}";

    /// <summary>Tuples have no core, and one rank for all columns.</summary>
    internal static TuckerRank Of(Ranks ranks) =>
        ranks.Third == 0 ? new(ranks.First) : new(ranks.First, ranks.Second, ranks.Third);

    /// <summary>The third rank, which is cut down to the number of slices if one rank was given for all modes.</summary>
    internal int ThirdFor(int slices) => IsUniform ? Math.Min(Third, slices) : Third;
}
