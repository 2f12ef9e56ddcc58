using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Model.OnnxConverter;
using Microsoft.ML.Runtime;

namespace HlsmMlNet.Interop;

/// <summary>New columns that depend on one row at a time, bound to an input schema.</summary>
internal interface IColumnMap
{
    IEnumerable<int> Inputs { get; }

    DataViewSchema.DetachedColumn[] Outputs { get; }

    /// <summary>A getter for each output. They belong to one cursor, and may share work.</summary>
    Delegate[] Getters(DataViewRow row);

    void Export(OnnxGraph graph);
}

/// <summary>Makes a column map a full ML.NET transformer: cursors, prediction engines and ONNX export.</summary>
internal sealed class MappedTransformer(
    IHostEnvironment environment,
    Func<DataViewSchema, IColumnMap> bind,
    Action<ModelSaveContext> save
) : RowToRowTransformerBase(environment.Register(nameof(HlsmMlNet)))
{
    private readonly IHost host = environment.Register(nameof(Mapper));

    protected override IRowMapper MakeRowMapper(DataViewSchema schema) =>
        new Mapper(host, schema, this, bind(schema), save);

    protected override void SaveModel(ModelSaveContext ctx) => save(ctx);

    private sealed class Mapper(
        IHost host,
        DataViewSchema schema,
        MappedTransformer parent,
        IColumnMap map,
        Action<ModelSaveContext> save
    ) : MapperBase(host, schema, parent), ISaveAsOnnx
    {
        public override Delegate[] CreateGetters(DataViewRow input, Func<int, bool> activeOutput, out Action? disposer)
        {
            disposer = null;
            return AnyActive(activeOutput)
                ? [.. map.Getters(input).Select((getter, output) => activeOutput(output) ? getter : null!)]
                : new Delegate[map.Outputs.Length];
        }

        public bool CanSaveOnnx(OnnxContext ctx) => true;

        public void SaveAsOnnx(OnnxContext ctx)
        {
            using IChannel channel = Host.Start("ONNX");
            map.Export(new OnnxGraph(ctx, channel));
        }

        protected override Delegate MakeGetter(
            DataViewRow input,
            int iinfo,
            Func<int, bool> activeOutput,
            out Action? disposer
        ) => CreateGetters(input, activeOutput, out disposer)[iinfo];

        protected override DataViewSchema.DetachedColumn[] GetOutputColumnsCore() => map.Outputs;

        protected override Func<int, bool> GetDependenciesCore(Func<int, bool> activeOutput) =>
            AnyActive(activeOutput) ? map.Inputs.Contains : _ => false;

        protected override void SaveModel(ModelSaveContext ctx) => save(ctx);

        private bool AnyActive(Func<int, bool> activeOutput) =>
            Enumerable.Range(0, map.Outputs.Length).Any(activeOutput);
    }
}
