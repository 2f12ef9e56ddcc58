using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using HlsmMlNet.Columns;
using HlsmMlNet.Interop;
using HlsmMlNet.Networks;
using HlsmMlNet.Onnx;
using HlsmMlNet.Prediction;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet;

/// <summary>The column of <see cref="LatentPositionsTransformer"/>.</summary>
internal sealed class FeatureMap : IColumnMap
{
    private readonly LatentSpaceModel model;
    private readonly RowIds ids;
    private readonly int[] modes;
    private readonly PositionRows[] positions;
    private readonly Evidence? counts;
    private readonly int countWidth;
    private readonly bool isSet;

    // How many leading positions are sorted among themselves, and the width of their product; 0 without products.
    private readonly int swappable,
        productWidth;

    public FeatureMap(
        Binding binding,
        LatentSpaceModel model,
        PositionRows[] positions,
        FeatureSpec spec,
        DataViewSchema schema
    )
    {
        (this.model, this.positions, modes, isSet) = (
            model,
            positions,
            spec.Modes(binding.Columns),
            binding.Columns.IsVector
        );
        ids = new RowIds(binding, model.Vocabulary, schema, isSet ? [0] : modes);
        swappable = Math.Max(modes.Count(mode => mode < model.Vocabulary.Shape.SymmetricModes), 1);
        productWidth =
            spec.Features == LatentFeatures.PositionsAndProducts ? Math.Min(positions[0].Width, positions[1].Width) : 0;

        counts = productWidth > 0 ? model.Predictor.Evidence : null;
        string[] countNames = [.. counts?.Names.Select(name => $"Neighborhood.{name}") ?? []];
        countWidth = countNames.Length;
        string[] sorted = swappable == 2 ? ["Low", "High"] : ["Low", "Middle", "High"];
        IEnumerable<string> Slots(string name, int count) =>
            Enumerable.Range(1, count).Select(slot => $"{name}.{slot}");
        string[] names =
        [
            .. modes
                .SelectMany(
                    (mode, at) =>
                        positions[at]
                            .Names.Select(slot =>
                                $"{(swappable > 1 && at < swappable ? sorted[at] : binding.Columns.Names[isSet ? 0 : mode])}.{slot}"
                            )
                )
                .Concat(productWidth > 0 ? [.. Slots("Product", productWidth), .. countNames, "Score"] : []),
        ];

        Outputs =
        [
            new(spec.Output, new VectorDataViewType(NumberDataViewType.Single, names.Length), MlNet.SlotNames(names)),
        ];
    }

    public IEnumerable<int> Inputs => ids.Inputs;

    public DataViewSchema.DetachedColumn[] Outputs { get; }

    public Delegate[] Getters(DataViewRow row)
    {
        Func<List<int>> read = ids.Indices(row);
        int size = ((VectorDataViewType)Outputs[0].Type).Size;
        return
        [
            new ValueGetter<VBuffer<float>>(
                (ref VBuffer<float> features) =>
                {
                    var editor = VBufferEditor.Create(ref features, size);
                    Write(CollectionsMarshal.AsSpan(read()), editor.Values);
                    features = editor.Commit();
                }
            ),
        ];
    }

    public void Export(OnnxGraph graph)
    {
        var onnx = new OnnxModel(graph, model, ids);
        List<string> parts =
        [
            .. modes
                .Zip(positions)
                .Where(own => own.Second.Width > 0)
                .Select(own => onnx.Gather(own.First, own.Second.Width, index => own.Second[index].ToArray())),
        ];
        foreach (int at in SortingNetwork)
            (parts[at], parts[at + 1]) = (
                graph.Apply("Min", parts[at], parts[at + 1]),
                graph.Apply("Max", parts[at], parts[at + 1])
            );
        if (productWidth > 0)
        {
            string Leading(int at) =>
                positions[at].Width == productWidth
                    ? parts[at]
                    : onnx.Gather(at, productWidth, index => positions[at][index][..productWidth].ToArray());
            parts.AddRange(
                Enumerable
                    .Range(0, Math.Max(2, swappable))
                    .Select(Leading)
                    .Aggregate((product, next) => graph.Apply("Mul", product, next)),
                onnx.Score()
            );
        }

        graph.Output(Outputs[0].Name, Outputs[0].Type, graph.SideBySide(parts));
    }

    /// <summary>The neighbours to compare and swap, in turn, that sort the swappable positions.</summary>
    private ReadOnlySpan<int> SortingNetwork =>
        swappable switch
        {
            2 => [0],
            3 => [0, 1, 0],
            _ => [],
        };

    private void Write(Span<int> indices, Span<float> features)
    {
        int written = 0,
            width = positions[0].Width;
        if (isSet)
        {
            written = WriteSet(indices, features);
        }
        else
        {
            for (int at = 0; at < modes.Length; written += positions[at++].Width)
                positions[at][indices[at]].CopyTo(features[written..]);
            foreach (int at in SortingNetwork)
            {
                for (int low = at * width, high = low + width; low < (at + 1) * width; low++, high++)
                    (features[low], features[high]) = (
                        Math.Min(features[low], features[high]),
                        Math.Max(features[low], features[high])
                    );
            }
        }

        if (productWidth == 0)
            return;
        Span<float> product = features.Slice(written, productWidth);
        TensorPrimitives.Multiply(features[..productWidth], features.Slice(width, productWidth), product);
        if (swappable == 3)
            TensorPrimitives.Multiply(product, features.Slice(2 * width, productWidth), product);
        model.Vocabulary.Shape.Canonicalize(indices);
        counts?.Count(
            indices.Length < 2 ? [Vocabulary.Unknown, Vocabulary.Unknown] : indices,
            features.Slice(written + productWidth, countWidth)
        );
        features[^1] = model.Predictor.Output(model.Predictor.Score(indices));
    }

    /// <summary>A set of any size has the least, the mean and the greatest of its members' coordinates, or the mean alone.</summary>
    private int WriteSet(Span<int> members, Span<float> features)
    {
        members.Sort();
        int width = positions[0].Width;
        for (int coordinate = 0; coordinate < width; coordinate++)
        {
            float low = float.MaxValue,
                high = float.MinValue,
                sum = 0;
            foreach (int member in members.IsEmpty ? [Vocabulary.Unknown] : members)
            {
                float value = positions[0][member][coordinate];
                (low, high, sum) = (Math.Min(low, value), Math.Max(high, value), sum + value);
            }

            features[(modes.Length / 2 * width) + coordinate] = sum / Math.Max(members.Length, 1);
            if (modes.Length == 3)
                (features[coordinate], features[(2 * width) + coordinate]) = (low, high);
        }

        return modes.Length * width;
    }
}
