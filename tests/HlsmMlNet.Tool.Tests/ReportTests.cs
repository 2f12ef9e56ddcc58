using System.Drawing;
using System.Xml.Linq;
using HlsmMlNet.Tool.Report;

namespace HlsmMlNet.Tool.Tests;

public class ReportTests : ToolTest
{
    [Theory]
    [InlineData("multilayer --nodes 24 --layers 9", "Layer clusters")]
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
        Assert.All([section, "Map of the nodes", "ROC curve", "Calibration", "Convergence"], phrase =>
            Assert.Contains(phrase, page, StringComparison.Ordinal)
        );
        Assert.DoesNotMatch(@"<script|<link|src=|href=|@import|NaN", page);
    }

    [Fact]
    public void The_labels_of_a_crowded_map_do_not_overlap()
    {
        LatentPositions points = Simulate.Multilayer(nodes: 300, layers: 1, classes: 1, rank: 2).Positions[
            NetworkMode.Nodes
        ];
        XElement map = XElement.Parse(
            PointMap.Render(points, new int[300], [.. Enumerable.Range(0, 300)], 600, 400).ToString()
        );
        RectangleF[] labels =
        [
            .. map.Elements("text")
                .Select(text =>
                {
                    float width = 6 * text.Value.Length,
                        share = (string?)text.Attribute("text-anchor") switch
                        {
                            "end" => 1,
                            "middle" => 0.5f,
                            _ => 0,
                        };
                    return new RectangleF(
                        (float)text.Attribute("x")! - (share * width),
                        (float)text.Attribute("y")! - 10,
                        width,
                        12
                    );
                }),
        ];
        Assert.InRange(labels.Length, 20, 100);
        Assert.All(labels, label => Assert.Single(labels, label.IntersectsWith));
    }
}
