using System.Runtime.InteropServices;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Networks;

/// <summary>An edge with one place left open.</summary>
internal readonly record struct OpenEdge(int[] Indices, int Place)
{
    public int Own => Indices[Place];

    public int[] With(int index)
    {
        int[] filled = [.. Indices];
        filled[Place] = index;
        return filled;
    }
}

/// <summary>Finds the known edges that differ from others in one place, by a 64-bit hash of all the other places.</summary>
internal static class Completions
{
    /// <summary>For each query, the indices that make it one of the known edges.</summary>
    public static List<int>[] Of(OpenEdge[] queries, Shape shape, params IRowSet[] known)
    {
        Dictionary<ulong, List<int>> found = [];
        List<int> ListOf(OpenEdge query) =>
            CollectionsMarshal.GetValueRefOrAddDefault(
                found,
                Key(shape, Hash(shape, query.Indices), query.Indices, query.Place),
                out _
            ) ??= [];

        List<int>[] lists = Array.ConvertAll(queries, ListOf);
        void Note(ReadOnlySpan<int> edge, float _)
        {
            ulong whole = Hash(shape, edge);
            for (int place = 0; place < edge.Length; place++)
                found.GetValueOrDefault(Key(shape, whole, edge, place))?.Add(edge[place]);
        }
        Array.ForEach(known, edges => edges.ForEach(Note));
        return lists;
    }

    /// <summary>A sum, which does not see the order of places that can be swapped.</summary>
    public static ulong Hash(Shape shape, ReadOnlySpan<int> edge)
    {
        ulong sum = 0;
        for (int place = 0; place < edge.Length; place++)
            sum += Hash(shape, place, edge[place]);
        return sum;
    }

    /// <summary>The hash of an edge with one place open, given that of the whole.</summary>
    public static ulong Key(Shape shape, ulong whole, ReadOnlySpan<int> edge, int place) =>
        whole - Hash(shape, place, edge[place]);

    private static ulong Hash(Shape shape, int place, int index) =>
        new SplitMix(1, place < shape.SymmetricModes ? 0 : shape.ModeAt(place), index).NextBits();
}
