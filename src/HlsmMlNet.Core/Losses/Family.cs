namespace HlsmMlNet.Losses;

/// <summary>How a cell's outcome follows from its score. </summary>
internal enum Family
{
    Logit,
    Probit,

    /// <summary>The loss of a value y at a score s is eˢ − y·s, and a constant.</summary>
    Poisson,

    /// <summary>The loss is s²/2 − y·s, and a constant.</summary>
    Gaussian,

    /// <summary>The complementary log-log link. A non-edge has the loss of a Poisson count of 0.</summary>
    CLogLog,

    /// <summary>With a log link: the loss is y·e⁻ˢ + s, and a constant.</summary>
    Gamma,
}
