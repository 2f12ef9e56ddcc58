using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tool.Evaluation;

/// <summary>A trainer for the library's repeated protocols, which shows <paramref name="watch"/> each fit with the rows that it is tested on.</summary>
internal sealed class WatchedTrainer(LatentSpaceTrainer trainer, Action<LatentSpaceTransformer, IDataView> watch)
    : IEstimator<ITransformer>
{
    public ITransformer Fit(IDataView input) => new Watched(trainer.Fit(input), input, watch);

    public SchemaShape GetOutputSchema(SchemaShape inputSchema) => trainer.GetOutputSchema(inputSchema);

    private sealed class Watched(
        LatentSpaceTransformer scorer,
        IDataView training,
        Action<LatentSpaceTransformer, IDataView> watch
    ) : ITransformer
    {
        public bool IsRowToRowMapper => false;

        public IDataView Transform(IDataView input)
        {
            if (input != training)
                watch(scorer, input);
            return scorer.Transform(input);
        }

        public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => scorer.GetOutputSchema(inputSchema);

        public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) => throw new NotSupportedException();

        public void Save(ModelSaveContext ctx) => throw new NotSupportedException();
    }
}
