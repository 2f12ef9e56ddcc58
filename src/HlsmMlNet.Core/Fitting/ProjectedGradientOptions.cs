namespace HlsmMlNet;

/// <summary>The tuning parameters of projected gradient descent, Algorithm 1 of Lyu, Xia and Zhang. Those left null come from the data.</summary>
public sealed record ProjectedGradientOptions
{
    /// <summary>The step η along the factors' gradient. When null, a line search finds one for each iteration.</summary>
    public double? StepSize { get; init; }

    /// <summary>
    /// The bound δ, in (0, 1], on the length of a row of each orthonormal factor. When null, and some nodes start
    /// with unusually long rows, the nodes' bound is chosen on held-out cells, and the other modes get one too loose
    /// to have an effect. A δ of √(rank / size) or less makes all rows equally long.
    /// </summary>
    public double? Incoherence { get; init; }

    /// <summary>The δ of single modes, in place of <see cref="Incoherence"/>. Modes that have one factor must have one δ.</summary>
    public IReadOnlyDictionary<NetworkMode, double>? IncoherenceByMode { get; init; }

    /// <summary>
    /// The bound ξ on the Frobenius norm of the core. When null, it allows the scores a root mean square of ten link
    /// units more than the score of the mean.
    /// </summary>
    public double? CoreNorm { get; init; }

    /// <summary>The share of the cells, in (0, 1], on which the core is solved until the last iterations. The paper's accelerated form uses 0.1.</summary>
    public double CoreSample { get; init; } = 1;

    internal double? IncoherenceOf(NetworkMode mode) =>
        IncoherenceByMode is not null && IncoherenceByMode.TryGetValue(mode, out double own) ? own : Incoherence;
}
