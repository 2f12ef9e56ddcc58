using System.Globalization;

namespace HlsmMlNet.Networks;

/// <summary>Warns if the layers of a network without types seem to join separate kinds of id, such as users and items, or if two types look like one.</summary>
internal static class TypeWarnings
{
    // A knowledge graph has many relations that join separate kinds, and does well without types.
    private const int MostLayers = 10,
        FewestEdges = 50,
        FewestIds = 5;

    // Two ends that would share this many nodes by chance, and share none, are separate kinds.
    private const double ExpectedShared = 10;

    public static IEnumerable<string> Of(Vocabulary vocabulary, CellSet edges)
    {
        if (vocabulary.Shape.Types is { } types)
            return from alike in types.Names.Ids.GroupBy(name => name, StringComparer.OrdinalIgnoreCase)
                   where alike.Count() > 1
                   select $"The types '{string.Join("' and '", alike)}' differ only in case, and so have separate ids. If they are one type, spell it alike.";
        if (vocabulary.Kind != NetworkKind.Multilayer || edges.Slices > MostLayers)
            return [];
        return (
            from layer in Enumerable.Range(0, edges.Slices)
            where edges.CountIn(layer) >= FewestEdges
            let sign = Sign(
                vocabulary[0],
                Marks(edges.Rows, layer),
                Marks(edges.Columns, layer),
                vocabulary.Shape.Symmetry == Symmetry.Directed
            )
            where sign is not null
            select $"In the layer '{vocabulary[2][layer]}', {sign}. If they are different kinds of thing, such as users and items, name their types with {Option.Types}. Otherwise equal keys are one node, and any node counts as a possible partner of any other."
        ).Take(1);

        bool[] Marks(int[] ends, int layer)
        {
            bool[] marks = new bool[vocabulary[0].Count];
            foreach (int node in ends.AsSpan(edges.Slice(layer)))
                marks[node] = true;
            return marks;
        }
    }

    private static string? Sign(IdTable ids, bool[] sources, bool[] targets, bool isDirected)
    {
        double from = sources.AsSpan().Count(true),
            to = targets.AsSpan().Count(true);
        if (from * to / ids.Count >= ExpectedShared && !sources.Zip(targets).Any(node => node.First && node.Second))
            return "no source is also a target";

        // A database numbers each table's rows from 1, so the keys of the smaller table are the first of all ids.
        var (fewer, count) = from < to ? (sources, (int)from) : (targets, (int)to);
        bool areFirstKeys =
            isDirected
            && count >= FewestIds
            && 2 * count <= Math.Max(from, to)
            && Array.LastIndexOf(fewer, true) < 1.1 * count
            && Enumerable.Range(0, count).All(node => int.TryParse(ids[node], CultureInfo.InvariantCulture, out _));
        return areFirstKeys ? "the sources and the targets look like the row numbers of two tables" : null;
    }
}
