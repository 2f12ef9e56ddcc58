namespace HlsmMlNet.Networks;

/// <summary>The times at which each node of a dynamic network was present, inferred from its edges.</summary>
internal sealed class Presence
{
    // A node that expects this many edges at each time is almost never present without one.
    private const double BusyRate = 6;

    // The false alarm rate: how often a network without arrivals may seem to have one.
    private const double FalseAlarms = 0.01;

    private readonly Shape shape;
    private readonly int[] edgesBefore;
    private readonly Stay[] stays;

    // The times within its stay at which a node was surely away, as a senator is between two terms.
    private readonly ILookup<int, int> breaks;

    public Presence(Shape shape, CellSet edges)
    {
        (this.shape, edgesBefore) = (shape, edges.SliceStarts);
        stays = new Stay[Node(1, shape.Columns)];
        foreach (var (i, j, time) in edges)
        {
            stays[i] = stays[i].With(time);
            stays[Node(1, j)] = stays[Node(1, j)].With(time);
        }

        breaks = Breaks(edges).ToLookup(away => away.Node, away => away.Time);
    }

    /// <summary>Whether any node surely came after the first time, left before the last, or was away in between.</summary>
    public bool HasTurnover =>
        breaks.Count > 0
        || stays.Any(stay => IsAbsence(stay, 0, stay.First) || IsAbsence(stay, stay.Last + 1, shape.Slices));

    /// <summary>Whether both nodes of a cell may have been there by its time.</summary>
    public bool HaveArrived(Cell cell) =>
        HasArrived(stays[cell.I], cell.K) && HasArrived(stays[Node(1, cell.J)], cell.K);

    /// <summary>Whether a cell lies between the first and the last edge of both of its nodes, and in a break of neither.</summary>
    public bool AreThere(Cell cell) =>
        stays[cell.I].Includes(cell.K)
        && stays[Node(1, cell.J)].Includes(cell.K)
        && !BreaksOf(cell.I, cell.J).Contains(cell.K);

    /// <summary>The times within their stays at which either node of a pair was away.</summary>
    public IEnumerable<int> BreaksOf(int source, int target) => breaks[source].Concat(breaks[Node(1, target)]);

    /// <summary>The times at which both nodes of a pair were there, and which would have been had their cells come out otherwise.</summary>
    public (int First, int End) Window(int source, int target)
    {
        var (one, other) = (Window(stays[source]), Window(stays[Node(1, target)]));
        return (Math.Max(one.First, other.First), Math.Min(one.End, other.End));
    }

    private int Node(int mode, int index) =>
        mode == 1 && shape.Symmetry == Symmetry.General ? shape.Rows + index : index;

    private IEnumerable<(int Node, int Time)> Breaks(CellSet edges)
    {
        int[] seen = Array.ConvertAll(stays, stay => stay.First);
        foreach (var (i, j, time) in edges)
        {
            for (int end = 0; end < 2; end++)
            {
                int node = end == 0 ? i : Node(1, j),
                    first = seen[node] + 1;
                seen[node] = time;

                // A node could be silent by chance at any of the times, so the test is corrected for that many comparisons.
                for (
                    int away = first;
                    away < time && stays[node].IsSteady && IsAbsence(stays[node], first, time, chances: shape.Slices);
                    away++
                )
                    yield return (node, away);
            }
        }
    }

    private bool HasArrived(Stay stay, int time) =>
        stay.Edges > 0 && (time >= stay.First || !IsAbsence(stay, 0, stay.First));

    /// <summary>A quiet node's first and last times are those because they have an edge, so they would look busier than the rest.</summary>
    private static (int First, int End) Window(Stay stay) =>
        stay.Edges >= BusyRate * (stay.Last + 1 - stay.First)
            ? (stay.First, stay.Last + 1)
            : (stay.First + 1, stay.Last);

    /// <summary>Whether it is past belief that none of a node's edges fell in some times, had it been there.</summary>
    private bool IsAbsence(Stay stay, int first, int end, int chances = 2)
    {
        double missed = edgesBefore[end] - edgesBefore[first],
            during = edgesBefore[stay.Last + 1] - edgesBefore[stay.First];
        return stay.Edges > 0
            && stay.Edges * Math.Log(during / (during + missed)) < Math.Log(FalseAlarms / chances / stays.Length);
    }

    private readonly record struct Stay(int First, int Last, int Edges, int Times)
    {
        /// <summary>Whether the node is there at most times of its stay. One that works in shifts is not, and its rhythm is part of the network's.</summary>
        public bool IsSteady => 3 * Times >= 2 * (Last + 1 - First);

        public bool Includes(int time) => Edges > 0 && time >= First && time <= Last;

        public Stay With(int time) =>
            new(Edges == 0 ? time : First, time, Edges + 1, Edges > 0 && time == Last ? Times : Times + 1);
    }
}
