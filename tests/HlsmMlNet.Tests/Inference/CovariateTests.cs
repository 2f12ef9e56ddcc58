using Microsoft.ML;

namespace HlsmMlNet.Tests.Inference;

public class CovariateTests
{
    private const int Nodes = 50;
    private static readonly NetworkColumns Columns = NetworkColumns.Pairs("A", "B", directed: true);
    private static readonly LatentSpaceOptions Options = new()
    {
        Rank = 4,
        Penalty = 2,
        Seed = 1,
    };
    private static readonly Pair[] Pairs =
    [
        .. from i in Enumerable.Range(0, Nodes)
        from j in Enumerable.Range(0, Nodes)
        where i != j
        select new Pair($"{i}", $"{j}", 5 + (((i * 37) + (j * j * 11)) % 17 / 4f)),
    ];
    private readonly MLContext ml = new(1);

    [Theory]
    [InlineData(null, LinkFunction.Logit)]
    [InlineData(null, LinkFunction.CLogLog)]
    [InlineData(EdgeValues.Counts, LinkFunction.Logit)]
    [InlineData(EdgeValues.Real, LinkFunction.Logit)]
    [InlineData(EdgeValues.Real, LinkFunction.Log)]
    public void The_effect_is_found_under_every_family_and_is_part_of_every_score(EdgeValues? values, LinkFunction link)
    {
        var random = new Random(2);
        float Draw(double score) =>
            (float)(
                (values, link) switch
                {
                    (null, LinkFunction.Logit) => random.NextDouble() < 1 / (1 + Math.Exp(-score)) ? 1 : 0,
                    (null, _) => random.NextDouble() < 1 - Math.Exp(-Math.Exp(score)) ? 1 : 0,
                    (EdgeValues.Counts, _) => MathNet.Numerics.Distributions.Poisson.Sample(random, Math.Exp(score)),
                    (_, LinkFunction.Log) => 1000 * Math.Exp(score) * -Math.Log(1 - random.NextDouble()),
                    _ => score + MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1),
                }
            );
        IDataView rows = ml.View(
            Pairs
                .Select(pair => new WideRow([pair.A, pair.B], Draw(TrueScore(pair))))
                .Where(row => row.Value != 0)
                .ToArray()
        );
        LatentSpaceOptions options = Options with { Link = link };
        LatentSpaceTrainer trainer = values is { } kind
            ? ml.Regression.Trainers.LatentSpace(Columns, "Value", kind, options)
            : ml.BinaryClassification.Trainers.LatentSpace(Columns, options);
        LatentSpaceModel fitted = trainer.WithCovariates(ml.View(Pairs)).Fit(rows).Model;
        LatentSpaceModel model = (
            (LatentSpaceTransformer)ml.Reloaded(trainer.WithCovariates(ml.View(Pairs)).Fit(rows))
        ).Model;

        Effect effect = Assert.Single(model.Effects());
        Assert.Equal(fitted.Effects()[0], effect);
        Assert.InRange(effect.StandardError, 0.01, 0.07);
        Assert.Equal(-0.6, effect.Estimate, 3 * effect.StandardError);

        IReadOnlyList<ScorePart> parts = model.Explain("3", "4");
        float score = model.Score("3", "4");
        Assert.Equal(
            values == EdgeValues.Counts || link == LinkFunction.Log ? Math.Log(score) : score,
            parts.Sum(part => part.Contribution),
            1e-3
        );
        Assert.Equal(
            effect.Estimate * (Pairs.Single(pair => pair is { A: "3", B: "4" }).Distance - effect.Mean),
            parts[^1].Contribution,
            1e-4
        );
        Assert.Equal(
            model.Ids().Where(id => id != "3").Select(id => model.Score("3", id)).OrderDescending().Take(5),
            model.Complete(["3", null], 5, includeKnown: true).Select(best => best.Score)
        );
        Refusal.Names<InvalidOperationException>(() => model.Update([(["3", "new"], 1f)]), "covariates", "Fit afresh");
    }

    [Fact]
    public void Attributes_of_nodes_become_covariates_and_one_that_does_not_matter_has_no_effect()
    {
        var random = new Random(3);
        var nodes = Enumerable
            .Range(0, Nodes)
            .Select(node => new
            {
                Id = node,
                Town = $"t{node % 5}",
                Age = random.Next(20, 60),
            })
            .ToArray();
        Pair[] edges =
        [
            .. Pairs.Where(pair => random.NextDouble() < ((Number(pair.A) - Number(pair.B)) % 5 == 0 ? 0.5 : 0.12)),
        ];
        IReadOnlyList<Effect> effects = Trainer()
            .WithCovariates(
                ml.View(nodes),
                "Id",
                (NodeTerm.Same, "Town"),
                (NodeTerm.Sender, "Age"),
                (NodeTerm.Difference, "Age")
            )
            .Fit(ml.View(edges))
            .Model.Effects();
        Assert.Equal(["same:Town", "sender:Age", "difference:Age"], effects.Select(effect => effect.Covariate));
        Assert.All(
            effects.Zip([2.0, 0, 0]),
            own => Assert.Equal(own.Second, own.First.Estimate, 3 * own.First.StandardError)
        );
    }

    [Fact]
    public void Covariates_whose_effects_cannot_be_estimated_are_refused_by_name()
    {
        IDataView edges = ml.View(Pairs.Where((_, at) => at % 7 == 0));
        object Fit<T>(IEnumerable<T> table)
            where T : class => Trainer().WithCovariates(ml.View(table)).Fit(edges);
        Refusal.Names<InvalidDataException>(() => Fit(Pairs[1..]), "'Distance' has no value for 1 of", "('0', '1')");
        Refusal.Names<InvalidDataException>(() => Fit([.. Pairs, Pairs[0]]), "Rows 1 and");
        Refusal.Names<InvalidDataException>(
            () => Fit(Pairs.Select(pair => pair with { Distance = 2 })),
            "is 2 in every cell"
        );
        Refusal.Names<InvalidDataException>(
            () =>
                Fit(
                    Pairs.Select(pair => new
                    {
                        pair.A,
                        pair.B,
                        pair.Distance,
                        Miles = 0.6 * pair.Distance,
                    })
                ),
            "'Miles' is collinear with 'Distance'"
        );
        Refusal.Names<ArgumentException>(
            () => Trainer(Options with { Neighborhood = true }).WithCovariates(ml.View(Pairs)),
            "Neighborhood"
        );
        Refusal.Names<ArgumentException>(() => ml.Trainer("ordered").WithCovariates(ml.View(Pairs)), "tuples");
        Refusal.Names<InvalidDataException>(
            () =>
                ml
                    .BinaryClassification.Trainers.LatentSpace(NetworkColumns.Pairs("A", "B"), Options)
                    .WithCovariates(ml.View(Pairs))
                    .Fit(edges),
            "two orders"
        );
    }

    private static int Number(string id) => int.Parse(id, provider: null);

    private static double TrueScore(Pair pair) =>
        3 - (0.6 * pair.Distance) + (Number(pair.A) % 2 == Number(pair.B) % 2 ? 1 : -1);

    private LatentSpaceTrainer Trainer(LatentSpaceOptions? options = null) =>
        ml.BinaryClassification.Trainers.LatentSpace(Columns, options ?? Options);

    private sealed record Pair(string A, string B, float Distance);
}
