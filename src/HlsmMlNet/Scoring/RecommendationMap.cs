using HlsmMlNet.Columns;
using HlsmMlNet.Interop;
using HlsmMlNet.Recommending;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Scoring;

/// <summary>The columns of <see cref="RecommendationTransformer"/>.</summary>
internal sealed class RecommendationMap(Recommender recommender, ListRequest request, RowIds ids, bool readsContext)
    : IColumnMap
{
    public IEnumerable<int> Inputs => ids.Inputs;

    public DataViewSchema.DetachedColumn[] Outputs { get; } =
    [
        new("Items", new VectorDataViewType(TextDataViewType.Instance)),
        new("Scores", new VectorDataViewType(NumberDataViewType.Single)),
        new(ScoreMap.UnknownId, BooleanDataViewType.Instance),
    ];

    public Delegate[] Getters(DataViewRow row)
    {
        Func<List<int>> read = ids.Indices(row);
        (long Position, Recommendations? List) current = (-1, null);
        Recommendations List()
        {
            if (current.Position != row.Position || current.List is null)
            {
                List<int> indices = read();
                current = (
                    row.Position,
                    recommender.Lists(
                        [new("", indices[0])],
                        readsContext ? request with { Context = [.. indices[1..]] } : request
                    )[0]
                );
            }

            return current.List;
        }

        return
        [
            Vector(List, item => item.Id.AsMemory()),
            Vector(List, item => item.Score),
            new ValueGetter<bool>((ref bool isUnknown) => isUnknown = read().Min() < 0),
        ];
    }

    public void Export(OnnxGraph graph) =>
        throw new NotSupportedException(
            "Lists of recommendations cannot be exported to ONNX. Export the scorer, or put the model's query and item vectors in a vector database."
        );

    private static ValueGetter<VBuffer<T>> Vector<T>(Func<Recommendations> list, Func<ScoredId, T> value) =>
        (ref VBuffer<T> vector) =>
        {
            Recommendations items = list();
            var editor = VBufferEditor.Create(ref vector, items.Count);
            for (int at = 0; at < items.Count; at++)
                editor.Values[at] = value(items[at]);
            vector = editor.Commit();
        };
}
