using HlsmMlNet.Columns;
using HlsmMlNet.Interop;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;

namespace HlsmMlNet;

/// <summary>Writes latent positions as a vector of fixed size, with slot names. Safe to share between threads.</summary>
public sealed class LatentPositionsTransformer : ITransformer
{
    private readonly ITransformer mapped;

    internal LatentPositionsTransformer(
        IHostEnvironment environment,
        Binding binding,
        LatentSpaceModel model,
        FeatureSpec spec
    )
    {
        Model = model;
        PositionRows[] positions = [.. spec.Modes(binding.Columns.Kind).Select(mode => new PositionRows(model, mode))];
        mapped = new MappedTransformer(
            environment,
            schema => new FeatureMap(binding, model, positions, spec, schema),
            context => ModelStore.Save(context, binding, model, spec)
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
}
