using HlsmMlNet.Networks;

namespace HlsmMlNet.Reading.Tables;

/// <summary>Gathers each hyperedge's nodes from incidences in any order. It keeps each id once, and two numbers for each incidence.</summary>
internal sealed class IncidenceGroups
{
    private const int None = -1;

    private readonly IdTable edges = new(),
        nodes = new();

    // An edge's incidences form a linked list, from its last to its first.
    private readonly List<(int Node, int Previous)> incidences = [];
    private readonly List<int> lastOfEdge = [];

    public void Add(string edge, string node)
    {
        int index = edges.Intern(edge);
        if (index == lastOfEdge.Count)
            lastOfEdge.Add(None);
        incidences.Add((nodes.Intern(node), lastOfEdge[index]));
        lastOfEdge[index] = incidences.Count - 1;
    }

    /// <summary>The hyperedges, and the distinct nodes of each, in the order in which they first came.</summary>
    public RowStore ToRows(Func<string, Exception> error)
    {
        var rows = new RowStore(ragged: true, error);
        foreach (int last in lastOfEdge)
        {
            foreach (int node in NodesBackFrom(last).Reverse().Distinct())
                rows.AddMember(nodes[node]);
            rows.EndRow();
        }

        return rows;
    }

    private IEnumerable<int> NodesBackFrom(int last)
    {
        for (int at = last; at != None; at = incidences[at].Previous)
            yield return incidences[at].Node;
    }
}
