using System.Runtime.InteropServices;
using HlsmMlNet.Columns;
using HlsmMlNet.Interop;
using HlsmMlNet.Losses;
using HlsmMlNet.Networks;
using HlsmMlNet.Onnx;
using HlsmMlNet.Prediction;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet;

/// <summary>The columns of <see cref="LatentSpaceTransformer"/>.</summary>
internal sealed class ScoreMap(Binding binding, LatentSpaceModel model, ScoreSettings settings, DataViewSchema schema)
    : IColumnMap
{
    public const string PredictedLabel = nameof(PredictedLabel),
        Score = nameof(Score),
        Probability = nameof(Probability),
        UnknownId = nameof(UnknownId),
        UnknownIds = nameof(UnknownIds),
        ScoreLower = nameof(ScoreLower),
        ScoreUpper = nameof(ScoreUpper);

    private readonly RowIds ids = new(binding, model.Vocabulary, schema);
    private readonly float bar = (float)(model.LinkScale * model.Fit.Family.Score(settings.Threshold));

    public IEnumerable<int> Inputs => ids.Inputs;

    public DataViewSchema.DetachedColumn[] Outputs { get; } =
        model.Fit.Values is null
            ?
            [
                new(PredictedLabel, BooleanDataViewType.Instance, MlNet.ScoreAnnotations(schema, PredictedLabel)),
                new(Score, NumberDataViewType.Single, MlNet.ScoreAnnotations(schema, Score)),
                new(
                    Probability,
                    NumberDataViewType.Single,
                    MlNet.ScoreAnnotations(schema, Probability, normalized: true)
                ),
                new(UnknownId, BooleanDataViewType.Instance),
                .. Optional(settings, binding.Columns),
            ]
            :
            [
                new(Score, NumberDataViewType.Single, MlNet.ScoreAnnotations(schema, Score, isRegression: true)),
                new(UnknownId, BooleanDataViewType.Instance),
                .. Optional(settings, binding.Columns),
            ];

    public Delegate[] Getters(DataViewRow row)
    {
        Func<List<int>> read = ids.Indices(row);
        Predictor predictor = model.Predictor;

        long position = -1;
        (float Score, bool Unknown) current = default;
        (float Score, bool Unknown) Current()
        {
            if (position == row.Position)
                return current;
            Span<int> indices = CollectionsMarshal.AsSpan(read());
            bool unknown =
                indices.ContainsAnyInRange(int.MinValue, -1) || indices.Length < (model.Vocabulary.Dummy < 0 ? 3 : 2);
            float score = predictor.Score(indices);
            position = row.Position;
            return current = (predictor.Output(score), unknown);
        }

        Func<(float Lower, float Upper)>? bounds = settings.ConfidenceLevel is { } level
            ? Interval(row, read, level)
            : null;
        return Array.ConvertAll(Outputs, Delegate (output) => output.Name switch
            {
                PredictedLabel => new ValueGetter<bool>((ref bool value) => value = Current().Score > bar),
                Score => new ValueGetter<float>((ref float value) => value = Current().Score),
                Probability => new ValueGetter<float>(
                    (ref float value) => value = predictor.Probability(Current().Score)
                ),
                ScoreLower => new ValueGetter<float>((ref float value) => value = bounds!().Lower),
                ScoreUpper => new ValueGetter<float>((ref float value) => value = bounds!().Upper),
                UnknownIds => new ValueGetter<VBuffer<bool>>(
                    (ref VBuffer<bool> value) => WriteUnknown(read(), ref value)
                ),
                _ => new ValueGetter<bool>((ref bool value) => value = Current().Unknown),
            });
    }

    public void Export(OnnxGraph graph)
    {
        if (settings.ConfidenceLevel is not null || settings.FlagsColumns)
            throw new NotSupportedException(
                "The columns of confidence and UnknownIds cannot be written as ONNX. Export the transformer from before WithConfidence or WithUnknownIds."
            );

        var onnx = new OnnxModel(graph, model, ids);
        string score = onnx.Score(),
            unknown = onnx.AnyUnknown();
        foreach (DataViewSchema.DetachedColumn output in Outputs)
        {
            string value = output.Name switch
            {
                PredictedLabel => graph.Apply("Greater", score, graph.Scalar(bar)),
                Score => score,
                Probability => onnx.Probability(score),
                _ => unknown,
            };
            graph.Output(output.Name, output.Type, value);
        }
    }

    private static IEnumerable<DataViewSchema.DetachedColumn> Optional(ScoreSettings settings, NetworkColumns columns)
    {
        if (settings.ConfidenceLevel is not null)
        {
            yield return new(ScoreLower, NumberDataViewType.Single);
            yield return new(ScoreUpper, NumberDataViewType.Single);
        }

        if (settings.FlagsColumns)
            yield return new(
                UnknownIds,
                new VectorDataViewType(BooleanDataViewType.Instance, columns.Names.Count),
                MlNet.SlotNames([.. columns.Names])
            );
    }

    /// <summary>A later time is forecast, and so is no unknown id here. A vector of members has one flag for all.</summary>
    private void WriteUnknown(List<int> indices, ref VBuffer<bool> flags)
    {
        var editor = VBufferEditor.Create(ref flags, binding.Columns.Names.Count);
        for (int column = 0; column < editor.Values.Length; column++)
            editor.Values[column] = binding.Columns.IsVector
                ? indices.Contains(Vocabulary.Unknown)
                : indices[column] == Vocabulary.Unknown;
        flags = editor.Commit();
    }

    /// <summary>The bounds of the current row.</summary>
    private Func<(float, float)> Interval(DataViewRow row, Func<List<int>> read, double level)
    {
        var (posterior, reach) = (model.RequirePosterior(), LatentSpaceModel.Reach(level));
        (long Position, (float, float) Bounds) current = (-1, default);
        return () =>
        {
            if (current.Position != row.Position)
                current = (row.Position, posterior.Interval(CollectionsMarshal.AsSpan(read()), reach));
            return current.Bounds;
        };
    }
}
