using Microsoft.ML;

namespace HlsmMlNet.Tests.Recommending;

/// <summary>A model that was fitted by least squares, with the verbs that all models have.</summary>
public class LeastSquaresFitTests
{
    private const int Tastes = 20,
        Users = 1000,
        ItemsOfTaste = 30;
    private static readonly NetworkColumns Columns = NetworkColumns.Bipartite("Source", "Target");
    private static readonly LatentSpaceOptions Given = new()
    {
        Solver = Solver.LeastSquares,
        Rank = 24,
        Penalty = 4,
        Seed = 1,
    };
    private static readonly Edge[] Sales =
    [
        .. Enumerable.Range(0, Users).SelectMany(user => ItemsOf(user).Select(item => new Edge($"u{user}", item, ""))),
    ];
    private readonly MLContext ml = new(seed: 1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Users_visitors_and_newcomers_get_their_taste_after_saving_and_continuing(bool terms)
    {
        LatentSpaceTrainer trainer = ml.BinaryClassification.Trainers.LatentSpace(
            Columns,
            Given with
            {
                Neighborhood = terms,
            }
        );
        LatentSpaceModel model = ((LatentSpaceTransformer)ml.Reloaded(trainer.Fit(ml.View(Sales)))).Model,
            updated = model.Update(ItemsOf(3).Select(item => new Edge("new", item, ""))),
            continued = ml.BinaryClassification.Trainers.LatentSpace(Columns).Fit(ml.View(Sales), model).Model;

        Recommendations[] lists =
        [
            model.Recommend("u3", 10),
            model.RecommendFor(ItemsOf(3), 10),
            updated.Recommend("new", 10),
            continued.Recommend("u3", 10),
        ];

        Assert.All(lists.SelectMany(list => list), item => Assert.StartsWith("t3.", item.Id, StringComparison.Ordinal));
        Assert.Equal((Solver.LeastSquares, Solver.LeastSquares), (model.Summary.Solver, continued.Summary.Solver));
        Assert.InRange(model.Confidence(["u3", "t3.0"]).Upper - model.Score("u3", "t3.0"), 0.01, 10);
    }

    /// <summary>Each edge was one of those that could have been, so a calibrated model expects about as many more.</summary>
    [Fact]
    public void Its_probabilities_expect_about_as_many_edges_as_there_are()
    {
        LatentSpaceModel model = ml.BinaryClassification.Trainers.LatentSpace(Columns, Given).Fit(ml.View(Sales)).Model;

        double expected = model
            .Ids()
            .Take(100)
            .Average(user => model.Ids(NetworkMode.Targets).Sum(item => model.Probability(model.Score(user, item))));

        Assert.InRange(expected * Users / Sales.Length, 0.8, 1.5);
    }

    [Fact]
    public void Its_search_and_its_threads_give_one_model()
    {
        FitSummary Fit(int threads) =>
            ml
                .BinaryClassification.Trainers.LatentSpace(
                    Columns,
                    new()
                    {
                        Solver = Solver.LeastSquares,
                        Seed = 1,
                        Threads = threads,
                    }
                )
                .Fit(ml.View(Sales))
                .Model.Summary;

        var (one, two) = (Fit(1), Fit(2));

        Assert.Equal(one.Objectives, two.Objectives);
        Assert.InRange(one.Path.Count(step => step.IsLeastSquares), 3, 12);
    }

    [Fact]
    public void What_it_cannot_do_is_refused()
    {
        LatentSpaceTrainer Trainer(LatentSpaceOptions options) =>
            ml.BinaryClassification.Trainers.LatentSpace(Columns, options);

        Refusal.Names<ArgumentException>(
            () => ml.BinaryClassification.Trainers.LatentSpace(Sample.Undirected, Given),
            "bipartite"
        );
        Refusal.Names<ArgumentException>(
            () => ml.Regression.Trainers.LatentSpace(Columns, null, EdgeValues.Counts, Given),
            "least squares"
        );
        Refusal.Names<ArgumentException>(
            () => Trainer(Given).WithAttributes(NetworkMode.Nodes, ml.GroupAttributes(["u1"])),
            "attributes"
        );
        Refusal.Names<ArgumentException>(() => Trainer(Given).Fit(ml.View(Sales[..500])), "1,000 edges");
        Refusal.Names<ArgumentException>(
            () => Trainer(Given with { Tolerance = 0.1 }).Fit(ml.View(Sales)),
            "Tolerance"
        );
        Refusal.Names<ArgumentException>(
            () => Trainer(Given).Fit(ml.View(Sales), ml.Scorer("bipartite").Model),
            "afresh"
        );
    }

    private static IEnumerable<string> ItemsOf(int user)
    {
        var random = new Random(user);
        return Enumerable
            .Range(0, ItemsOfTaste)
            .OrderBy(_ => random.Next())
            .Take(8)
            .Select(item => $"t{user % Tastes}.{item}");
    }
}
