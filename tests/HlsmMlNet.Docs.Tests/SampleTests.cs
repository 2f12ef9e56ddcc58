using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json;

namespace HlsmMlNet.Docs.Tests;

public class SampleTests
{
    [Theory]
    [InlineData("PositionsAsFeatures", @"AUC: 0[.,][789]")]
    [InlineData("Fraud", @"payments: 0[.,](8[3-9]|9\d), or 0[.,][56]")]
    [InlineData("NodeClasses", @"topic: 0[.,](8[5-9]|9\d)")]
    [InlineData("LayerClustering", @"(?m)wrong cluster: 0\s*$")]
    [InlineData("ChangePoints", @"(?s)Planted: (\d+) (\d+) (\d+)\s+Found \1,.*Found \2,.*Found \3,")]
    [InlineData("NewNodes", @"(Cite:( (galaxy|star|orbit|comet|nebula)){3}\s+){3}")]
    [InlineData("Forecast", @"(Week \d+: the first guess is right for [6-9]\d%.*\s+){3}")]
    [InlineData(
        "DailyLoop",
        @"(?s)Day 12: n3 and n8 had 4\d\d.*Day 13: n5 changed, with 0 .*Day 14: \d+ of the .*Tomorrow twin"
    )]
    [InlineData("Effects", @"(?s)log-odds by -(0[.,]9|1[.,]0)\d, .*The spread of the degrees is")]
    [InlineData(
        "Types",
        @"exist: 0[.,][89]\d\s+For user 7 to buy:( item:\d+,?){3}\s+For user 7 to follow:( user:\d+,?){3}"
    )]
    [InlineData("Counts", @"cells: 0[.,][5-9]\d\s+n3 to n8 at 17")]
    [InlineData("Hypergraph", @"With linq: async blazor linq nuget roslyn span\s+After .*: (django|pytest|flask)")]
    [InlineData(
        "Events",
        @"days: 0[.,](8[5-9]|9\d)\s+ann will mail (bob|cat|dan|eve|fay)\s+gus will reach ida by chat"
    )]
    [InlineData(
        "Recommendation",
        @"(?s)Recall@3: (0[.,]9|1).*camps:( (tent|stove|boots|map|lantern|rope)){2}\s+.*yeast:( (flour|whisk|apron|scales)){2}\s+Like flour:( (yeast|whisk|apron|scales|tin)){2}"
    )]
    public void A_sample_finds_what_was_planted(string sample, string expected) =>
        Assert.Matches(expected, Repository.Start(sample, []).Output());

    [Fact]
    public void The_reproduction_writes_its_tables_and_figures()
    {
        using var scratch = new Scratch();
        Repository.Start("Reproduction", [scratch.Folder, "--quick", "--data", scratch["none"]]).Output();
        Assert.All(
            ["Simulation 1", "Simulation 2", "Simulation 3", "Simulation 4", "Skipped: comtrade"],
            title => Assert.Contains(title, File.ReadAllText(scratch["tables.md"]), StringComparison.Ordinal)
        );
        Assert.Contains("<svg", File.ReadAllText(scratch["simulation-3-1.svg"]), StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_service_serves_the_link_predictors_model_over_http()
    {
        using var scratch = new Scratch();
        string trained = Repository.Start("LinkPrediction", [scratch["model.zip"]]).Output();
        Assert.Matches(@"AUC: 0[.,][789]", trained);

        await Serving(
            scratch["model.zip"],
            async client =>
            {
                JsonElement score = await client.GetFromJsonAsync<JsonElement>("/score?source=n1&target=n2&layer=l0");
                Assert.Contains(
                    $"l0): {score.GetProperty("probability").GetSingle():F3}",
                    trained,
                    StringComparison.Ordinal
                );
                Assert.Equal(
                    3,
                    (await client.GetFromJsonAsync<ScoredLink[]>("/top?source=n1&layer=l0&count=3"))!.Length
                );
                Assert.Equal(
                    HttpStatusCode.NotFound,
                    (await client.GetAsync("/top?source=nobody&layer=l0")).StatusCode
                );
            }
        );
    }

    [Fact]
    public async Task The_service_serves_lists_and_similar_items_over_http()
    {
        using var scratch = new Scratch();
        string trained = Repository.Start("Recommendation", [scratch["model.zip"]]).Output();
        await Serving(
            scratch["model.zip"],
            async client =>
            {
                Task<JsonElement> Get(string path) => client.GetFromJsonAsync<JsonElement>(path);
                static string Ids(JsonElement items) =>
                    string.Join(' ', items.EnumerateArray().Select(item => item.GetProperty("id").GetString()));
                Assert.Contains(
                    $"camps: {Ids((await Get("/users/user0/list?count=2")).GetProperty("items"))}",
                    trained,
                    StringComparison.Ordinal
                );
                Assert.Matches(
                    "^((whisk|apron|scales|tin) ?){4}$",
                    Ids((await Get("/visitor/list?item=flour&item=yeast&count=4")).GetProperty("items"))
                );
                Assert.Contains(
                    $"flour: {Ids(await Get("/items/flour/similar?count=2"))}",
                    trained,
                    StringComparison.Ordinal
                );
                Assert.True((await Get("/users/nobody/list")).GetProperty("isPopular").GetBoolean());
                Assert.Equal(HttpStatusCode.NotFound, (await client.GetAsync("/items/nothing/similar")).StatusCode);
            }
        );
    }

    [Fact]
    public async Task The_service_follows_a_session_and_swaps_in_a_new_model()
    {
        using var scratch = new Scratch();
        Assert.Contains(
            "book10 and book20: book21",
            Repository.Start("NextItem", [scratch["model.zip"]]).Output(),
            StringComparison.Ordinal
        );
        Repository.Start("Recommendation", [scratch["new.zip"]]).Output();

        await Serving(
            scratch["model.zip"],
            async client =>
            {
                async Task<string?> Next(string clicks) =>
                    (await client.GetFromJsonAsync<JsonElement>($"/session/next?{clicks}"))
                        .GetProperty("items")[0]
                        .GetProperty("id")
                        .GetString();

                Assert.Equal("book21", await Next("item=book10&item=book20"));
                Assert.Equal("book11", await Next("item=book20&item=book10"));

                string before = await client.GetStringAsync("/model");
                File.Move(scratch["new.zip"], scratch["model.zip"], overwrite: true);
                for (int tries = 0; tries < 300 && await client.GetStringAsync("/model") == before; tries++)
                    await Task.Delay(100);
                Assert.Equal(HttpStatusCode.OK, (await client.GetAsync("/items/flour/similar")).StatusCode);
            }
        );
    }

    private static async Task Serving(string model, Func<HttpClient, Task> use)
    {
        using Process service = Repository.Start("WebService", ["--model", model, "--urls", "http://127.0.0.1:0"]);
        try
        {
            string line;
            do line =
                await service.StandardOutput.ReadLineAsync()
                ?? throw new InvalidOperationException(await service.StandardError.ReadToEndAsync());
            while (!line.Contains("http://127.0.0.1:", StringComparison.Ordinal));
            using var client = new HttpClient(new HttpClientHandler { UseProxy = false })
            {
                BaseAddress = new Uri(line[line.IndexOf("http://", StringComparison.Ordinal)..]),
            };
            await use(client);
        }
        finally
        {
            service.Kill();
            await service.WaitForExitAsync();
        }
    }
}
