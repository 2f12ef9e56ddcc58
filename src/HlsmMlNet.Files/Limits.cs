namespace HlsmMlNet.Reading;

/// <summary>Bounds far above real use, so that a wrong or hostile file is refused before it fills the memory.</summary>
internal static class Limits
{
    public const int LineLength = 1_000_000,
        IdLength = 4096,
        HyperedgeSize = 10_000,
        SimplexSize = 100,
        SimplexFaces = 50_000_000,
        EdgeAttributes = 10_000,
        ValueLength = 16_000_000,
        WholeFile = 500_000_000,
        Depth = 64;
}
