using HlsmMlNet.Columns;
using HlsmMlNet.Interop;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;

namespace HlsmMlNet;

/// <summary>Scores rows with a fitted model. See <see cref="LatentSpaceTrainer"/> for its columns. Safe to share between threads.</summary>
public sealed class LatentSpaceTransformer : ITransformer
{
    private readonly IHostEnvironment environment;
    private readonly ITransformer mapped;

    internal LatentSpaceTransformer(IHostEnvironment environment, Binding binding, LatentSpaceModel model)
    {
        (this.environment, Binding, Model) = (environment, binding, model);
        mapped = new MappedTransformer(
            environment,
            schema => new ScoreMap(binding, model, schema),
            context => ModelStore.Save(context, binding, model, null)
        );
    }

    /// <summary>The model: positions, clusters, change points and rankings, by id.</summary>
    public LatentSpaceModel Model { get; }

    /// <summary>The columns that are scored.</summary>
    public NetworkColumns Columns => Binding.Columns;

    bool ITransformer.IsRowToRowMapper => true;

    internal Binding Binding { get; }

    /// <summary>A transformer of the same columns for another model, such as one from <see cref="LatentSpaceModel.FoldIn"/>.</summary>
    public LatentSpaceTransformer WithModel(LatentSpaceModel model)
    {
        LatentSpaceTrainer.RequireSameKind(Columns, model);
        return new LatentSpaceTransformer(environment, Binding, model);
    }

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => mapped.GetOutputSchema(inputSchema);

    /// <inheritdoc/>
    public IDataView Transform(IDataView input) => mapped.Transform(input);

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) => mapped.GetRowToRowMapper(inputSchema);

    void ICanSaveModel.Save(ModelSaveContext ctx) => mapped.Save(ctx);
}
