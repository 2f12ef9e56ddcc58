using HlsmMlNet.Columns;
using Microsoft.ML;
using Microsoft.ML.Runtime;

namespace HlsmMlNet.Interop;

/// <summary>What <see cref="ModelStore"/> has read of a transformer, and a reader at the settings that it wrote itself.</summary>
internal sealed record SavedParts(
    IHostEnvironment Environment,
    Binding Binding,
    LatentSpaceModel Model,
    BinaryReader Settings,
    int Version
);

internal interface ISavedTransformer
{
    static abstract ITransformer Load(SavedParts parts);
}

/// <summary>Registers a transformer with <see cref="ModelStore"/>. The tag is part of the format.</summary>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
internal abstract class SavedTransformerAttribute(byte tag) : Attribute
{
    public byte Tag => tag;

    public abstract ITransformer Load(SavedParts parts);
}

internal sealed class SavedTransformerAttribute<T>(byte tag) : SavedTransformerAttribute(tag)
    where T : ISavedTransformer
{
    public override ITransformer Load(SavedParts parts) => T.Load(parts);
}
