using System.Numerics;

namespace HlsmMlNet.Networks;

/// <summary>
/// The type of each node, and the types that each relation joins. An id is spelled TYPE:KEY. A cell between other types cannot exist, so it is
/// neither an edge nor a non-edge. An unknown node may be of any type, and an unknown layer any relation.
/// </summary>
internal sealed class NodeTypes
{
    public const char Separator = ':';

    // The types that a type may link to are the bits of one word. The last stands for a type that no relation has.
    private const int MostTypes = 63;

    private readonly byte[] types;
    private readonly int[] counts = new int[MostTypes + 1];

    // For each slice, and last for any: for each source type, and last for any, its target types.
    private readonly ulong[][] targets;

    /// <param name="relations">Where the slices are no layers, their relation is empty and holds for all slices.</param>
    /// <param name="nodes">The nodes' ids.</param>
    /// <param name="slices">The relation of each slice.</param>
    /// <param name="isUndirected">Whether the ends of an edge can be swapped.</param>
    public NodeTypes(
        IReadOnlyList<RelationTypes> relations,
        IdTable nodes,
        IEnumerable<string> slices,
        bool isUndirected
    )
    {
        (Relations, Names) = (
            relations,
            new([
                .. relations
                    .SelectMany(own => (string[])[own.SourceType, own.TargetType])
                    .Distinct()
                    .Order(StringComparer.Ordinal),
            ])
        );
        if (Names.Count > MostTypes)
            throw new InvalidDataException(
                $"The nodes have {Names.Count} types, and the limit is {MostTypes}. Check that the columns of types do not hold the keys."
            );
        types = [.. nodes.Ids.Select(id => (byte)(Names.Find(TypeIn(id)) is >= 0 and int type ? type : MostTypes))];
        foreach (byte type in types)
            counts[type]++;

        ulong[] TargetsOf(IEnumerable<RelationTypes> some)
        {
            ulong[] bits = new ulong[MostTypes + 2];
            foreach (
                var (source, target) in some.Select(own => (Names.Find(own.SourceType), Names.Find(own.TargetType)))
            )
            {
                bits[source] |= 1UL << target;
                bits[target] |= isUndirected ? 1UL << source : 0;
            }

            bits[^1] = bits.Aggregate((all, own) => all | own);
            return bits;
        }

        Dictionary<string, ulong[]> byRelation = relations
            .GroupBy(own => own.Relation)
            .ToDictionary(same => same.Key, TargetsOf);
        targets =
        [
            .. slices.Select(slice => byRelation.GetValueOrDefault(slice) ?? TargetsOf([])),
            TargetsOf(relations),
        ];
    }

    public IReadOnlyList<RelationTypes> Relations { get; }

    public IdTable Names { get; }

    /// <summary>The type of a node.</summary>
    public int this[int node] => types[node];

    /// <summary>The type in an id, or nothing.</summary>
    public static ReadOnlySpan<char> TypeIn(ReadOnlySpan<char> id) => id[..Math.Max(id.IndexOf(Separator), 0)];

    /// <summary>The id of a type's key. An empty key stays empty, so that its row is counted among those without an id.</summary>
    public static string Spell(ReadOnlySpan<char> type, ReadOnlySpan<char> key) =>
        key.IsEmpty ? ""
        : type.IsEmpty || type.Contains(Separator)
            ? throw new InvalidDataException(
                $"The type of the id '{key}' is '{type}', but a type must not be empty or hold '{Separator}'."
            )
        : $"{type}{Separator}{key}";

    /// <summary>The types that some cells join, for each relation.</summary>
    public static RelationTypes[] RelationsOf(IEnumerable<Cell> cells, Vocabulary vocabulary)
    {
        var names = new IdTable();
        int[] types = [.. vocabulary[0].Ids.Select(id => names.Intern(TypeIn(id)))];
        return
        [
            .. from cell in cells
                .Select(cell => new Cell(types[cell.I], types[cell.J], vocabulary.Times is null ? cell.K : 0))
                .Distinct()
            select new RelationTypes(vocabulary.Relation(cell.K), names[cell.I], names[cell.J]),
        ];
    }

    public bool Allows(Cell cell) =>
        cell.J < 0 ? TargetsOf(cell.K, cell.I) != 0 : (TargetsOf(cell.K, cell.I) >> types[cell.J] & 1) == 1;

    /// <summary>Whether a slice may have an edge between two ids, which need not be nodes yet.</summary>
    public bool Allows(string source, string target, int slice) =>
        (Names.Find(TypeIn(source)), Names.Find(TypeIn(target))) is ( >= 0 and int from, >= 0 and int to)
        && (In(slice)[from] >> to & 1) == 1;

    /// <summary>The types that one end of a slice's edges can have, as bits.</summary>
    public ulong AtEnd(int slice, int end) =>
        end == 1
            ? In(slice)[^1]
            : Enumerable
                .Range(0, Names.Count)
                .Aggregate(0UL, (bits, type) => In(slice)[type] == 0 ? bits : bits | (1UL << type));

    public bool IsAmong(ulong bits, int node) => (bits >> types[node] & 1) == 1;

    /// <summary>Whether every possible source of a slice can link to every possible target.</summary>
    public bool IsComplete(int slice) => In(slice).All(bits => bits == 0 || bits == In(slice)[^1]);

    /// <summary>Overwrites the scores of those of some ascending ids, or of all, that cannot stand at one end of a cell.</summary>
    public void Mask(Cell cell, int end, ReadOnlySpan<int> ids, Span<float> scores, float masked)
    {
        ulong bits = end == 1 ? TargetsOf(cell.K, cell.I) : SourcesOf(cell.K, cell.J);
        for (int at = 0; at < scores.Length; at++)
            scores[at] = IsAmong(bits, ids.IsEmpty ? at : ids[at]) ? scores[at] : masked;
    }

    /// <summary>For each type and each of some cells: 0 if a node of that type can stand at one end of the cell, and otherwise far below any score.</summary>
    public float[][] Penalties(Cell[] cells, int end)
    {
        ulong[] bits = Array.ConvertAll(
            cells,
            cell => end == 1 ? TargetsOf(cell.K, cell.I) : SourcesOf(cell.K, cell.J)
        );
        return
        [
            .. Enumerable
                .Range(0, Names.Count)
                .Select(type => Array.ConvertAll(bits, own => (own >> type & 1) == 1 ? 0 : -1e30f)),
        ];
    }

    /// <summary>For each type, the other ends that one of its nodes can have at an end of a cell, over all slices. The node itself is among them only with <paramref name="loops"/>.</summary>
    public double[] Partners(int end, bool loops)
    {
        KeyValuePair<ulong[], int>[] slices = [.. targets.SkipLast(1).CountBy(slice => slice)];
        return
        [
            .. Enumerable
                .Range(0, MostTypes + 1)
                .Select(type =>
                    type < Names.Count ? slices.Sum(slice => slice.Value * PartnersIn(slice.Key, type, end, loops)) : 0
                ),
        ];
    }

    /// <summary>The ordered cells that can exist.</summary>
    public double Cells(bool loops) => Partners(0, loops).Zip(counts, (partners, count) => partners * count).Sum();

    /// <summary>The same in one slice.</summary>
    public double CellsIn(int slice, bool loops) =>
        Enumerable.Range(0, Names.Count).Sum(type => counts[type] * PartnersIn(In(slice), type, 0, loops));

    private double PartnersIn(ulong[] slice, int type, int end, bool loops) =>
        Enumerable
            .Range(0, Names.Count)
            .Where(other => (end == 0 ? slice[type] >> other & 1 : slice[other] >> type & 1) == 1)
            .Sum(other => counts[other] - (other == type && !loops ? 1.0 : 0));

    private ulong[] In(int slice) => targets[slice < 0 ? ^1 : slice];

    private ulong TargetsOf(int slice, int source) => In(slice)[source < 0 ? ^1 : types[source]];

    private ulong SourcesOf(int slice, int target)
    {
        ulong bits = AtEnd(slice, 0);
        for (ulong left = bits; left != 0 && target >= 0; left &= left - 1)
            bits &= IsAmong(In(slice)[BitOperations.TrailingZeroCount(left)], target)
                ? ~0UL
                : ~(1UL << BitOperations.TrailingZeroCount(left));
        return bits;
    }
}
