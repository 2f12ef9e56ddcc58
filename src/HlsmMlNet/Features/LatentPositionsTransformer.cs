using HlsmMlNet.Columns;
using HlsmMlNet.Interop;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;

[assembly: SavedTransformer<HlsmMlNet.LatentPositionsTransformer>(tag: 1)]

namespace HlsmMlNet;

/// <summary>Writes latent positions as a vector of fixed size, with slot names. Safe to share between threads.</summary>
public sealed class LatentPositionsTransformer : ITransformer, ISavedTransformer
{
    private readonly ITransformer mapped;
    private readonly Binding binding;
    private readonly FeatureSpec spec;
    private readonly IHostEnvironment environment;

    // By the first mode that has the same rows.
    private readonly SortedDictionary<int, PositionRows> tables = [];

    internal LatentPositionsTransformer(
        IHostEnvironment environment,
        Binding binding,
        LatentSpaceModel model,
        FeatureSpec spec,
        Func<int, PositionRows>? rowsOf = null
    )
    {
        (this.environment, this.binding, Model, this.spec) = (environment, binding, model, spec);
        foreach (int table in spec.Modes(binding.Columns).Select(TableOf).Distinct().Order())
            tables[table] = rowsOf?.Invoke(table) ?? PositionRows.Of(model, table, spec.Features);
        mapped = new MappedTransformer(environment, Map, context =>
            ModelStore.Save<LatentPositionsTransformer>(context, binding, model, Write)
        );
    }

    /// <summary>The model that the positions come from.</summary>
    public LatentSpaceModel Model { get; }

    bool ITransformer.IsRowToRowMapper => true;

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => mapped.GetOutputSchema(inputSchema);

    /// <inheritdoc/>
    public IDataView Transform(IDataView input) => mapped.Transform(input);

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) => mapped.GetRowToRowMapper(inputSchema);

    void ICanSaveModel.Save(ModelSaveContext ctx) => mapped.Save(ctx);

    static ITransformer ISavedTransformer.Load(SavedParts parts)
    {
        var spec = FeatureSpec.Read(parts.Settings, parts.Version);
        return new LatentPositionsTransformer(
            parts.Environment,
            parts.Binding,
            parts.Model,
            spec,
            spec.Features == LatentFeatures.Embedding
                ? mode => PositionRows.Read(parts.Settings, parts.Model, mode)
                : null
        );
    }

    internal FeatureMap Map(DataViewSchema schema) =>
        new(binding, Model, [.. spec.Modes(binding.Columns).Select(mode => tables[TableOf(mode)])], spec, schema);

    /// <summary>The same slots, from another model that is on this one's axes.</summary>
    internal LatentPositionsTransformer From(LatentSpaceModel other) =>
        new(environment, binding, other, spec, mode =>
            PositionRows.Of(other, mode, spec.Features).Like(tables[mode], other, mode)
        );

    private int TableOf(int mode) =>
        spec.Features == LatentFeatures.Embedding ? Model.Vocabulary.Shape.IdMode(mode) : mode;

    /// <summary>Embeddings are saved as numbers, so that loading takes no walk, and a later release cannot change what a classifier gets.</summary>
    private void Write(BinaryWriter writer)
    {
        spec.Write(writer);
        foreach (PositionRows rows in tables.Values.Where(_ => spec.Features == LatentFeatures.Embedding))
            rows.Write(writer);
    }
}
