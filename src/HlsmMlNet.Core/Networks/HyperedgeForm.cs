namespace HlsmMlNet;

/// <summary>How the hyperedges of a hypergraph are fitted. The two models' probabilities answer different questions, and cannot be compared.</summary>
public enum HyperedgeForm
{
    /// <summary>As whole sets if any has more than three members, and otherwise as triples. The summary says which.</summary>
    Automatic,

    /// <summary>Each set is one edge. A probability sets it against one random set of its size.</summary>
    Whole,

    /// <summary>The paper's model: a larger set is split into its triples. A probability is the chance that a triple is an edge, among all triples.</summary>
    Triples,
}
