using System.Reflection;
using HlsmMlNet.Columns;
using HlsmMlNet.Interop;
using HlsmMlNet.Storage;
using Microsoft.ML;
using Microsoft.ML.Runtime;

[assembly: LoadableClass(
    typeof(ITransformer),
    typeof(ModelStore),
    null,
    typeof(SignatureLoadModel),
    "Latent space model",
    ModelStore.Signature
)]

namespace HlsmMlNet.Interop;

/// <summary>
/// Our transformers inside an ML.NET model file. ML.NET finds the loader through the assembly name in the header, so an
/// app registers nothing. There are two entries, each an <see cref="Envelope"/> with its own version and checksum:
/// <code>
/// Model.hlsm     what LatentSpaceModel.Save writes
/// Columns.hlsm   the Binding; a byte, the tag under which the transformer is registered; and the transformer's own settings
/// </code>
/// </summary>
internal static class ModelStore
{
    public const string Signature = "HlsmLatentSpace";

    private const string ModelEntry = "Model.hlsm",
        ColumnsEntry = "Columns.hlsm";

    private static readonly SavedTransformerAttribute[] Registered =
    [
        .. typeof(ModelStore).Assembly.GetCustomAttributes<SavedTransformerAttribute>(),
    ];

    // This version is never raised: the envelopes carry the format version, and give a better message than ML.NET
    // would. The assembly's simple name lets any later release open the file.
    private static VersionInfo Header =>
        new("HLSMMLNT", 0x00010001, 0x00010001, 0x00010001, nameof(HlsmMlNet), Signature);

    public static void Save<T>(
        ModelSaveContext context,
        Binding binding,
        LatentSpaceModel model,
        Action<BinaryWriter> settings
    )
        where T : ISavedTransformer
    {
        context.CheckAtModel();
        context.SetVersionInfo(Header);
        context.SaveBinaryStream(ModelEntry, writer => model.Save(writer.BaseStream));
        context.SaveBinaryStream(
            ColumnsEntry,
            entry =>
                Envelope.Write(
                    entry.BaseStream,
                    writer =>
                    {
                        binding.Write(writer);
                        writer.Write(Registered.OfType<SavedTransformerAttribute<T>>().Single().Tag);
                        settings(writer);
                    }
                )
        );
    }

    /// <summary>ML.NET calls this by its name.</summary>
    internal static ITransformer Create(IHostEnvironment environment, ModelLoadContext context)
    {
        context.CheckAtModel(Header);
        LatentSpaceModel model = Entry(context, ModelEntry, LatentSpaceModel.Load);
        return Entry(
            context,
            ColumnsEntry,
            stream =>
                Envelope.Read(
                    stream,
                    (reader, version) =>
                    {
                        Binding binding = Binding.Read(reader, model, version);
                        byte tag = reader.ReadByte();
                        return Registered
                            .Single(kind => kind.Tag == tag)
                            .Load(new(environment, binding, model.Named(binding.Columns.Names), reader, version));
                    }
                )
        );
    }

    private static T Entry<T>(ModelLoadContext context, string name, Func<Stream, T> read)
        where T : class
    {
        T? value = null;
        context.TryLoadBinaryStream(name, reader => value = read(reader.BaseStream));
        return value ?? throw new InvalidDataException($"The model is damaged: its part '{name}' is missing.");
    }
}
