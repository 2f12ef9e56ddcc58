namespace HlsmMlNet;

/// <summary>How the hyperedges of a hypergraph are fitted. The two models' probabilities answer different questions, and cannot be compared.</summary>
public enum HyperedgeForm
{
    /// <summary>As whole sets if any has more than three members, and otherwise as triples. The summary says which.</summary>
    Automatic,

    /// <summary>Each set is one edge. Its probability compares it with one random set of the same size.</summary>
    Whole,

    /// <summary>
    /// The model of Lyu, Xia and Zhang: a larger set is split into its triples. A probability is the chance that a
    /// triple is an edge, among all triples.
    /// </summary>
    Triples,
}
