using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Structure;

namespace HlsmMlNet;

/// <summary>A cluster for each id of one mode. Clusters are numbered from 0: largest first, or like those of an earlier model.</summary>
public sealed class Clustering
{
    private readonly IdTable table;

    private readonly Lazy<ClusterCertainty>? certainty;

    internal Clustering(IdTable table, int[] labels, Lazy<ClusterCertainty>? certainty = null)
        : this(
            table,
            labels,
            [
                .. labels
                    .CountBy(label => label)
                    .OrderByDescending(cluster => cluster.Value)
                    .Select(cluster => cluster.Key),
            ],
            certainty
        )
    { }

    /// <summary>The cluster that is labelled order[n] gets the number n.</summary>
    private Clustering(IdTable table, IEnumerable<int> labels, int[] order, Lazy<ClusterCertainty>? certainty)
    {
        (this.table, this.certainty, Count) = (table, certainty, order.Length);
        Labels = Array.AsReadOnly([.. labels.Select(label => Array.IndexOf(order, label))]);
    }

    /// <summary>The ids.</summary>
    public IReadOnlyList<string> Ids => table.Ids;

    /// <summary>The cluster of each of <see cref="Ids"/>.</summary>
    public IReadOnlyList<int> Labels { get; }

    /// <summary>The number of clusters.</summary>
    public int Count { get; }

    /// <summary>The cluster of an id.</summary>
    /// <exception cref="KeyNotFoundException">There is no such id.</exception>
    public int this[string id] => Labels[IndexOf(id)];

    /// <summary>The probability, given the uncertainty of its position, that an id lies nearer to its own cluster than to any other.</summary>
    /// <exception cref="InvalidOperationException">The model has no <see cref="LatentSpaceModel.Confidence(IReadOnlyList{string}, double)"/>.</exception>
    public float Certainty(string id) =>
        (certainty ?? throw new InvalidOperationException("Only the clusters of a model have a certainty.")).Value.Of(
            IndexOf(id)
        );

    /// <summary>
    /// The same clusters, renumbered so that as many ids as possible keep the cluster numbers that they have in <paramref name="earlier"/>.
    /// </summary>
    /// <exception cref="ArgumentException">They have no id in common.</exception>
    public Clustering AlignTo(Clustering earlier)
    {
        OptionChecks.Require(
            earlier.Ids.Any(id => table.Find(id) >= 0),
            $"The two clusterings have no id in common. Check that they are of the same mode, and the ids' spelling."
        );
        return AlignTo(earlier.Ids, earlier.Labels);
    }

    /// <summary>The ids in one cluster.</summary>
    public IReadOnlyList<string> Members(int cluster) => [.. Ids.Where((_, index) => Labels[index] == cluster)];

    internal Clustering AlignTo(IEnumerable<string> ids, IReadOnlyList<int> earlier)
    {
        int[,] overlaps = new int[Count, Count];
        foreach (var (place, index) in Procrustes.Shared(ids, table).Where(id => earlier[id.Place] < Count))
            overlaps[Labels[index], earlier[place]]++;
        return new(table, Labels, Assignment.BestRows(overlaps), certainty);
    }

    private int IndexOf(string id) =>
        table.Find(id) is >= 0 and int index
            ? index
            : throw new KeyNotFoundException($"There is no cluster for the id '{id}'.");
}
