namespace HlsmMlNet;

/// <summary>What a <see cref="LatentSpaceTransformer"/> does beside scoring. It is saved with the model.</summary>
/// <param name="Threshold">The probability above which PredictedLabel is true.</param>
/// <param name="ConfidenceLevel">The level of ScoreLower and ScoreUpper, if they are added.</param>
/// <param name="FlagsColumns">Whether UnknownIds is added.</param>
internal sealed record ScoreSettings(double Threshold = 0.5, double? ConfidenceLevel = null, bool FlagsColumns = false)
{
    /// <summary>From format version 2 the threshold, from 4 the level or 0, and from 5 a byte for the flags.</summary>
    public static ScoreSettings Read(BinaryReader reader, int version)
    {
        ScoreSettings settings = version < 2 ? new() : new(reader.ReadDouble());
        double level = version < 4 ? 0 : reader.ReadDouble();
        return settings with
        {
            ConfidenceLevel = level > 0 ? level : null,
            FlagsColumns = version >= 5 && reader.ReadBoolean(),
        };
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Threshold);
        writer.Write(ConfidenceLevel ?? 0);
        writer.Write(FlagsColumns);
    }
}
