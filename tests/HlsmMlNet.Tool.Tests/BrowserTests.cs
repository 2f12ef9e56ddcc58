using System.Xml.Linq;
using PuppeteerSharp;

namespace HlsmMlNet.Tool.Tests;

public class BrowserTests(Browser browser) : ToolTest, IClassFixture<Browser>
{
    [Fact]
    public async Task An_id_is_found_and_chosen_by_keyboard_or_mouse_and_figures_are_saved()
    {
        Fit();
        Scratch.Write("names.csv", "id,name\nn7,Seventh\nl1,Machinery\n");
        Scratch.Write("groups.csv", "id,group\nn1,red\nn2,\n");
        Run(
            "report ~model.zip --out ~page.html --names ~names.csv --groups ~groups.csv --clusters 3 --layer-clusters 2 --skip-checks"
        );
        await using IPage page = await browser.Open(Scratch["page.html"]);
        Assert.Equal(["red", "No group"], await Texts(page, "#map .legendtext"));
        await page.SelectAsync("#colour", "Community");
        Assert.Equal(3, (await Texts(page, "#map .legendtext")).Length);

        await page.TypeAsync("#search", "seve\n");
        Assert.Equal(["Seventh"], await Texts(page, "#detail h3"));
        Assert.Equal(Similar("n7"), await Texts(page, "#nearest .id"));
        Assert.All(await Texts(page, "#links b"), link => Assert.Contains("Seventh", link.Split(" · ")));
        Assert.Equal(5, (await Texts(page, "#links small")).Count(reason => reason != ""));

        await page.ClickAsync("#map .point");
        await page.WaitForFunctionAsync("() => document.querySelector('#detail h3').textContent !== 'Seventh'");

        const string Width = "map.layout.xaxis.range[1] - map.layout.xaxis.range[0]";
        double before = await page.EvaluateExpressionAsync<double>(Width);
        await page.ClickAsync("#zoom-in");
        Assert.Equal(before / 2, await page.EvaluateExpressionAsync<double>(Width), 1e-6);

        Assert.Equal("svg", XDocument.Parse(await Save(page, ".explorer .svg", "explore.svg")).Root!.Name.LocalName);
        Assert.Contains(
            "\"n7\",\"Seventh\"",
            await Save(page, ".explorer figure .csv", "explore.csv"),
            StringComparison.Ordinal
        );

        Assert.Equal(
            ["Map of the nodes", "Map of the layers", "Nodes in layer cluster 0", "Nodes in layer cluster 1"],
            await Texts(page, "#view option")
        );
        await page.SelectAsync("#view", "Map of the layers");
        Assert.Contains(
            "Machinery",
            Assert.Single(await Texts(page, ".notes:not([hidden])")),
            StringComparison.Ordinal
        );
        Assert.Empty(browser.Faults);
    }

    [Fact]
    public async Task The_times_are_stepped_through_at_a_phones_width()
    {
        Fit("dynamic --nodes 24 --times 12");
        Run("report ~model.zip --out ~page.html --skip-checks");
        await using IPage page = await browser.Open(Scratch["page.html"], width: 375);
        string[] times = [.. Table("positions ~model.zip --of layers")[1..].Select(row => row[0])];

        await page.FocusAsync("#time");
        await page.Keyboard.PressAsync("ArrowRight");
        await page.Keyboard.PressAsync("ArrowRight");
        Assert.Equal([$"{times[2]}, against {times[1]}"], await Texts(page, "#changes h4"));
        Assert.Contains(
            await Texts(page, "#changes li"),
            line => line.StartsWith("Moved most", StringComparison.Ordinal)
        );

        await page.TypeAsync("#search", "n3\n");
        Assert.Equal(12, (await Texts(page, "#path .point")).Length);
        Assert.InRange(await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 0, 375);
        Assert.Empty(browser.Faults);
    }

    [Fact]
    public async Task Ids_that_hold_markup_stay_text_and_a_private_model_shows_no_edge()
    {
        string[] ids =
        [
            "</script><script>alert(1)</script>",
            "<img src=x onerror=alert(2)>",
            "<a href=http://127.0.0.1:1>a</a>",
            "=1+1",
            "<b>&amp;",
            "plain",
        ];
        Scratch.Write(
            "edges.csv",
            "source,target,layer\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 30)
                        .Select(at => $"{ids[at % 6]},{ids[(at + 1 + (at / 12)) % 6]},{ids[at / 7]}\n")
                )
        );
        Run("fit ~edges.csv --out ~model.zip --rank 2 --penalty 0.1 --forget-edges");
        Run("report ~model.zip --out ~page.html");
        await using IPage page = await browser.Open(Scratch["page.html"]);

        await page.TypeAsync("#search", "</scr\n");
        Assert.Equal([ids[0]], await Texts(page, "#detail h3"));
        Assert.Empty(await Texts(page, "#links, main img, #map a, #map tspan[style*=bold]"));
        Assert.Contains(
            "\"'=1+1\"",
            await Save(page, ".explorer figure .csv", "explore.csv"),
            StringComparison.Ordinal
        );
        Assert.Empty(browser.Faults);
    }

    private static Task<string[]> Texts(IPage page, string selector) =>
        page.EvaluateFunctionAsync<string[]>(
            "selector => [...document.querySelectorAll(selector)].map(one => one.textContent)",
            selector
        );

    private string[] Similar(string id) =>
        [
            .. ((LatentSpaceTransformer)new Microsoft.ML.MLContext().Model.Load(Scratch["model.zip"], out _))
                .Model.Similar(id, 5)
                .Select(near => near.Id),
        ];

    /// <summary>Clicks on a button, and reads the file that the browser downloads.</summary>
    private async Task<string> Save(IPage page, string button, string name)
    {
        await page.Client.SendAsync(
            "Browser.setDownloadBehavior",
            new { behavior = "allow", downloadPath = Scratch.Folder }
        );
        await page.ClickAsync(button);
        for (int tries = 0; tries < 300 && !(new FileInfo(Scratch[name]) is { Exists: true, Length: > 0 }); tries++)
            await Task.Delay(50);
        return await File.ReadAllTextAsync(Scratch[name]);
    }
}
