using HlsmMlNet.Columns;
using HlsmMlNet.Interop;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Prediction;

namespace HlsmMlNet.Onnx;

/// <summary>A model as ONNX nodes.</summary>
internal sealed class OnnxModel
{
    private readonly OnnxGraph graph;
    private readonly LatentSpaceModel model;
    private readonly Dictionary<int, string> rows;

    public OnnxModel(OnnxGraph graph, LatentSpaceModel model, RowIds ids)
    {
        if (model.Fit.Covariates is not null || model.Vocabulary.Shape.Types is not null)
            throw new NotSupportedException(
                "A model with covariates or types cannot be written as ONNX. Export it as tables, or score it in .NET."
            );
        (this.graph, this.model) = (graph, model);
        rows = ids.Columns.ToDictionary(
            id => id.Mode,
            id => new OnnxIds(graph, model.Vocabulary, id.Mode).Rows(id.Column, id.BeforeKeys)
        );
    }

    /// <summary>The index that the first row of each table stands for.</summary>
    private int FirstRow => model.Vocabulary.LeastIndex;

    /// <summary>For each row of the data, the numbers of its id in a mode.</summary>
    public string Gather(int mode, int width, Func<int, IEnumerable<float>> numbers)
    {
        int count = model.Vocabulary[mode].Count - FirstRow;
        return graph.Apply(
            "Gather",
            graph.Table(
                Enumerable
                    .Range(FirstRow, count)
                    .SelectMany(index => numbers(index == Vocabulary.Given ? Vocabulary.Unknown : index)),
                count,
                width
            ),
            rows[mode]
        );
    }

    public string Score()
    {
        ScoreTerms terms = model.Terms;
        Shape shape = model.Vocabulary.Shape;
        string score = graph.Apply("Sum", [.. shape.IsTuple ? TupleParts(terms) : ThreeWayParts(terms)]);
        int distinctPairs =
            shape.SymmetricModes == 3 ? 3
            : shape.HasLoops ? 0
            : 1;
        foreach (var (left, right) in Layout.Pairs.Take(distinctPairs))
            score = graph.Apply("Where", IsSameNode(left, right), graph.Scalar(model.Predictor.ImpossibleScore), score);
        return model.Fit.Family.HasLogLink()
            ? graph.Apply("Exp", graph.Apply("Min", score, graph.Scalar(Predictor.LargestLog)))
            : score;
    }

    public string Probability(string score)
    {
        string Scaled(string value, double factor) => graph.Apply("Mul", value, graph.Scalar((float)factor));
        if (model.Link == LinkFunction.CLogLog)
            return graph.Apply(
                "Sub",
                graph.Scalar(1f),
                graph.Apply("Exp", Scaled(graph.Apply("Exp", Scaled(score, 1 / model.LinkScale)), -1))
            );
        return model.Link == LinkFunction.Logit
            ? graph.Apply("Sigmoid", Scaled(score, 1 / model.LinkScale))
            : Scaled(
                graph.Apply(
                    "Add",
                    graph.Apply("Erf", Scaled(score, Math.Sqrt(0.5) / model.LinkScale)),
                    graph.Scalar(1f)
                ),
                0.5
            );
    }

    public string AnyUnknown() =>
        graph.Reshape(
            rows.Values.Select(row => graph.Apply("Less", row, graph.Scalar((long)-FirstRow)))
                .Aggregate((any, next) => graph.Apply("Or", any, next)),
            -1,
            1
        );

    private List<string> ThreeWayParts(ScoreTerms terms)
    {
        Layout layout = model.Fit.Parameters.Layout;
        List<string> parts = [ThreeWay(terms, layout.Ranks), graph.Scalar(terms.Bias)];
        for (int mode = 0; mode < rows.Count && !layout.Ranks.Plain; mode++)
            parts.Add(Gather(mode, 1, index => [terms.Row(mode, index).Offset]));
        foreach (var (left, right) in Layout.Pairs.Where(pair => layout.PairRank(pair.Left, pair.Right) > 0))
        {
            int width = layout.PairRank(left, right);
            string Side(int mode, int other) => Gather(mode, width, index => terms.Row(mode, index).Pairs[other]);
            parts.Add(RowSums(graph.Apply("Mul", Side(left, right), Side(right, left)), width));
        }

        return parts;
    }

    private List<string> TupleParts(ScoreTerms terms)
    {
        int half = model.Summary.Rank.First / 2;
        (string Real, string Imaginary) Factor(int mode) =>
            (
                Gather(mode, half, index => terms.Column(mode, index).Factor.Take(half)),
                Gather(mode, half, index => terms.Column(mode, index).Factor.Skip(half))
            );
        (string Real, string Imaginary) Times((string Real, string Imaginary) x, (string Real, string Imaginary) y) =>
            (
                graph.Apply("Sub", graph.Apply("Mul", x.Real, y.Real), graph.Apply("Mul", x.Imaginary, y.Imaginary)),
                graph.Apply("Add", graph.Apply("Mul", x.Real, y.Imaginary), graph.Apply("Mul", x.Imaginary, y.Real))
            );

        List<string> parts =
        [
            graph.Scalar(terms.Bias),
            .. rows.Keys.Select(mode => Gather(mode, 1, index => [terms.Column(mode, index).Offset])),
        ];
        if (half > 0)
            parts.Add(RowSums(rows.Keys.Select(Factor).Aggregate(Times).Real, half));
        foreach (var (first, second) in model.Fit.EdgeListTerms!.Distinct)
            parts.Add(
                graph.Apply(
                    "Where",
                    IsSameNode(first, second),
                    graph.Scalar(terms.Repeat(first, second)),
                    graph.Scalar(0f)
                )
            );
        return parts;
    }

    private string ThreeWay(ScoreTerms terms, Ranks ranks)
    {
        var (first, second, third) = (ranks.First, ranks.Second, ranks.Third);
        string Factor(int mode) => Gather(mode, ranks[mode], index => terms.Row(mode, index).Factor);
        string Times(string factor, string matrices, int inner, int outer) =>
            graph.Reshape(
                graph.Apply("MatMul", graph.Reshape(factor, -1, 1, inner), graph.Reshape(matrices, -1, inner, outer)),
                -1,
                outer
            );

        if (model.Vocabulary.Kind.HasTwoIds())
        {
            string mixed = graph.Apply("MatMul", Factor(0), graph.Table(terms.Core().Cast<float>(), first, second));
            return RowSums(graph.Apply("Mul", mixed, Factor(1)), second);
        }

        // Where each layer has a matrix of its own, fetching it spares a product with those of all the others.
        if (model.Fit.Parameters.HasOwnInteractions)
        {
            string own = Gather(2, first * second, terms.Interaction);
            return RowSums(graph.Apply("Mul", Times(Factor(0), own, first, second), Factor(1)), second);
        }

        string byFirst = graph.Apply(
            "MatMul",
            Factor(0),
            graph.Table(terms.Core().Cast<float>(), first, second * third)
        );
        return RowSums(graph.Apply("Mul", Times(Factor(1), byFirst, second, third), Factor(2)), third);
    }

    private string RowSums(string value, int width) =>
        graph.Apply("MatMul", value, graph.Table(Enumerable.Repeat(1f, width), width, 1));

    private string IsSameNode(int left, int right)
    {
        string known = graph.Apply("Greater", rows[left], graph.Scalar(-FirstRow - 1L));
        return graph.Reshape(graph.Apply("And", known, graph.Apply("Equal", rows[left], rows[right])), -1, 1);
    }
}
