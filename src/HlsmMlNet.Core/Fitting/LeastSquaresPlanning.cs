using HlsmMlNet.Networks;
using HlsmMlNet.Training;

namespace HlsmMlNet.Fitting;

/// <summary>The part of the <see cref="Planner"/> that applies to weighted least squares.</summary>
internal static class LeastSquaresPlanning
{
    // The calibration needs a hundred held-out edges.
    private const int FewestEdges = 1000;

    // From this size and sparsity on, it ranks held-out items better than the exact likelihood does, and sooner.
    private const double FewestCells = 1e6,
        FewestCellsPerEdge = 100;

    /// <summary>Whether it should be tried even on a network whose exact likelihood is affordable.</summary>
    public static bool OutranksLikelihood(NamedNetwork data, LatentSpaceOptions options, bool hasAttributes) =>
        options.Solver != Solver.ProjectedGradient
        && data.Network.Shape.Cells >= Math.Max(FewestCells, FewestCellsPerEdge * data.Network.Edges.Count)
        && IsWorthTrying(data, options, hasAttributes);

    /// <summary>Whether a fit by minibatches may give way to least squares. A penalty that the user gives is meant for the softmax.</summary>
    public static bool IsWorthTrying(NamedNetwork data, LatentSpaceOptions options, bool hasAttributes) =>
        !hasAttributes && options is { Penalty: null, Buckets: null } && Obstacle(data.Network, options) is null;

    public static Method Require(Network network, LatentSpaceOptions options) =>
        Obstacle(network, options) is { } obstacle
            ? throw new ArgumentException($"The least squares solver {obstacle}. Leave the solver to be chosen.")
            : Method.LeastSquares;

    private static string? Obstacle(Network network, LatentSpaceOptions options)
    {
        (string Name, bool IsGiven)[] others =
        [
            ("the plain model", options.IsPlain),
            ($"a {Option.Penalty} of 0", options.Penalty == 0),
            ("a choice of likelihood", options.SampleNonEdges is not null),
            ($"{Option.PairedCore}", options.PairedCore is not null),
            ($"a {Option.Tolerance}", options.Tolerance is not null),
            ($"{Option.MaximumIterations} below 2", options.MaximumIterations < 2),
            (
                $"{Option.InitialPositions} or a {Option.Start}",
                options.InitialPositions is { Count: > 0 } || options.Start != default
            ),
            ("a rank for each mode", options.Rank is { } rank && rank.First != rank.Second),
        ];
        return !network.Shape.IsBipartite ? "is for a bipartite network, such as users and items"
            : network.Edges.Values is not null ? "is for edges, and not for counts or real values"
            : network.NonEdges is not null || network.Unobserved.Count > network.Shape.Cells / 100
                ? "reads all cells but the edges as non-edges, and here many are unobserved, as after a split of links (a split by user leaves none)"
            : network.Edges.Count < FewestEdges ? FormattableString.Invariant($"needs at least {FewestEdges:N0} edges")
            : others.Where(other => other.IsGiven).Select(other => $"does not go with {other.Name}").FirstOrDefault();
    }
}
