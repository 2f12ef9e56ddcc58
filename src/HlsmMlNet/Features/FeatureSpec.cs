namespace HlsmMlNet;

/// <summary>Which positions become features. Each coordinate has a mean square of 1 over the ids.</summary>
public enum LatentFeatures
{
    /// <summary>
    /// <see cref="Positions"/>, then the element-wise (Hadamard) product of the nodes' positions, and then the
    /// model's score. A model with neighbourhood terms adds their counts.
    /// </summary>
    PositionsAndProducts,

    /// <summary>The positions of the row's ids, side by side. Where ids can be swapped, each coordinate is sorted among them.</summary>
    Positions,

    /// <summary>The position of the first id. Only its column is needed.</summary>
    Node,

    /// <summary>The position of the second id. Only its column is needed.</summary>
    Target,

    /// <summary>The position of the third id, or of a tuple's relation. Only its column is needed.</summary>
    Layer,

    /// <summary>
    /// The <see cref="LatentSpaceModel.Embedding(NetworkMode)"/> of each id column that the input has, or of those named with
    /// <see cref="LatentPositionsEstimator.Of"/>. For a vector of members it is their mean.
    /// </summary>
    Embedding,
}

internal sealed record FeatureSpec(string Output, LatentFeatures Features)
{
    /// <summary>The columns whose ids are read, in their order, where the features do not say.</summary>
    public int[]? Places { get; init; }

    /// <summary>Whether the time has no slots of its own. The fits of out-of-fold features have other times, so a classifier could not rely on those.</summary>
    public bool OmitsTime { get; init; }

    /// <summary>The modes whose ids are read.</summary>
    public int[] Modes(NetworkColumns columns) =>
        Places
        ?? Features switch
        {
            LatentFeatures.Node or LatentFeatures.Target or LatentFeatures.Layer =>
            [
                columns.Place((NetworkMode)(Features - LatentFeatures.Node)),
            ],
            LatentFeatures.Embedding => [.. Enumerable.Range(0, columns.Names.Count)],
            _ => [.. Enumerable.Range(0, columns.IsVector ? 3 : columns.Names.Count)],
        };

    /// <summary>The output column's name, then the features as a byte. From format version 5, a byte for the number of places, one for each, and a byte that is 1 if the time is omitted.</summary>
    public static FeatureSpec Read(BinaryReader reader, int version) =>
        new(reader.ReadString(), (LatentFeatures)reader.ReadByte())
        {
            Places =
                version >= 5 && reader.ReadBytes(reader.ReadByte()) is [_, ..] places
                    ? Array.ConvertAll(places, place => (int)place)
                    : null,
            OmitsTime = version >= 5 && reader.ReadBoolean(),
        };

    public void Write(BinaryWriter writer)
    {
        writer.Write(Output);
        writer.Write((byte)Features);
        writer.Write([(byte)(Places?.Length ?? 0), .. Places?.Select(place => (byte)place) ?? []]);
        writer.Write(OmitsTime);
    }
}
