using System.Text.Json;
using HlsmMlNet.Storage;
using Microsoft.ML.Data;

namespace HlsmMlNet.Columns;

// How a binding is stored in a saved model.
internal sealed partial record Binding
{
    /// <summary>A byte for the number of columns, then for each its name and its key count as a uint64. From version 5, a <see cref="SavedBinding"/> as JSON.</summary>
    public static Binding Read(BinaryReader reader, LatentSpaceModel model, int version)
    {
        NetworkSummary network = model.Summary.Network;
        (string Name, ulong Keys)[] columns =
        [
            .. Enumerable
                .Range(0, reader.Count(reader.ReadByte(), 1))
                .Select(_ => (reader.ReadString(), reader.ReadUInt64())),
        ];
        var named = new NetworkColumns(network.Kind, network.Directed, [.. columns.Select(column => column.Name)])
        {
            HasTime = model.Vocabulary.Times?.Bin == TimeBin.Exact,
            HasRelation = network.Kind == NetworkKind.Tuples && model.Vocabulary.Shape.Modes[^1].IdMode > 0,
        };
        SavedBinding saved =
            (version < 5 ? null : JsonSerializer.Deserialize(reader.ReadString(), BindingJson.Default.SavedBinding))
            ?? new(null, false, null);
        named = saved.Types is [var sourceType, var targetType] ? named.WithTypes(sourceType, targetType) : named;
        named = saved.Sequence is { } sequence ? named.WithSequence(sequence) : named;
        named = saved.DisownsLabel ? named.WithoutLabel() : named;
        named =
            network.Values is { } values ? named.WithValues(saved.Label, values)
            : saved.Label is { } label ? named.WithLabel(label)
            : named;
        return new Binding(named, [.. columns.Select(column => column.Keys)]) { File = saved.File };
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write((byte)BareKeyCounts.Length);
        foreach (var (name, keys) in Columns.Names.Zip(BareKeyCounts))
        {
            writer.Write(name);
            writer.Write(keys);
        }

        writer.Write(
            JsonSerializer.Serialize(
                new(Columns.Label, Columns.DisownsLabel, File)
                {
                    Types = Columns.Types is var (source, target) ? [source, target] : null,
                    Sequence = Columns.Sequence,
                },
                BindingJson.Default.SavedBinding
            )
        );
    }
}
