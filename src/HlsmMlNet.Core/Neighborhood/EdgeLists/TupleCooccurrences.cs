using HlsmMlNet.Networks;

namespace HlsmMlNet.Neighborhood;

/// <summary>How often each two ids of a tuple are in other rows: in the same columns or swapped, in any layer or this one, and how near in time.</summary>
internal sealed class TupleCooccurrences : CooccurrenceCounter
{
    private static readonly string[] Untimed = ["Met", "Count"],
        Timed = [.. Untimed, "AtThisTime", "Recently", "Lastingly"];

    private readonly EdgeList edges;
    private readonly Shape shape;
    private readonly Pattern[] patterns;
    private readonly string[] kinds;

    // A future time is seen as the first after the last edge. Null without times.
    private readonly int? horizon;

    public TupleCooccurrences(Vocabulary vocabulary, EdgeList edges)
    {
        (this.edges, shape) = (edges, vocabulary.Shape);
        horizon = vocabulary.Times is null ? null : Enumerable.Range(0, edges.Count).Max(edge => edges[edge][^1]) + 1;
        kinds = horizon is null ? Untimed : Timed;
        patterns = [.. Patterns(vocabulary)];
        Names = [.. patterns.SelectMany(pattern => kinds.Select(kind => $"{pattern.Name}.{kind}"))];
    }

    public override IReadOnlyList<string> Names { get; }

    public override void Count(ReadOnlySpan<int> edge, Span<float> terms)
    {
        bool isKnown = edges.Contains(edge);
        Span<int> key = stackalloc int[3];
        for (int at = 0; at < patterns.Length; at++)
        {
            Pattern pattern = patterns[at];
            for (int place = 0; place < pattern.Asked.Length; place++)
                key[place] = edge[pattern.Asked[place]];
            bool countsItself = isKnown && edge[pattern.Asked[0]] == edge[pattern.Stored[0]];
            Count(
                pattern.Index(0),
                key[..pattern.Asked.Length],
                edge[^1],
                countsItself ? 1 : 0,
                terms.Slice(at * kinds.Length, kinds.Length)
            );
        }
    }

    public override HashSet<int> Neighbors(OpenEdge query)
    {
        // Patterns have no time, and an unknown layer would hide no pair.
        int mode = query.Place;
        if (!patterns.Any(pattern => pattern.Asked.AsSpan(0, 2).Contains(mode)))
            return [.. Enumerable.Range(0, shape.Size(mode))];

        HashSet<int> neighbors = [];
        foreach (
            Pattern pattern in patterns.Where(pattern => pattern.Asked.Length == 2 && pattern.Asked.Contains(mode))
        )
        {
            int given = pattern.Asked[0] == mode ? 1 : 0,
                id = query.Indices[pattern.Asked[given]];
            EdgeList index = pattern.Index(given);
            for (int row = index.LowerBound([id]); row < index.Count && index[row][0] == id; row++)
                neighbors.Add(index[row][1]);
        }

        return neighbors;
    }

    private void Count(EdgeList index, ReadOnlySpan<int> key, int time, int own, Span<float> terms)
    {
        time = Vocabulary.IsFuture(time) ? horizon.GetValueOrDefault() : time;
        float all = -own,
            now = -own,
            recent = 0,
            lasting = 0;
        for (int row = index.LowerBound(key); row < index.Count && index[row].StartsWith(key); row++)
        {
            float count = index.ValueAt(row);
            all += count;
            if (horizon is null || time < 0)
                continue;
            int gap = Math.Abs(index[row][^1] - time);
            if (gap == 0)
                now += count;
            else
                (recent, lasting) = (recent + (count * MathF.Pow(0.6f, gap - 1)), lasting + (count / gap));
        }

        (terms[0], terms[1]) = (all > 0 ? 1 : 0, MathF.Log(1 + all));
        if (horizon is not null)
            (terms[2], terms[3], terms[4]) = (
                MathF.Log(1 + now),
                MathF.Log(1 + (10 * recent)),
                MathF.Log(1 + (30 * lasting))
            );
    }

    private IEnumerable<Pattern> Patterns(Vocabulary vocabulary)
    {
        int[] ids = [.. vocabulary.RankedModes];
        int[][] layers = ids.Contains(vocabulary.LayerMode)
            ?
            [
                [],
            ]
            :
            [
                [],
                [vocabulary.LayerMode],
            ];
        return from second in ids
               from first in ids.TakeWhile(mode => mode < second)
               from layer in layers
               from swapped in shape.Symmetry == Symmetry.Directed ? (bool[])[false, true] : [false]
               select new Pattern(
                   this,
                   swapped ? [second, first, .. layer] : [first, second, .. layer],
                   [first, second, .. layer]
               );
    }

    /// <summary>The number of rows with each combination of some columns and the time. Undirected rows count in both orders.</summary>
    private EdgeList Project(int[] columns)
    {
        var builder = new EdgeListBuilder(hasValues: true);
        columns = horizon is null ? columns : [.. columns, shape.Order - 1];
        int[] key = new int[columns.Length];
        for (int edge = 0; edge < edges.Count; edge++)
        {
            for (int at = 0; at < key.Length; at++)
                key[at] = edges[edge][columns[at]];
            builder.Add(key);
            if (shape.SymmetricModes > 1 && key[0] != key[1])
                builder.Add([key[1], key[0], .. key.AsSpan(2)]);
        }

        return builder.Build();
    }

    /// <summary>The ids in the <paramref name="asked"/> columns of a tuple, looked for in the <paramref name="stored"/> columns of the known ones.</summary>
    private sealed class Pattern(TupleCooccurrences owner, int[] asked, int[] stored)
    {
        private readonly Lazy<EdgeList>[] indexes =
        [
            new(() => owner.Project(stored)),
            new(() => owner.Project([stored[1], stored[0]])),
        ];

        public int[] Asked => asked;

        public int[] Stored => stored;

        public string Name => $"Columns{string.Concat(asked.Select(column => column + 1))}";

        /// <summary>The projection that is sorted by the first, or by the second, of the columns.</summary>
        public EdgeList Index(int leading) => indexes[leading].Value;
    }
}
