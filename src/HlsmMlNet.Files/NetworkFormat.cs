namespace HlsmMlNet;

/// <summary>The formats of network files. Each may be compressed with gzip.</summary>
public enum NetworkFormat
{
    /// <summary>A table with a row for each cell: CSV, TSV and the like.</summary>
    Delimited,

    /// <summary>One hyperedge on each line.</summary>
    Hyperedges,

    /// <summary>Knowledge-graph triples: head, relation, tail.</summary>
    Triples,

    /// <summary>CoMuNe and muxViz edge lists (.edges), with the name files beside them.</summary>
    Comune,

    /// <summary>The multinet library's format (.mpx).</summary>
    Multinet,

    /// <summary>The Hypergraph Interchange Format (.json, .hif).</summary>
    Hif,

    /// <summary>Benson's pair of files, NAME-nverts.txt and NAME-simplices.txt.</summary>
    Benson,

    /// <summary>FROSTT's sparse tensors (.tns).</summary>
    Frostt,

    /// <summary>GraphML (.graphml).</summary>
    GraphML,

    /// <summary>Gephi's GEXF (.gexf).</summary>
    Gexf,

    /// <summary>Pajek's networks (.net).</summary>
    Pajek,

    /// <summary>Matrix Market (.mtx).</summary>
    MatrixMarket,

    /// <summary>RDF as N-Triples (.nt).</summary>
    NTriples,

    /// <summary>networkx's edge lists with a dictionary on each line.</summary>
    NetworkX,

    /// <summary>An id and then all its neighbours on each line, such as a user and their items.</summary>
    AdjacencyList,

    /// <summary>Temporal knowledge-graph quadruples: head, relation, tail, time. A fifth column is not used.</summary>
    Quadruples,

    /// <summary>A table as JSON: an object on each line (.jsonl), or one array of objects.</summary>
    JsonLines,

    /// <summary>A graph as JSON, with a list of nodes and a list of links, as networkx and D3 have it.</summary>
    NodeLink,

    /// <summary>The Graph Modelling Language (.gml).</summary>
    Gml,

    /// <summary>An adjacency or incidence matrix as delimited text.</summary>
    Matrix,
}
