using HlsmMlNet.Columns;
using HlsmMlNet.Evaluation;
using HlsmMlNet.Interop;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet;

/// <summary>The estimator of <see cref="LatentPositionsEstimator.AppendOutOfFold"/>.</summary>
internal sealed class OutOfFoldChain<TLast>(
    LatentPositionsEstimator positions,
    LatentSpaceTrainer trainer,
    IEstimator<TLast> next,
    int folds
) : IEstimator<TransformerChain<TLast>>
    where TLast : class, ITransformer
{
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) =>
        next.GetOutputSchema(positions.GetOutputSchema(inputSchema));

    public TransformerChain<TLast> Fit(IDataView input)
    {
        GetOutputSchema(MlNet.Shape(input.Schema));

        // If the fit reads a label, a repeat of a row in another fold would leak it.
        var rows = new RowSplitter(
            input,
            trainer.Columns,
            trainer.Seed,
            keepsCellsTogether: Labels.Find(input.Schema, trainer.Columns) is not null
        );
        LatentPositionsTransformer whole = positions.Fit(input).WithoutTime();
        DataViewSchema.DetachedColumn output = whole.Map(input.Schema).Outputs[0];
        float[][] features = new float[rows.Count][];
        foreach (
            var (fitted, heldOut) in whole.Model.Vocabulary.Times is null
                ? rows.Folds(folds)
                : rows.FoldsInTime(folds, whole.Model.Vocabulary)
        )
        {
            IDataView featurized = whole
                .From(trainer.FitLike(rows.View(fitted), whole.Model))
                .Transform(rows.View(heldOut));
            if (!featurized.Schema[output.Name].Type.Equals(output.Type))
                throw new InvalidDataException(
                    $"A fold has too few rows for {Option.Neighborhood} terms. Do without them, or give more rows."
                );
            foreach (var (row, own) in heldOut.Zip(featurized.GetColumn<float[]>(output.Name)))
                features[row] = own;
        }

        FillWithMean(features);
        var column = new TableColumn(
            output.Name,
            output.Type,
            row => new ValueGetter<VBuffer<float>>(
                (ref VBuffer<float> value) =>
                    new VBuffer<float>(features[row()].Length, features[row()]).CopyTo(ref value)
            )
        );
        return new(whole, next.Fit(rows.With(column.With(output.Annotations))));
    }

    /// <summary>The rows of the first times have no earlier ones. The mean tells a classifier nothing of them, where any other value would mislead a linear one.</summary>
    private static void FillWithMean(float[]?[] features)
    {
        float[][] known = [.. features.OfType<float[]>()];
        float[] mean = [.. Enumerable.Range(0, known[0].Length).Select(slot => known.Average(row => row[slot]))];
        foreach (ref float[]? row in features.AsSpan())
            row ??= mean;
    }
}
