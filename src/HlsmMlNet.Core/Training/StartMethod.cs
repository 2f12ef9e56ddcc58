namespace HlsmMlNet;

/// <summary>How the three-way factors are chosen before the solver runs.</summary>
public enum StartMethod
{
    /// <summary>
    /// Higher-order orthogonal iteration (HOOI; De Lathauwer et al. 2000), started from the higher-order SVD of the centred network.
    /// </summary>
    Hooi,

    /// <summary>The higher-order SVD (HOSVD; De Lathauwer et al. 2000) of the centred network.</summary>
    Hosvd,

    /// <summary>Random orthonormal factors.</summary>
    Random,
}
