using System.Text.Json.Serialization;

namespace HlsmMlNet;

internal static class JsonNumbers
{
    /// <summary>For results that may hold NaN, on which System.Text.Json would otherwise throw. It is written as the string "NaN".</summary>
    public const JsonNumberHandling WithNaN =
        JsonNumberHandling.AllowNamedFloatingPointLiterals | JsonNumberHandling.AllowReadingFromString;
}

/// <summary>A cell with its score. In a hypergraph a pair has the empty id as its third.</summary>
/// <param name="Source">The first id.</param>
/// <param name="Target">The second id.</param>
/// <param name="Layer">The third id.</param>
/// <param name="Score">The score; for a model of values, the expected value.</param>
/// <param name="Probability">The probability of an edge; NaN for a model of values.</param>
[JsonNumberHandling(JsonNumbers.WithNaN)]
public sealed record ScoredLink(string Source, string Target, string Layer, float Score, float Probability);

/// <summary>An id that could complete a row or a hyperedge, with the score of the whole.</summary>
/// <param name="Id">The id.</param>
/// <param name="Score">The score; for a model of values, the expected value.</param>
/// <param name="Probability">The probability; NaN for a model of values.</param>
[JsonNumberHandling(JsonNumbers.WithNaN)]
public sealed record ScoredId(string Id, float Score, float Probability);

/// <summary>A cell's observed value, with the value that the model expects.</summary>
/// <param name="Cell">Its first three ids. <see cref="Ids"/> has all.</param>
/// <param name="Observed">Its value, or 1 for an edge and 0 for a non-edge.</param>
/// <param name="Expected">Its expected value, or the probability of an edge.</param>
/// <param name="Lower">The lower end of its 90% interval.</param>
/// <param name="Upper">The upper end.</param>
/// <param name="Deviation">About how many standard deviations the value is above the expected one: its deviance residual, over the root of the dispersion.</param>
[JsonNumberHandling(JsonNumbers.WithNaN)]
public sealed record ObservedCell(Edge Cell, float Observed, float Expected, float Lower, float Upper, float Deviation)
{
    /// <summary>The row's ids, one for each column, or a hyperedge's members.</summary>
    public IReadOnlyList<string> Ids
    {
        get => field ?? (Cell.Layer == "" ? [Cell.Source, Cell.Target] : [Cell.Source, Cell.Target, Cell.Layer]);
        init => field = value.Count > 3 ? new Networks.NameList(value) : null;
    }

    /// <summary>The two-sided p-value: how often a cell that follows the model would be at least this far from its expected value.</summary>
    public double TailProbability { get; init; } = double.NaN;
}

/// <summary>One of the parts that add up to a score.</summary>
/// <param name="Name">Baseline; Source, Target and Layer, or for tuples and whole hyperedges Offset; Positions; or the name of a neighbourhood count.</param>
/// <param name="Description">What it is for this cell, in the user's own ids.</param>
/// <param name="Contribution">What it adds to the score.</param>
public sealed record ScorePart(string Name, string Description, float Contribution);

/// <summary>A nearest neighbour: an id, and its similarity to the id that was asked about.</summary>
/// <param name="Id">The id.</param>
/// <param name="Similarity">
/// The cosine similarity of their positions, from −1 to 1, after removing degree and the direction that all ids share.
/// </param>
public sealed record Neighbor(string Id, float Similarity);

/// <summary>How highly held-out edges are ranked, among all targets and among all sources. Ties get the middle rank.</summary>
/// <param name="MeanReciprocalRank">The mean of 1 / rank.</param>
/// <param name="Ranks">The rank of each edge's target, then of its source, with other known edges filtered out.</param>
public sealed record LinkRankingMetrics(double MeanReciprocalRank, IReadOnlyList<double> Ranks)
{
    /// <summary>The raw (unfiltered) metrics, in which other known edges count as negatives too. On that result, this property is null.</summary>
    public LinkRankingMetrics? Unfiltered { get; init; }

    /// <summary>The distinct test edges, in the order of their first rows. Edge n has the ranks 2n and 2n + 1. Empty for ranks of whole rows.</summary>
    public IReadOnlyList<Edge> Edges { get; init; } = [];

    /// <summary>The test rows that were not ranked, because an earlier one is the same cell.</summary>
    public int RepeatedRows { get; init; }

    /// <summary>Why these ranks may mislead, with the remedy.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The share of ranks that are at most <paramref name="k"/>.</summary>
    public double HitsAt(int k) => Ranks.Count(rank => rank <= k) / (double)Ranks.Count;

    internal static LinkRankingMetrics Of((double Filtered, double Unfiltered)[] ranks)
    {
        static LinkRankingMetrics Plain(double[] ranks) => new(ranks.Average(rank => 1 / rank), ranks);
        return Plain([.. ranks.Select(rank => rank.Filtered)]) with
        {
            Unfiltered = Plain([.. ranks.Select(rank => rank.Unfiltered)]),
        };
    }
}
