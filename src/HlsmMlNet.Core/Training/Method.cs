namespace HlsmMlNet.Training;

/// <summary>How a fit handles the non-edges.</summary>
internal enum Method
{
    /// <summary>The likelihood of every observed cell.</summary>
    Exact,

    /// <summary>The same likelihood, with a weighted sample of the non-edges.</summary>
    Sampled,

    /// <summary>Each edge against sampled negatives. For sparse networks.</summary>
    Minibatch,

    /// <summary>Weighted least squares over all cells of users and items.</summary>
    LeastSquares,

    /// <summary>The likelihood of listed tuples, by a regression for one id at a time.</summary>
    Alternating,
}
