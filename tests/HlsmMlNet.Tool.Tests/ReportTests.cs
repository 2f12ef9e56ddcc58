namespace HlsmMlNet.Tool.Tests;

public class ReportTests : ToolTest
{
    [Theory]
    [InlineData("multilayer --nodes 24 --layers 9", "Map of the layers")]
    [InlineData("dynamic --nodes 24 --times 12", "Timeline")]
    [InlineData("hypergraph --nodes 16", "Likeliest missing links")]
    public void A_report_has_its_sections_and_fetches_nothing(string simulation, string section)
    {
        Fit(simulation);
        string[] edges = File.ReadAllLines(Scratch["edges.csv"]);
        Scratch.Write(
            "test.csv",
            $"{edges[0]},label\n" + string.Concat(edges[1..60].Select((line, at) => $"{line},{at % 2}\n"))
        );
        Run("report ~model.zip --out ~page.html --test ~test.csv");
        string page = File.ReadAllText(Scratch["page.html"]);
        Assert.All(
            [section, "Map of the nodes", "ROC curve", "Calibration", "Convergence"],
            phrase => Assert.Contains(phrase, page, StringComparison.Ordinal)
        );
        Assert.DoesNotMatch(
            "src=|href=|NaN",
            page[page.IndexOf("<body>", StringComparison.Ordinal)..page.IndexOf("<footer>", StringComparison.Ordinal)]
        );
    }

    [Theory]
    [InlineData(true, "found structure")]
    [InlineData(false, "no better than the baseline|gains a little")]
    public void A_report_opens_with_held_out_accuracy_beside_degrees(bool hasGroups, string verdict)
    {
        var random = new Random(1);
        IEnumerable<string> rows =
            from source in Enumerable.Range(0, 80)
            from target in Enumerable.Range(0, source)
            where
                random.NextDouble()
                < (
                    !hasGroups ? 0.15
                    : source % 4 == target % 4 ? 0.6
                    : 0.01
                )
            select $"n{source},n{target}";
        File.WriteAllLines(Scratch["edges.csv"], ["source,target", .. rows]);
        Run("fit ~edges.csv --out ~model.zip --rank 4 --penalty 1");
        Run("report ~model.zip --out ~page.html");
        Assert.Matches(
            $"(?s)How good is the model.*for degrees alone.*({verdict}).*The spread of the degrees.*Explore",
            File.ReadAllText(Scratch["page.html"])
        );
    }

    [Fact]
    public void Names_that_match_no_id_are_counted_or_refused()
    {
        Fit();
        Scratch.Write("names.csv", "id,name\nnobody,A\n");
        Says("report ~model.zip --out ~page.html --names ~names.csv", "none of the model's ids", code: 1);
        Scratch.Write("names.csv", "id,name\nnobody,A\nn1,B\n");
        Run("report ~model.zip --out ~page.html --names ~names.csv --skip-checks");
        Assert.Contains(
            "1 of the 2 names are for ids that the model lacks",
            File.ReadAllText(Scratch["page.html"]),
            StringComparison.Ordinal
        );
    }
}
