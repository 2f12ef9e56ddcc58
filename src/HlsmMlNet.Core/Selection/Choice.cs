using HlsmMlNet.Model;
using HlsmMlNet.Neighborhood;
using HlsmMlNet.Training;

namespace HlsmMlNet.Selection;

/// <summary>A setting that was tried, and how it did. Lower is better.</summary>
internal sealed record Attempt(Setting Setting, double Criterion, bool IsLeastSquares = false);

/// <summary>The setting to fit, and what was learned in choosing it.</summary>
internal sealed record Choice(Setting Setting)
{
    /// <summary>A fit of the setting to most of the cells, from which the last fit can start.</summary>
    public Parameters? Fit { get; init; }

    /// <summary>Each hold-out, and the setting's fit to the cells that it left.</summary>
    public IReadOnlyList<(Holdout Holdout, Parameters Fit)> Folds { get; init; } = [];

    /// <summary>The weights of the neighbourhood terms, if they were asked for.</summary>
    public Stack? Stack { get; init; }

    public EdgeListTerms? EdgeListTerms { get; init; }

    /// <summary>How far held-out values lay from their means, if there were any.</summary>
    public Spread? Spread { get; init; }

    /// <summary>Algorithm 1's bound on the nodes' rows, if one was chosen.</summary>
    public double? Incoherence { get; init; }

    public Calibration Calibration { get; init; } = Calibration.None;

    public IReadOnlyList<Attempt> Path { get; init; } = [];

    /// <summary>The typical rank of held-out edges under the setting, where that chose it.</summary>
    public double Criterion { get; init; }

    /// <summary>Whether the last fit was by weighted least squares.</summary>
    public bool IsLeastSquares { get; init; }

    /// <summary>How the held-out edges of a fit by minibatches ranked.</summary>
    public double? HeldOutMrr { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The passes that the whole problem has not counted.</summary>
    public int Passes { get; init; }
}
