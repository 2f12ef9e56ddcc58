using HlsmMlNet.Model;

namespace HlsmMlNet.Training;

/// <summary>The stopping rule of a solver, and a callback for each iteration and its objective.</summary>
internal sealed record Stopping(int Iterations, double Tolerance, Action<int, double>? OnIteration = null)
{
    // One small step does not show convergence, so progress is measured over this many iterations.
    private const int Window = 3;

    /// <summary>Records an iteration, and says whether the run has converged.</summary>
    public bool Record(List<double> trace, double value)
    {
        trace.Add(value);
        OnIteration?.Invoke(trace.Count - 1, value);
        return trace.Count > Window && trace[^(Window + 1)] - value <= Window * Tolerance * Math.Max(value, 1);
    }
}

/// <summary>Where a solver ended. The trace has the objective at the start and after each iteration.</summary>
internal sealed record Solution(Parameters Parameters, IReadOnlyList<double> Trace, StopReason Reason);
