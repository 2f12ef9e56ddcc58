using System.Text.Json;

namespace HlsmMlNet.Tool.Tests;

public class EvaluationTests : ToolTest
{
    [Fact]
    public void Test_rows_that_the_network_has_too_are_left_out_of_the_fit()
    {
        var (metrics, messages) = Evaluate(
            $"{Case("overlap-train.txt")} --test {Case("overlap-test.txt")} --rank 4 --penalty 0.1"
        );
        Assert.Contains("4 of the 4 test rows are also in", messages, StringComparison.Ordinal);
        Assert.Contains(" 20 edges", messages, StringComparison.Ordinal);
        Assert.InRange(Metric(metrics, "mrr"), 0, 0.8);
        Assert.True(Metric(metrics, "unfilteredMrr") < Metric(metrics, "mrr"));
    }

    [Fact]
    public void A_reversed_edge_overlaps_only_where_edges_have_no_direction()
    {
        Scratch.Write("train.csv", "source,target,layer\na,b,x\nb,c,x\nc,d,x\n");
        Scratch.Write("test.csv", "source,target,layer\nb,a,x\n");
        Assert.Contains(
            "1 of the 1 test rows",
            Evaluate("~train.csv --test ~test.csv").Messages,
            StringComparison.Ordinal
        );
        Assert.DoesNotContain(
            "also in",
            Evaluate("~train.csv --test ~test.csv --directed").Messages,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "also validation rows",
            Evaluate("~train.csv --test ~test.csv --validation ~test.csv --directed").Messages,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("source,target,layer\nn1,stranger,l0\nn1,n2,nowhere\nn3,n4,l1\n")]
    [InlineData("source,target,layer,label\nn1,stranger,l0,1\nn1,n2,nowhere,1\nn3,n4,l1,1\nn3,n5,l2,0\n")]
    public void Unknown_ids_and_untested_layers_are_counted(string test)
    {
        Run("simulate multilayer --nodes 24 --layers 9 --out ~");
        Scratch.Write("test.csv", test);
        var (metrics, messages) = Evaluate($"~edges.csv --test ~test.csv {Quick}");
        Assert.Equal(2, Metric(metrics, "unknownIdRows"));
        Assert.InRange(Metric(metrics, "untestedLayers"), 7, 8);
        Assert.Contains("2 test rows have an id", messages, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--test-fraction 0.3")]
    [InlineData("--folds 2")]
    [InlineData("--repeats 2 --test-fraction 0.3")]
    public void Every_protocol_gives_the_baseline_and_metrics_by_layer(string protocol)
    {
        Run("simulate multilayer --nodes 50 --layers 6 --out ~");
        JsonElement metrics = Evaluate($"~edges.csv {protocol} --by-layer {Quick}").Metrics;
        Assert.InRange(Metric(metrics, "degreesAuc"), 0.45, Metric(metrics, "auc"));
        JsonProperty[] layers = [.. metrics.GetProperty("layers").EnumerateObject()];
        Assert.Equal(["l0", "l1", "l2", "l3", "l4", "l5"], layers.Select(layer => layer.Name));
        Assert.Equal(Metric(metrics, "testCells"), layers.Sum(layer => Metric(layer.Value, "testCells")), 1e-6);
        Assert.Equal(["layer", "metric", "value"], Table($"evaluate ~edges.csv {protocol} --by-layer {Quick}")[0]);
    }

    [Fact]
    public void The_times_of_a_forecast_bin_count_together()
    {
        JsonElement metrics = Evaluate($"{Case("unix-times.txt")} --bin week --by-time --by-layer").Metrics;
        Assert.Equal(Metric(metrics, "auc"), Metric(metrics.GetProperty("layers").GetProperty("unseen"), "auc"));
    }

    [Fact]
    public void Random_hyperedges_cannot_be_predicted()
    {
        var random = new Random(1);
        int[] nodes = [.. Enumerable.Range(0, 60)];
        string Line()
        {
            random.Shuffle(nodes);
            return string.Join(',', nodes[..5]) + "\n";
        }

        Scratch.Write("hyperedges.txt", string.Concat(Enumerable.Range(0, 300).Select(_ => Line())));
        Assert.InRange(
            Metric(Evaluate("~hyperedges.txt --folds 3 --rank 8 --penalty 0.5 --iterations 30").Metrics, "auc"),
            0.4,
            0.57
        );
    }

    [Fact]
    public void A_report_says_when_it_is_tested_on_fitted_edges()
    {
        Fit();
        string edge = File.ReadLines(Scratch["edges.csv"]).ElementAt(1);
        Scratch.Write("test.csv", $"source,target,layer,label\n{edge},1\nn1,stranger,l0,0\n");
        Assert.Contains(
            "fitted to 1 of the test edges",
            Try("report ~model.zip --test ~test.csv --out ~page.html").Error,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "fitted to 1 of the test edges",
            File.ReadAllText(Scratch["page.html"]),
            StringComparison.Ordinal
        );
    }

    private static double Metric(JsonElement metrics, string name) => metrics.GetProperty(name).GetDouble();

    private (JsonElement Metrics, string Messages) Evaluate(string line)
    {
        var (code, output, error) = Try($"evaluate {line} --json");
        Assert.True(code == 0, error);
        return (JsonElement.Parse(output), error);
    }
}
