using System.Text.Json.Serialization;
using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Neighborhood;
using HlsmMlNet.Selection;

namespace HlsmMlNet.Storage;

/// <summary>The names of these properties, and of those of the types in them, are part of the format.</summary>
internal sealed record Header(
    bool Loops,
    bool Dummy,
    TimeBin Bin,
    LinkFunction Link,
    double LinkScale,
    Calibration Calibration,
    IReadOnlyList<ChangePoint> ChangePoints,
    FitSummary Summary
)
{
    // Those that follow came with version 3.
    public Stacks? Stacks { get; init; }

    public string? LastTime { get; init; }

    public ValueScale? Scale { get; init; }

    public Spread? Spread { get; init; }

    // Those that follow came with version 4.
    public EdgeListTerms? EdgeListTerms { get; init; }

    public bool HasExposures { get; init; }

    public Spread? ForecastSpread { get; init; }

    public bool TracksLevel { get; init; }

    public IReadOnlyList<Arrival>? Arrivals { get; init; }

    /// <summary>For tuples: the first column that has the same ids as each column.</summary>
    public int[]? IdModes { get; init; }

    // From version 5.
    public double[]? ForecastShifts { get; init; }

    public IReadOnlyList<Effect>? Effects { get; init; }
}

[JsonSourceGenerationOptions(
    UseStringEnumConverter = true,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true
)]
[JsonSerializable(typeof(Header))]
internal sealed partial class HeaderJson : JsonSerializerContext;
