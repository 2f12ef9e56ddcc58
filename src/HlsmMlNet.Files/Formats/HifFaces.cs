namespace HlsmMlNet.Reading.Formats;

/// <summary>In a simplicial complex, every subset of a simplex is an edge. A fit sees no more of them than the pairs and the triples.</summary>
internal static class HifFaces
{
    /// <summary>Adds those that are not listed, and says how many they are.</summary>
    public static int Add(RowStore rows, ReadingContext context)
    {
        int listed = rows.Count;
        int[][] simplices = [.. Enumerable.Range(0, listed).Select(row => rows[row].ToArray().Order().ToArray())];
        if (simplices.Any(simplex => simplex.Length > Limits.SimplexSize))
            throw context.Refusal($"a simplex has more nodes than the limit of {Limits.SimplexSize}");
        if (simplices.Sum(simplex => FaceCount(simplex.Length)) > Limits.SimplexFaces)
            throw context.Refusal($"the simplices have more pairs and triples than the limit of {Limits.SimplexFaces}");

        HashSet<int[]> seen = new(simplices, Networks.Hyperedges.Comparer);
        foreach (int[] face in simplices.SelectMany(PairsAndTriples).Where(seen.Add))
        {
            Array.ForEach(face, node => rows.AddMember(rows.Ids[node]));
            rows.EndRow();
        }

        return rows.Count - listed;
    }

    // C(n, 2) + C(n, 3) = C(n + 1, 3)
    private static long FaceCount(long n) => (n + 1) * n * (n - 1) / 6;

    private static IEnumerable<int[]> PairsAndTriples(int[] simplex)
    {
        for (int first = 0; first < simplex.Length; first++)
        {
            for (int second = first + 1; second < simplex.Length; second++)
            {
                yield return [simplex[first], simplex[second]];
                for (int third = second + 1; third < simplex.Length; third++)
                    yield return [simplex[first], simplex[second], simplex[third]];
            }
        }
    }
}
