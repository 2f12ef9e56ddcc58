namespace HlsmMlNet;

/// <summary>The dimensions of the three latent spaces. Write <c>Rank = 8</c> or <c>Rank = (5, 5, 2)</c>.</summary>
public readonly record struct TuckerRank
{
    /// <summary>One rank for every mode. For layers or times it is cut down to their number.</summary>
    public TuckerRank(int rank)
        : this(rank, rank, rank) => IsUniform = true;

    /// <summary>A rank for each mode, none above the mode's number of ids.</summary>
    [System.Text.Json.Serialization.JsonConstructor]
    public TuckerRank(int first, int second, int third) => (First, Second, Third) = (first, second, third);

    /// <summary>The rank of the nodes, or sources.</summary>
    public int First { get; }

    /// <summary>The rank of the targets.</summary>
    public int Second { get; }

    /// <summary>The rank of the layers or times.</summary>
    public int Third { get; }

    internal bool IsUniform { get; }

    /// <summary>One rank for every mode.</summary>
    public static implicit operator TuckerRank(int rank) => new(rank);

    /// <summary>A rank for each mode.</summary>
    public static implicit operator TuckerRank((int First, int Second, int Third) ranks) =>
        new(ranks.First, ranks.Second, ranks.Third);

    /// <summary>The ranks as the command line takes them, such as 5,5,2.</summary>
    public override string ToString() => IsUniform ? $"{First}" : $"{First},{Second},{Third}";

    /// <summary>The third rank, which is cut down to the number of slices if one rank was given for all modes.</summary>
    internal int ThirdFor(int slices) => IsUniform ? Math.Min(Third, slices) : Third;
}
