namespace HlsmMlNet;

/// <summary>How an attribute of two nodes becomes a covariate of their pair.</summary>
public enum NodeTerm
{
    /// <summary>1 if both have the same category, and otherwise 0: homophily.</summary>
    Same,

    /// <summary>The absolute difference of their numbers.</summary>
    Difference,

    /// <summary>The source's number.</summary>
    Sender,

    /// <summary>The target's number.</summary>
    Receiver,

    /// <summary>The sum of their numbers. In an undirected network use it in place of <c>Sender</c> and <c>Receiver</c>.</summary>
    Sum,
}
