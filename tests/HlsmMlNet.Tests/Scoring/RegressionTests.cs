using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tests.Scoring;

public class RegressionTests
{
    private static readonly NetworkColumns Columns = NetworkColumns.Dynamic("Source", "Target", "Layer");
    private static readonly ValuedEdge[] Counts = [.. Simulate.Values(EdgeValues.Counts, 24, 8).Values];

    private readonly MLContext ml = new(seed: 1);

    public static MatrixTheoryData<string, EdgeValues> Cases { get; } =
        new(
            ["undirected", "directed", "dynamic", "hypergraph", "general", "pairs", "bipartite"],
            Enum.GetValues<EdgeValues>()
        );

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_shape_beats_the_mean_on_held_out_cells_and_comes_back_whole(string shape, EdgeValues values)
    {
        var (columns, edges) = Sample.Of(shape);
        IDataView rows = ml.View(
            edges.Select(edge => new
            {
                edge.Source,
                edge.Target,
                edge.Layer,
                Trips = 1 + (3 * (edge.Source[^1] % 3)) + (3 * (edge.Target[^1] % 3)),
            })
        );
        var split = ml.Data.SplitLinks(rows, columns.WithValues("Trips", values), 0.2);
        foreach (bool plain in (bool[])[false, true])
        {
            LatentSpaceTrainer trainer = ml.Regression.Trainers.LatentSpace(
                columns,
                "Trips",
                values,
                Sample.Quick with
                {
                    Plain = plain,
                    Penalty = null,
                }
            );
            LatentSpaceTransformer scorer = trainer.Fit(split.TrainSet);
            IDataView scored = scorer.Transform(split.TestSet);
            float[] trips = [.. scored.GetColumn<float>("Trips")];
            double mean = trips.Average(),
                errorOfMean = trips.Average(value => Math.Abs(value - mean));
            Assert.InRange(ml.Regression.Evaluate(scored, "Trips").MeanAbsoluteError, 0, 0.98 * errorOfMean);
            Assert.Equal(scorer.Scores(split.TestSet), ml.Reloaded(scorer).Scores(split.TestSet));
            Assert.Equal(
                ["Score", "UnknownId"],
                scored.Schema.Skip(split.TestSet.Schema.Count).Select(column => column.Name)
            );
        }
    }

    [Fact]
    public void Cross_validation_by_cell_takes_the_trainer_and_a_featurizer_before_a_stock_one()
    {
        NetworkColumns columns = Columns.WithValues("Value", EdgeValues.Counts);
        IEstimator<ITransformer>[] estimators =
        [
            Trainer(),
            ml
                .Transforms.LatentPositions("Features", columns, Sample.Quick)
                .AppendOnHeldOutCells(ml.Regression.Trainers.Sdca("Value", maximumNumberOfIterations: 30)),
        ];
        Assert.All(estimators, estimator =>
            Assert.All(ml.Regression.CrossValidateLinks(ml.View(Counts), estimator, columns, 3), fold =>
                Assert.InRange(fold.Metrics.RSquared, 0.5, 1)
            )
        );
    }

    [Fact]
    public void A_log_of_events_is_the_same_as_their_counts()
    {
        IDataView events = ml.View(
            Counts.SelectMany(row => Enumerable.Repeat(new Edge(row.Source, row.Target, row.Layer), (int)row.Value))
        );
        LatentSpaceTransformer counted = ml
            .Regression.Trainers.LatentSpace(Columns, null, EdgeValues.Counts, Sample.Quick)
            .Fit(events);
        using var engine = ml.Model.CreatePredictionEngine<Edge, Expected>(Trainer().Fit(ml.View(Counts)));
        Assert.Equal(counted.Model.Score("n1", "n2", "3"), engine.Predict(new Edge("n1", "n2", "3")).Score);
    }

    [Fact]
    public void Attributes_and_validation_rows_serve_values_too()
    {
        SimulatedNetwork truth = Simulate.Values(EdgeValues.Real, 40, 6, dispersion: 0.1);
        LatentPositions positions = truth.Positions[NetworkMode.Nodes];
        ValuedEdge[] known = [.. truth.Values.Where(row => row.Source != "n0")],
            unseen = [.. truth.Values.Except(known)];
        LatentSpaceTransformer scorer = ml
            .Regression.Trainers.LatentSpace(Columns, "Value", EdgeValues.Real, new() { Rank = 4 })
            .WithAttributes(NetworkMode.Nodes, ml.View(positions.Ids.Select(id => new Described(id, positions[id]))))
            .Fit(ml.View(known), ml.View(known.Where((_, at) => at % 9 == 0)));
        Assert.InRange(ml.Regression.Evaluate(scorer.Transform(ml.View(unseen)), "Value").MeanSquaredError, 0, 0.15);
    }

    [Fact]
    public void Bad_values_are_refused_by_their_row_and_bad_options_by_name()
    {
        object Fit(string third) =>
            Trainer()
                .Fit(
                    ml.View(
                        ((string[])["1", "", third]).Select(value => new
                        {
                            Source = "a",
                            Target = "b",
                            Layer = value.Length,
                            Value = value,
                        })
                    )
                );
        Refusal.Names<InvalidDataException>(() => Fit("-2"), "row 3", "negative");
        Refusal.Names<InvalidDataException>(() => Fit("Infinity"), "row 3", "finite");
        Refusal.Names<InvalidDataException>(() => Fit("many"), "row 3", "'many'");
        Refusal.Names<ArgumentException>(() => Trainer(new() { Neighborhood = true }), "Neighborhood", "values");
        Refusal.Names<ArgumentException>(
            () => Trainer(new() { Solver = Solver.ProjectedGradient }),
            "projected gradient"
        );
        Refusal.Names<ArgumentException>(
            () => Trainer().Fit(ml.View(Counts), ml.Scorer("dynamic").Model),
            "network of counts"
        );
        Refusal.Names<InvalidOperationException>(
            () => Trainer().Fit(ml.View(Counts)).Model.Probability(1),
            "expected value"
        );
    }

    private LatentSpaceTrainer Trainer(LatentSpaceOptions? options = null) =>
        ml.Regression.Trainers.LatentSpace(Columns, "Value", EdgeValues.Counts, options ?? Sample.Quick);

    private sealed record Described(string Id, [property: VectorType(3)] float[] Features);

    private sealed class Expected
    {
        public float Score { get; set; }
    }
}
