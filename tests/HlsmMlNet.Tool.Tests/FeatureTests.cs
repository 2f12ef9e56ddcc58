namespace HlsmMlNet.Tool.Tests;

public class FeatureTests : ToolTest
{
    [Fact]
    public void Features_have_a_row_for_each_id_of_any_column()
    {
        Fit();

        string[][] nodes = Table("features ~model.zip"),
            layers = Table("features ~model.zip --of layer");

        Assert.Equal((25, 10), (nodes.Length, layers.Length));
        Assert.Equal(["id", "Position.1"], nodes[0][..2]);
        Assert.All(nodes[1..], row =>
            Assert.Equal(nodes[0].Length - 1, row[1..].Select(Number).Count(double.IsFinite))
        );
    }

    [Fact]
    public void Classes_are_graded_beside_degrees_and_slips_are_named()
    {
        var random = new Random(1);
        File.WriteAllLines(
            Scratch["edges.csv"],
            [
                "source,target",
                .. Enumerable
                    .Range(0, 1500)
                    .Select(row => $"n{(3 * random.Next(100)) + (row % 3)},n{(3 * random.Next(100)) + (row % 3)}"),
            ]
        );
        File.WriteAllLines(
            Scratch["classes.csv"],
            ["node,class", .. Enumerable.Range(0, 301).Select(node => $"n{node},c{node % 3}")]
        );
        File.WriteAllLines(
            Scratch["swapped.csv"],
            ["class,node", .. Enumerable.Range(0, 300).Select(node => $"c{node % 3},n{node}")]
        );
        const string Line = $"evaluate ~edges.csv {Quick} --classes";

        Dictionary<string, double> metrics = MetricsOf($"{Line} ~classes.csv");

        Assert.InRange(metrics["accuracy"], 0.95, 1);
        Assert.InRange(metrics["degreesAccuracy"], 0.2, 0.45);
        Assert.InRange(metrics["adjustedRandIndex"], 0.9, 1);
        Says($"{Line} ~classes.csv", "1 of the given ids");
        Says($"{Line} ~classes.csv --attributes ~classes.csv", "contain the answer");
        Says($"{Line} ~classes.csv --kind bipartite --of target", "ids of the network's 'target'");
        Says($"{Line} ~swapped.csv", "line 5", code: 1);
        Says($"{Line} ~classes.csv --folds 3", "--classes", code: 1);
    }
}
