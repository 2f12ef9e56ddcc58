using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.OnnxRuntime;
using Microsoft.ML.OnnxRuntime.Tensors;

namespace HlsmMlNet.Tests.Onnx;

public class OnnxTests
{
    private readonly MLContext ml = new(seed: 1);

    [Theory]
    [MemberData(nameof(Sample.Shapes), MemberType = typeof(Sample))]
    public void Scores_agree_for_each_link_and_both_models(string shape)
    {
        Edge[] rows = Sample.Queries(Sample.Of(shape).Edges);
        foreach (
            LatentSpaceOptions options in (LatentSpaceOptions[])
                [
                    Sample.Quick with
                    {
                        Penalty = null,
                    },
                    Sample.Quick with
                    {
                        Plain = true,
                        Link = LinkFunction.Probit,
                        LinkScale = 0.5,
                    },
                    Sample.Quick with
                    {
                        Link = LinkFunction.CLogLog,
                    },
                ]
        )
            AssertAgrees(
                ml.Scorer(shape, options),
                ml.View(rows),
                Text(rows),
                "Score",
                "Probability",
                "PredictedLabel",
                "UnknownId"
            );
    }

    [Theory]
    [MemberData(nameof(Sample.Shapes), MemberType = typeof(Sample))]
    public void Features_agree(string shape)
    {
        Edge[] rows = Sample.Queries(Sample.Of(shape).Edges);
        LatentSpaceTransformer scorer = ml.Scorer(
            shape,
            shape == "general" ? Sample.Quick with { Rank = (2, 3, 4), Plain = true } : null
        );
        foreach (LatentFeatures features in Enum.GetValues<LatentFeatures>())
            AssertAgrees(
                ml.Transforms.LatentPositionsFrom("Features", scorer, features).Fit(ml.View(rows)),
                ml.View(rows),
                Text(rows),
                "Features"
            );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Scores_of_a_fit_by_minibatches_agree(bool paired)
    {
        var (scorer, edges) = ml.SparseScorer(paired);
        Edge[] rows = Sample.Queries(edges);
        Assert.True(scorer.Model.Summary.Contests);
        AssertAgrees(scorer, ml.View(rows), Text(rows), "Score", "Probability");
    }

    [Fact]
    public void Amounts_under_a_log_link_agree()
    {
        Edge[] rows = Sample.Queries(Sample.Edges);
        IDataView amounts = ml.View(
            Sample.Edges.Select(
                (edge, at) =>
                    new
                    {
                        edge.Source,
                        edge.Target,
                        edge.Layer,
                        Amount = 1f + (at % 7),
                    }
            )
        );
        LatentSpaceOptions options = Sample.Quick with { Link = LinkFunction.Log };
        LatentSpaceTransformer scorer = ml
            .Regression.Trainers.LatentSpace(Sample.Undirected, "Amount", EdgeValues.Real, options)
            .Fit(amounts);
        AssertAgrees(scorer, ml.View(rows), Text(rows), "Score");
    }

    [Fact]
    public void Keys_and_integer_times_agree()
    {
        static int Time(Edge edge) => int.TryParse(edge.Layer, out int time) ? time : -3;
        var (columns, edges) = Sample.Of("dynamic");
        Edge[] rows = Sample.Queries(edges);
        IDataView Typed(Edge[] some) =>
            ml.View(
                some.Select(edge => new
                {
                    edge.Source,
                    edge.Target,
                    Layer = Time(edge),
                })
            );
        ITransformer model = ml
            .Transforms.Conversion.MapValueToKey("Source")
            .Append(ml.BinaryClassification.Trainers.LatentSpace(columns, Sample.Quick))
            .Fit(Typed(edges));
        AssertAgrees(model, Typed(rows), [.. Text(rows)[..2], Input("Layer", rows.Select(Time))], "Score", "UnknownId");
    }

    [Fact]
    public void Ids_above_the_largest_signed_number_agree()
    {
        static ulong Large(string id) => ulong.MaxValue - ulong.Parse(id[1..], provider: null);
        IDataView Typed(Edge[] edges) =>
            ml.View(
                edges.Select(edge => new
                {
                    Source = Large(edge.Source),
                    Target = Large(edge.Target),
                    edge.Layer,
                })
            );
        Edge[] rows = [.. Sample.Edges[..20], new("n1", "n999", "l0")];
        AssertAgrees(
            ml.BinaryClassification.Trainers.LatentSpace(Sample.Undirected, Sample.Quick).Fit(Typed(Sample.Edges)),
            Typed(rows),
            [
                Input("Source", rows.Select(row => Large(row.Source))),
                Input("Target", rows.Select(row => Large(row.Target))),
                Text(rows)[2],
            ],
            "Score",
            "UnknownId"
        );
    }

    [Theory]
    [InlineData("2020-W{0:00}", "2020-W11", "2020-W53", "2021-W01")]
    [InlineData("20{0:00}-Q4", "2011-Q1", "2012-Q3")]
    [InlineData("week{0}", "week11", "week100")]
    public void Times_after_the_last_agree(string spelling, params string[] later)
    {
        var (columns, edges) = Sample.Of("dynamic");
        edges =
        [
            .. edges.Select(edge =>
                edge with
                {
                    Layer = string.Format(null, spelling, (int.Parse(edge.Layer, provider: null) % 10) + 1),
                }
            ),
        ];
        Edge[] rows = [.. later.Select(time => edges[0] with { Layer = time })];
        AssertAgrees(
            ml.BinaryClassification.Trainers.LatentSpace(columns, Sample.Quick).Fit(ml.View(edges)),
            ml.View(rows),
            Text(rows),
            "Score"
        );
    }

    [Fact]
    public void Columns_may_have_the_names_of_our_initializers_and_the_threshold_is_exported()
    {
        IDataView Named(Edge[] edges) =>
            ml.View(
                edges.Select(edge => new
                {
                    Shape = edge.Source,
                    Table = edge.Target,
                    Scalar = edge.Layer,
                })
            );
        Edge[] rows = Sample.Queries(Sample.Edges);
        AssertAgrees(
            ml.BinaryClassification.Trainers.LatentSpace(
                    NetworkColumns.Multilayer("Shape", "Table", "Scalar"),
                    Sample.Quick
                )
                .Fit(Named(Sample.Edges))
                .WithThreshold(0.7),
            Named(rows),
            [
                Input("Shape", rows.Select(row => row.Source)),
                Input("Table", rows.Select(row => row.Target)),
                Input("Scalar", rows.Select(row => row.Layer)),
            ],
            "Score",
            "PredictedLabel"
        );
    }

    [Theory]
    [MemberData(nameof(Scoring.TwoIdTests.Shapes), MemberType = typeof(Scoring.TwoIdTests))]
    public void Two_ids_agree_without_a_layer(string shape)
    {
        Edge[] rows = Sample.Queries(Sample.Of(shape).Edges);
        IDataView pairs = ml.View(rows.Select(row => new { row.Source, row.Target }));
        LatentSpaceTransformer scorer = ml.Scorer(shape);
        AssertAgrees(scorer, pairs, Text(rows)[..2], "Score", "UnknownId");
        AssertAgrees(
            ml.Transforms.LatentPositionsFrom("Features", scorer).Fit(pairs),
            pairs,
            Text(rows)[..2],
            "Features"
        );
    }

    [Theory]
    [InlineData(EdgeValues.Counts)]
    [InlineData(EdgeValues.Real)]
    public void Expected_values_agree(EdgeValues values)
    {
        SimulatedNetwork truth = Simulate.Values(values, 20, 6);
        Edge[] rows = Sample.Queries([.. truth.Edges]);
        LatentSpaceTransformer scorer = ml
            .Regression.Trainers.LatentSpace(Sample.Of("dynamic").Columns, "Value", values, Sample.Quick)
            .Fit(ml.View(truth.Values));
        AssertAgrees(scorer, ml.View(rows), Text(rows), "Score", "UnknownId");
    }

    [Theory]
    [MemberData(nameof(HigherOrder.Tuples), MemberType = typeof(HigherOrder))]
    public void Scores_and_features_of_tuples_agree(string shape)
    {
        string[][] rows = HigherOrder.Rows(shape, 20);
        rows = [.. rows, ["stranger", .. rows[0][1..]], [rows[0][1], .. rows[0][1..]], [.. rows[0][..^1], "25"]];
        WideRow[] wide = [.. rows.Select(row => new WideRow(row))];
        IDataView view = ml.View(
            wide.Select(row => new
            {
                row.A,
                row.B,
                row.C,
                row.D,
                row.E,
            })
        );
        NamedOnnxValue[] inputs =
        [
            .. "ABCDE".Select((name, at) => Input($"{name}", rows.Select(row => row.ElementAtOrDefault(at) ?? ""))),
        ];
        LatentSpaceTransformer scorer = ml.Fit(shape);
        AssertAgrees(scorer, view, inputs, "Score", "Probability", "UnknownId");
        AssertAgrees(ml.Transforms.LatentPositionsFrom("Features", scorer).Fit(view), view, inputs, "Features");
    }

    private static NamedOnnxValue Input<T>(string name, IEnumerable<T> values) =>
        NamedOnnxValue.CreateFromTensor(name, new DenseTensor<T>(values.ToArray(), [values.Count(), 1]));

    private static NamedOnnxValue[] Text(Edge[] rows) =>
        [
            Input("Source", rows.Select(row => row.Source)),
            Input("Target", rows.Select(row => row.Target)),
            Input("Layer", rows.Select(row => row.Layer)),
        ];

    private void AssertAgrees(ITransformer model, IDataView rows, NamedOnnxValue[] inputs, params string[] columns)
    {
        using var stream = new MemoryStream();
        ml.Model.ConvertToOnnx(model, rows, stream);
        using var session = new InferenceSession(stream.ToArray());
        using var outputs = session.Run(inputs);
        IDataView expected = model.Transform(rows);
        foreach (string column in columns)
        {
            NamedOnnxValue output = outputs.Single(value => value.Name == column + ".output");
            if (expected.Schema[column].Type is BooleanDataViewType)
            {
                Assert.Equal(expected.GetColumn<bool>(column), output.AsEnumerable<bool>());
                continue;
            }

            IEnumerable<float> numbers =
                expected.Schema[column].Type is VectorDataViewType
                    ? expected.GetColumn<float[]>(column).SelectMany(row => row)
                    : expected.GetColumn<float>(column);
            Assert.Equal(
                numbers,
                output.AsEnumerable<float>(),
                (left, right) => Math.Abs(left - right) <= 1e-5 * Math.Max(1, Math.Abs(left))
            );
        }
    }
}
