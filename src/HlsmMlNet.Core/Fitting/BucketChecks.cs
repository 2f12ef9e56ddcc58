using HlsmMlNet.Selection;

namespace HlsmMlNet.Fitting;

/// <summary>Refuses what a fit in buckets cannot do.</summary>
internal static class BucketChecks
{
    public static void Check(LatentSpaceOptions options, NetworkKind kind, bool ofTuples)
    {
        OptionChecks.Within(Option.Buckets, options.Buckets, 1, MemoryEstimate.MostBuckets);
        OptionChecks.Require(
            options.Buckets is null == string.IsNullOrWhiteSpace(options.WorkFolder),
            $"{Option.Buckets} and {Option.WorkFolder} go together: give both, or neither."
        );
        OptionChecks.Require(
            options.Workers is null || options.Buckets is not null,
            $"Workers train pairs of buckets, so they need {Option.Buckets} and {Option.WorkFolder} too."
        );
        (string Name, bool IsGiven)[] unsupported =
        [
            ("a hypergraph", kind == NetworkKind.Hypergraph),
            (
                "ordered tuples, or four or more ids that are not a layer and a time",
                ofTuples && kind != NetworkKind.DynamicMultilayer
            ),
            ("the plain model, or the projected gradient solver", options.IsPlain),
            ("the least squares solver", options.Solver == Solver.LeastSquares),
            ($"a {Option.Penalty} of 0", options.Penalty == 0),
            ($"{Option.Neighborhood} terms", options.Neighborhood),
            ("an exact likelihood", options.SampleNonEdges == false),
            (
                $"{Option.InitialPositions} or another {Option.Start} than the default",
                options.InitialPositions is { Count: > 0 } || options.Start != default
            ),
            ($"a {Option.Tolerance} above 0, since the epochs are fixed beforehand", options.Tolerance > 0),
            ($"{Option.MaximumIterations} below 2", options.MaximumIterations < 2),
            ("unlisted cells that are unobserved", options.UnlistedCells == UnlistedCells.Unobserved),
        ];
        foreach (var (name, _) in unsupported.Where(part => part.IsGiven))
            Refuse(options, name);
    }

    /// <summary>Throws if the options ask for buckets.</summary>
    public static void Refuse(LatentSpaceOptions options, string what) =>
        OptionChecks.Require(
            options.Buckets is null,
            $"{Option.Buckets} does not go with {what}. Do without that, or fit in memory."
        );
}
