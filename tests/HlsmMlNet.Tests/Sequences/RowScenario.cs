namespace HlsmMlNet.Tests.Sequences;

/// <summary>Random tuples, whole sets or a fit in buckets, and a plain record of all that the model has been told.</summary>
internal sealed class RowScenario
{
    public const int Shapes = 8;
    private const int Nodes = 40,
        Others = 3;

    public RowScenario(int seed, string workFolder)
    {
        Random = new Random(seed);
        bool directed = Random.Next(2) == 0,
            inBuckets = seed % Shapes >= 5;
        NetworkColumns ids = (seed % Shapes) switch
        {
            0 => NetworkColumns.Hyperedges("Members"),
            1 => NetworkColumns.General("A", "B", "C", "D"),
            2 or 5 => NetworkColumns.Multilayer("A", "B", "C", directed).WithTime("D"),
            3 => NetworkColumns.Tuples(["A", "B", "C"]),
            4 => NetworkColumns.Tuples(["A", "B", "C"], "D"),
            6 => NetworkColumns.Multilayer("A", "B", "C", directed),
            _ => NetworkColumns.Bipartite("A", "B"),
        };
        bool hasCounts = seed / Shapes % 3 == 2;
        Columns = hasCounts ? ids.WithValues("Value", EdgeValues.Counts) : ids;
        bool neighborhood = !hasCounts && !inBuckets && Random.Next(2) == 0;
        Options = new()
        {
            Rank = 4,
            Penalty = 2,
            MaximumIterations = 4,
            Seed = seed,
            Threads = 1,
            Neighborhood = neighborhood,
            KeepEdges = neighborhood || Random.Next(3) > 0,
            Buckets = inBuckets ? 2 : null,
            WorkFolder = inBuckets ? workFolder : null,
        };
        int nodes = inBuckets ? 20 * Nodes : Nodes;
        Tell(inBuckets ? 1300 : 300, place => Name(place, Random.Next(IsNode(place) || place == 1 ? nodes : Others)));
    }

    public Random Random { get; }
    public NetworkColumns Columns { get; }
    public LatentSpaceOptions Options { get; }

    /// <summary>The edges, by <see cref="Key"/>.</summary>
    public Dictionary<string, string[]> Told { get; } = [];

    public bool IsOfSets => Columns.Kind == NetworkKind.Hypergraph;
    public bool HasTimes => Columns.Kind == NetworkKind.DynamicMultilayer;

    /// <summary>One spelling for all orders of a row.</summary>
    public string Key(IEnumerable<string> row)
    {
        string[] ids = [.. row];
        bool isUndirected =
            Columns is { Kind: NetworkKind.Multilayer or NetworkKind.DynamicMultilayer, Directed: false };
        Array.Sort(
            ids,
            0,
            IsOfSets ? ids.Length
                : isUndirected ? 2
                : 1,
            StringComparer.Ordinal
        );
        return string.Join(' ', ids);
    }

    public bool IsPossible(string[] row) =>
        IsOfSets ? row.Distinct().Count() == row.Length : Columns.Kind == NetworkKind.Tuples || row[0] != row[1];

    /// <summary>The ids that can stand in a place.</summary>
    public string[] Ids(int place) =>
        [
            .. Told
                .Values.SelectMany(row => row.Where((_, other) => other == place || (IsNode(place) && IsNode(other))))
                .Distinct(),
        ];

    /// <summary>The places that a filtered ranking leaves out in turn.</summary>
    public IEnumerable<int> RankedPlaces(string[] row) =>
        Enumerable
            .Range(0, row.Length)
            .Where(place => IsNode(place) || Columns.Kind is NetworkKind.General or NetworkKind.Bipartite);

    public string Name(int place, int number) =>
        IsNode(place) ? $"n{number}"
        : HasTimes && place == 3 ? $"{number}"
        : $"{(char)('a' + place)}{number}";

    public T Any<T>(IEnumerable<T> items) => Random.GetItems<T>([.. items], 1)[0];

    /// <summary>A possible row that has not been told, whose id in each place is drawn by a function.</summary>
    public string[] Draw(Func<int, string> id)
    {
        while (true)
        {
            string[] row = [.. Enumerable.Range(0, IsOfSets ? Random.Next(2, 7) : Columns.Names.Count).Select(id)];
            if (IsPossible(row) && !Told.ContainsKey(Key(row)))
                return row;
        }
    }

    public string[][] Tell(int count, Func<int, string> id)
    {
        string[] One()
        {
            string[] row = Draw(id);
            return Told[Key(row)] = row;
        }
        return [.. Enumerable.Range(0, count).Select(_ => One())];
    }

    private bool IsNode(int place) =>
        Columns.Kind switch
        {
            NetworkKind.Hypergraph => true,
            NetworkKind.General or NetworkKind.Bipartite => place == 0,
            NetworkKind.Tuples => place < 3,
            _ => place < 2,
        };
}
