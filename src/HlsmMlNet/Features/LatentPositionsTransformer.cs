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
            tables[table] = rowsOf?.Invoke(table) ?? PositionRows.Of(model, table, spec);
        mapped = new MappedTransformer(
            environment,
            Map,
            context => ModelStore.Save<LatentPositionsTransformer>(context, binding, model, Write)
        );
    }

    /// <summary>The model that the positions come from.</summary>
    public LatentSpaceModel Model { get; }

    bool ITransformer.IsRowToRowMapper => true;

    /// <summary>
    /// Returns a transformer whose model is updated with new rows. It has the same slots on the same axes, so a
    /// classifier that is already trained still works on its output.
    /// </summary>
    public LatentPositionsTransformer Update(IDataView rows) =>
        From(Model.Update(binding.ReadAll(rows)).OnAxesOf(Model));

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

    /// <summary>The same without slots for the time.</summary>
    internal LatentPositionsTransformer WithoutTime() =>
        new(environment, binding, Model, spec with { OmitsTime = true });

    /// <summary>Refuses a table that has none of the model's ids in a column, whose embeddings would all be the mean.</summary>
    internal void RequireKnownIds(IDataView input)
    {
        const int MostRows = 10_000;
        int[] modes = binding.Columns.IsVector
            ? [0]
            : [.. spec.Modes(binding.Columns).Where(mode => !Model.Vocabulary.IsTime(mode))];
        foreach (int mode in modes)
        {
            var ids = new RowIds(binding, Model.Vocabulary, input.Schema, [mode]);
            using DataViewRowCursor cursor = input.GetRowCursor(
                ids.Inputs.Distinct().Select(index => input.Schema[index])
            );
            Func<List<int>> read = ids.Indices(cursor);
            bool isKnown = false,
                hasRows = false;
            while (!isKnown && cursor.Position < MostRows && cursor.MoveNext())
                (hasRows, isKnown) = (true, read().Exists(index => index >= 0));
            if (hasRows && !isKnown)
                throw new InvalidDataException(
                    $"The model knows none of the ids in the column '{binding.Columns.Names[mode]}', where it has ids such as '{Model.Vocabulary[mode][0]}'. Check their spelling. If the column holds something else, name the id columns with {nameof(LatentPositionsEstimator.Of)}."
                );
        }
    }

    internal FeatureMap Map(DataViewSchema schema) =>
        new(binding, Model, [.. spec.Modes(binding.Columns).Select(mode => tables[TableOf(mode)])], spec, schema);

    /// <summary>The same slots, from another model that is on this one's axes.</summary>
    internal LatentPositionsTransformer From(LatentSpaceModel other) =>
        new(
            environment,
            binding,
            other,
            spec,
            mode => PositionRows.Of(other, mode, spec).Like(tables[mode], other, mode)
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
