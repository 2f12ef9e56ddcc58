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
/// Both transformers inside an ML.NET model file. ML.NET finds the loader through the assembly name in the header, so an
/// app registers nothing. There are two entries, each an <see cref="Envelope"/> with its own version and checksum:
/// <code>
/// Model.hlsm     what LatentSpaceModel.Save writes
/// Columns.hlsm   the Binding; a byte, 1 for a featurizer; for that, its FeatureSpec; and from version 2 a double, the threshold
/// </code>
/// </summary>
internal static class ModelStore
{
    public const string Signature = "HlsmLatentSpace";

    private const string ModelEntry = "Model.hlsm",
        ColumnsEntry = "Columns.hlsm";

    // Never raised: the envelopes carry the version, and give a better message than ML.NET would.
    // The assembly's simple name lets any later release open the file.
    private static VersionInfo Header =>
        new("HLSMMLNT", 0x00010001, 0x00010001, 0x00010001, nameof(HlsmMlNet), Signature);

    public static void Save(
        ModelSaveContext context,
        Binding binding,
        LatentSpaceModel model,
        FeatureSpec? features,
        double threshold = LatentSpaceTransformer.EvenOdds
    )
    {
        context.CheckAtModel();
        context.SetVersionInfo(Header);
        context.SaveBinaryStream(ModelEntry, writer => model.Save(writer.BaseStream));
        context.SaveBinaryStream(ColumnsEntry, entry => Envelope.Write(entry.BaseStream, writer =>
            {
                binding.Write(writer);
                writer.Write(features is not null);
                features?.Write(writer);
                writer.Write(threshold);
            }));
    }

    /// <summary>ML.NET calls this by its name.</summary>
    internal static ITransformer Create(IHostEnvironment environment, ModelLoadContext context)
    {
        context.CheckAtModel(Header);
        LatentSpaceModel model = Entry(context, ModelEntry, LatentSpaceModel.Load);
        return Entry(context, ColumnsEntry, stream => Envelope.Read<ITransformer>(stream, (reader, version) =>
            {
                Binding binding = Binding.Read(reader, model.Summary.Network);
                return reader.ReadBoolean()
                    ? new LatentPositionsTransformer(environment, binding, model, FeatureSpec.Read(reader))
                    : new LatentSpaceTransformer(
                        environment,
                        binding,
                        model,
                        version < 2 ? LatentSpaceTransformer.EvenOdds : reader.ReadDouble()
                    );
            }));
    }

    private static T Entry<T>(ModelLoadContext context, string name, Func<Stream, T> read)
        where T : class
    {
        T? value = null;
        context.TryLoadBinaryStream(name, reader => value = read(reader.BaseStream));
        return value ?? throw new InvalidDataException($"The model is damaged: its part '{name}' is missing.");
    }
}
