using System.Text.RegularExpressions;

namespace HlsmMlNet.Tool.Tests;

public sealed class RecommendTests : ToolTest
{
    private const string Columns = "--source user --target item --layer none --kind bipartite";

    public RecommendTests()
    {
        var random = new Random(1);
        IEnumerable<string> Rows(int user) =>
            Enumerable
                .Range(0, 10)
                .OrderBy(_ => random.Next())
                .Take(6)
                .Select((item, day) => $"u{user},i{(3 * item) + (user % 3)},{day}\n");
        Scratch.Write("sales.csv", "user,item,stamp\n" + string.Concat(Enumerable.Range(0, 60).SelectMany(Rows)));
        Run($"fit ~sales.csv {Columns} --out ~model.zip {Quick}");
    }

    [Fact]
    public void Every_user_gets_the_list_that_top_gives()
    {
        string[][] lists = Table("recommend ~model.zip --k 3");
        Assert.Equal(["user", "item", "score", "probability"], lists[0]);
        Assert.Equal(1 + (60 * 3), lists.Length);
        Assert.Equal(Table("top ~model.zip --source u7 --k 3")[1..], lists.Where(row => row[0] == "u7"));
    }

    [Fact]
    public void Files_of_ids_choose_users_and_items_and_their_unknown_ids_are_counted()
    {
        Scratch.Write("users.txt", "user\r\nu2\r\n\r\nnobody\r\n");
        Scratch.Write("stock.txt", "i0\ni1\ni3\nlost\n");
        Scratch.Write("basket.txt", "i3\n");
        const string Line = "recommend ~model.zip --users ~users.txt --among ~stock.txt --except ~basket.txt";
        Assert.Equal(
            ["nobody i0", "nobody i1", "u2 i0", "u2 i1"],
            Table(Line)[1..].Select(row => $"{row[0]} {row[1]}").Order()
        );
        Assert.All(
            [
                "1 of the items in",
                "'lost'",
                "1 of the users in",
                "1 lists are of the most popular",
                "2 lists have fewer than 10",
            ],
            phrase => Says(Line, phrase)
        );
        Assert.All(Table("recommend ~model.zip --visitor ~basket.txt --k 4")[1..], row =>
            Assert.Equal(0, Number(row[1][1..]) % 3)
        );
        Says("recommend ~model.zip --context monday", "--context is 'monday'", code: 1);
        Says("recommend ~model.zip --users u1", "There is no file u1", code: 1);
    }

    [Theory]
    [InlineData("--by-user")]
    [InlineData("--last 1 --order-by stamp")]
    public void Evaluate_grades_lists_beside_the_most_popular(string split)
    {
        Dictionary<string, double> metrics = MetricsOf($"evaluate ~sales.csv {Columns} {split} --k 6 {Quick}");
        Assert.Equal(60, metrics["testLists"]);
        Assert.InRange(metrics["recallAt6"], 0.9, 1);
        Assert.InRange(metrics["popularRecallAt6"], 0, 0.4);
    }

    [Fact]
    public void A_test_file_gives_the_same_figures_in_evaluate_and_in_the_report()
    {
        string[] best = Table("recommend ~model.zip --k 1")[1];
        Scratch.Write("test.csv", $"user,item\n{best[0]},{best[1]}\n{best[0]},unknown\n");
        Assert.Equal(0.5, MetricsOf($"evaluate ~sales.csv {Columns} --test ~test.csv {Quick}")["recallAt20"]);
        Run("report ~model.zip --test ~test.csv --out ~report.html");
        Assert.Matches("(?s)Recall.{1,200}0\\.5000.*because of", File.ReadAllText(Scratch["report.html"]));
        Says($"evaluate ~sales.csv {Columns} --last 1", "--order-by", code: 1);
        Says($"evaluate ~sales.csv {Columns} --k 5 --folds 3", "at most one of", code: 1);
    }

    [Fact]
    public void Last_items_are_ordered_by_dates_in_any_spelling_that_times_have()
    {
        string command = $"evaluate {Case("last-by-us-dates.csv")} --last 1 --order-by date {Quick} --seed 1";
        Scratch.Write(
            "iso.csv",
            Regex.Replace(File.ReadAllText(Scratch["last-by-us-dates.csv"]), @"(\d+)/(\d+)/(\d{4})", date =>
                $"{date.Groups[3]}-{date.Groups[1].Value.PadLeft(2, '0')}-{date.Groups[2].Value.PadLeft(2, '0')}"
            )
        );
        Assert.Equal(Run(command.Replace("last-by-us-dates", "iso", StringComparison.Ordinal)), Run(command));
    }
}
