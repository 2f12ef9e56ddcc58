using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tests.Evaluation;

public class SplitTests
{
    private readonly MLContext ml = new(seed: 1);

    [Theory]
    [MemberData(nameof(Sample.Shapes), MemberType = typeof(Sample))]
    public void No_order_of_a_test_cell_is_observed_in_training(string shape)
    {
        var (columns, edges) = Sample.Of(shape);
        string Key(Edge cell) =>
            string.Join(
                ' ',
                shape switch
                {
                    "hypergraph" => new[] { cell.Source, cell.Target, cell.Layer }.Order(),
                    "undirected" or "dynamic" => new[] { cell.Source, cell.Target }.Order().Append(cell.Layer),
                    _ => [cell.Source, cell.Target, cell.Layer],
                }
            );
        Edge[] rows = shape is "directed" or "general"
            ? edges
            : [.. edges, .. edges.Select(edge => edge with { Source = edge.Target, Target = edge.Source })];
        var split = ml.Data.SplitLinks(ml.View(rows), columns, 0.2);
        ILookup<float, string> train = split
            .TrainSet.GetColumn<float>("Label")
            .Zip(split.TrainSet.Cells(columns))
            .ToLookup(row => row.First, row => Key(row.Second));
        ILookup<bool, string> test = split
            .TestSet.GetColumn<bool>("Label")
            .Zip(split.TestSet.Cells(columns))
            .ToLookup(row => row.First, row => Key(row.Second));

        Assert.Equal(edges.Select(Key).Order(), train[1].Concat(test[true]).Order());
        Assert.Equal(test[true].Concat(test[false]).Order(), train[float.NaN].Distinct().Order());
        Assert.Empty(test[false].Intersect(edges.Select(Key)));
        Assert.Equal(0.2 * edges.Length, test[true].Count(), 1.0);
    }

    [Fact]
    public void Noise_listed_in_both_directions_gives_chance_through_our_folds_and_the_stock_ones()
    {
        var random = new Random(1);
        Row[] rows =
        [
            .. from i in Enumerable.Range(0, 50)
            from j in Enumerable.Range(0, i)
            from k in Enumerable.Range(0, 4)
            let isEdge = random.NextDouble() < 0.3
            from row in new Row[] { new($"{i}", $"{j}", $"{k}", isEdge), new($"{j}", $"{i}", $"{k}", isEdge) }
            select row,
        ];
        LatentSpaceTrainer trainer = ml.BinaryClassification.Trainers.LatentSpace(
            Sample.Undirected,
            Sample.Quick with
            {
                Rank = 8,
                Penalty = 0.3,
            }
        );
        static double Auc(
            IEnumerable<TrainCatalogBase.CrossValidationResult<CalibratedBinaryClassificationMetrics>> folds
        ) => folds.Average(fold => fold.Metrics.AreaUnderRocCurve);

        Assert.Equal(
            0.5,
            Auc(
                ml.BinaryClassification.CrossValidateLinks(
                    ml.View(rows.Where(row => row.Label)),
                    trainer,
                    Sample.Undirected
                )
            ),
            0.03
        );
        Assert.Equal(
            0.5,
            Auc(
                ml.BinaryClassification.CrossValidate(
                    ml.Data.AddCellKey(ml.View(rows), Sample.Undirected),
                    trainer,
                    samplingKeyColumnName: "CellKey"
                )
            ),
            0.03
        );
        Assert.InRange(Auc(ml.BinaryClassification.CrossValidate(ml.View(rows), trainer)), 0.65, 1);

        var split = ml.Data.TrainTestSplit(ml.Data.AddCellKey(ml.View(rows), Sample.Undirected), 0.3, "CellKey");
        Assert.Empty(
            split
                .TrainSet.Cells(Sample.Undirected)
                .Intersect(
                    split
                        .TestSet.Cells(Sample.Undirected)
                        .Select(cell => cell with { Source = cell.Target, Target = cell.Source })
                )
        );
    }

    [Fact]
    public void A_split_by_time_keeps_the_future_out_and_the_column_types()
    {
        IDataView rows = ml.View(
            Simulate
                .Dynamic(30, 12, regimes: 1, seed: 3)
                .Edges.Select(edge => new
                {
                    edge.Source,
                    edge.Target,
                    Layer = int.Parse(edge.Layer, System.Globalization.CultureInfo.InvariantCulture),
                })
        );
        NetworkColumns columns = Sample.Of("dynamic").Columns;
        var split = ml.Data.SplitLinksByTime(rows, columns, 0.25);
        Assert.Equal(
            (8, 9),
            (split.TrainSet.GetColumn<int>("Layer").Max(), split.TestSet.GetColumn<int>("Layer").Min())
        );
        LatentSpaceTransformer scorer = ml
            .BinaryClassification.Trainers.LatentSpace(columns, Sample.Quick)
            .Fit(split.TrainSet);
        Assert.InRange(ml.BinaryClassification.Evaluate(scorer.Transform(split.TestSet)).AreaUnderRocCurve, 0.6, 1);
    }

    [Fact]
    public void Non_edges_run_out_on_a_nearly_complete_network_and_a_thin_split_says_why()
    {
        Edge[] nearly =
        [
            new("a", "b", "x"),
            new("a", "c", "x"),
            new("b", "c", "x"),
            new("a", "d", "x"),
            new("b", "d", "x"),
        ];
        Assert.Single(ml.Data.AddNonEdges(ml.View(nearly), Sample.Undirected, 10).GetColumn<bool>("Label"), label =>
            !label
        );
        Refusal.Names<InvalidDataException>(
            () => ml.Data.SplitLinks(ml.View(nearly), Sample.Undirected),
            "too thin",
            "5 edges"
        );
    }

    [Fact]
    public void The_papers_protocol_gives_a_mean_a_spread_and_a_band()
    {
        RepeatedLinkPrediction result = ml.BinaryClassification.RepeatLinkPrediction(
            ml.View(Sample.Edges),
            ml.BinaryClassification.Trainers.LatentSpace(Sample.Undirected, Sample.Quick),
            Sample.Undirected,
            repeats: 4
        );
        Assert.InRange(result.MeanAuc, 0.62, 1);
        Assert.InRange(result.AucDeviation, 1e-4, 0.1);
        Assert.Equal(result.MeanAuc, result.Roc.Average(point => point.TruePositiveRate), 0.02);
        Assert.All(result.Roc, point => Assert.InRange(point.TruePositiveRate, point.Lower, point.Upper));
    }
}
