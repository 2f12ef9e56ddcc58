using System.Runtime.InteropServices;
using HlsmMlNet.Analysis;
using HlsmMlNet.Columns;
using HlsmMlNet.Interop;
using HlsmMlNet.Links;
using HlsmMlNet.Networks;
using HlsmMlNet.Onnx;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet;

/// <summary>The columns of <see cref="LatentSpaceTransformer"/>.</summary>
internal sealed class ScoreMap(Binding binding, LatentSpaceModel model, double threshold, DataViewSchema schema)
    : IColumnMap
{
    public const string PredictedLabel = nameof(PredictedLabel),
        Score = nameof(Score),
        Probability = nameof(Probability),
        UnknownId = nameof(UnknownId);

    private readonly RowIds ids = new(binding, model.Vocabulary, schema);
    private readonly float bar = (float)(model.LinkScale * model.Fit.Family.Score(threshold));

    public IEnumerable<int> Inputs => ids.Inputs;

    public DataViewSchema.DetachedColumn[] Outputs { get; } =
    [
        new(PredictedLabel, BooleanDataViewType.Instance, MlNet.ScoreAnnotations(schema, PredictedLabel)),
        new(Score, NumberDataViewType.Single, MlNet.ScoreAnnotations(schema, Score)),
        new(Probability, NumberDataViewType.Single, MlNet.ScoreAnnotations(schema, Probability, normalized: true)),
        new(UnknownId, BooleanDataViewType.Instance),
    ];

    public Delegate[] Getters(DataViewRow row)
    {
        Func<List<int>> read = ids.Indices(row);
        Predictor predictor = model.Predictor;
        bool isSet = binding.Columns.IsVector;
        long position = -1;
        (float Score, bool Unknown) current = default;
        (float Score, bool Unknown) Current()
        {
            if (position != row.Position)
            {
                Span<int> indices = CollectionsMarshal.AsSpan(read());
                bool unknown =
                    indices.ContainsAnyInRange(int.MinValue, -1)
                    || indices.Length < (model.Vocabulary.Dummy < 0 ? 3 : 2);
                (current, position) = (
                    (
                        isSet
                            ? predictor.ScoreSet(indices)
                            : predictor.Score(new Cell(indices[0], indices[1], indices[2])),
                        unknown
                    ),
                    row.Position
                );
            }

            return current;
        }

        return
        [
            new ValueGetter<bool>((ref bool value) => value = Current().Score > bar),
            new ValueGetter<float>((ref float value) => value = Current().Score),
            new ValueGetter<float>((ref float value) => value = predictor.Probability(Current().Score)),
            new ValueGetter<bool>((ref bool value) => value = Current().Unknown),
        ];
    }

    public void Export(OnnxGraph graph)
    {
        var onnx = new OnnxModel(graph, model, ids);
        string score = onnx.Score(),
            unknown = onnx.AnyUnknown();
        graph.Output(PredictedLabel, BooleanDataViewType.Instance, graph.Apply("Greater", score, graph.Scalar(bar)));
        graph.Output(Score, NumberDataViewType.Single, score);
        graph.Output(Probability, NumberDataViewType.Single, onnx.Probability(score));
        graph.Output(UnknownId, BooleanDataViewType.Instance, unknown);
    }
}
