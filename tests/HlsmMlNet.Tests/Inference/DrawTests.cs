using Microsoft.ML;

namespace HlsmMlNet.Tests.Inference;

public class DrawTests
{
    private readonly MLContext ml = new(1);

    [Theory]
    [InlineData("undirected")]
    [InlineData("hypergraph")]
    public void Cells_are_drawn_at_their_probabilities(string shape)
    {
        const int Draws = 200;
        LatentSpaceModel model = ml.Scorer(shape).Model;
        Dictionary<string, int> counts = Enumerable
            .Range(0, Draws)
            .SelectMany(model.Sample)
            .CountBy(row => string.Join(' ', row.Ids))
            .ToDictionary();
        double SquaredError(KeyValuePair<string, int> cell) =>
            model.Probability(model.Score(cell.Key.Split(' '))) is var p
                ? Math.Pow(cell.Value - (Draws * p), 2) / ((Draws * p * (1 - p)) + 0.1)
                : 0;
        Assert.InRange(counts.Average(SquaredError), 0.7, 1.3);
    }

    [Theory]
    [InlineData(HigherOrder.Sets, true)]
    [InlineData("general", true)]
    [InlineData("general", false)]
    public void Edges_that_are_drawn_by_chains_are_new_and_keep_to_their_groups(string shape, bool keepsEdges)
    {
        LatentSpaceModel model = ml.Fit(shape, HigherOrder.Quick with { KeepEdges = keepsEdges }).Model;
        string[][] drawn = [.. model.Sample(1).Select(row => row.Ids.ToArray())];
        Assert.InRange(drawn.Length, 0.85 * model.Summary.Network.Edges, 1.15 * model.Summary.Network.Edges);
        Assert.InRange(drawn.Average(row => HigherOrder.Group(row[0]) == HigherOrder.Group(row[1]) ? 1.0 : 0), 0.7, 1);
        Assert.True(!keepsEdges || drawn.Count(model.HasRow) < drawn.Length / 2);
        Assert.Equal(
            drawn,
            ml.Fit(shape, HigherOrder.Quick with { KeepEdges = keepsEdges, Threads = 1 })
                .Model.Sample(1)
                .Select(row => row.Ids.ToArray())
        );
    }

    [Fact]
    public void Drawn_counts_have_the_total_of_the_fitted_ones()
    {
        ValuedEdge[] rows = [.. Simulate.Values(EdgeValues.Counts, 30, 6, dispersion: 3).Values];
        LatentSpaceModel model = ml
            .Regression.Trainers.LatentSpace(Sample.Undirected, "Value", EdgeValues.Counts, Sample.Quick)
            .Fit(ml.View(rows))
            .Model;
        Assert.Equal(
            1,
            Enumerable.Range(0, 10).SelectMany(model.Sample).Sum(row => row.Value) / 10 / rows.Sum(row => row.Value),
            0.05
        );
    }

    [Fact]
    public void Returned_edges_are_flagged_and_neighbourhood_terms_draw_them_while_noise_passes()
    {
        var random = new Random(1);
        Edge[] noise =
        [
            .. Enumerable
                .Range(0, 900)
                .Select(_ => new Edge($"{random.Next(100)}", $"{random.Next(100)}", $"{random.Next(2)}")),
        ];
        Edge[] returned =
        [
            .. noise,
            .. noise[..450].Select(edge => edge with { Source = edge.Target, Target = edge.Source }),
        ];
        IReadOnlyList<CheckedStatistic> Check(Edge[] edges, bool neighborhood) =>
            ml
                .BinaryClassification.Trainers.LatentSpace(
                    Sample.Of("directed").Columns,
                    Sample.Quick with
                    {
                        Penalty = 6,
                        Neighborhood = neighborhood,
                    }
                )
                .Fit(ml.View(edges))
                .Model.CheckFit();

        Assert.DoesNotContain(Check(noise, false), result => result.IsFlagged);
        CheckedStatistic missed = Check(returned, false).Single(result => result.Name == "reciprocity");
        Assert.True(missed.Observed > missed.Upper);
        Assert.Contains("Neighborhood", missed.Finding, StringComparison.Ordinal);
        Assert.Equal(
            missed.Observed,
            Check(returned, true).Single(result => result.Name == "reciprocity").Expected,
            0.15
        );
    }
}
