using Microsoft.ML;

namespace HlsmMlNet.Tool.Tests;

/// <summary>Which rows are edges and which columns are ids, in a first file and in those that follow it.</summary>
public class FurtherFileTests : ToolTest
{
    private const string Quickest = "--rank 1 --penalty 1 --iterations 2",
        Add = "add ~model.zip --edges ~more.csv --out ~more.zip",
        Continue = "fit ~more.csv --continue ~model.zip --iterations 2 --out ~more.zip";

    [Theory]
    [InlineData("liked", "--label liked", "", "1", "0")]
    [InlineData("liked", "", "", "1", "0")]
    [InlineData("liked", "--label liked", "", "true", "false")]
    [InlineData("seen", "--label seen", " --label seen", "yes", "no")]
    [InlineData("rating", "", "", "3", "0")]
    [InlineData("rating", "--threshold 4", " --threshold 4", "5", "1")]
    [InlineData("x", "--weight x --threshold 4", " --weight x --threshold 4", "5", "1")]
    public void Added_rows_are_edges_as_in_the_fit(string column, string fit, string add, string yes, string no)
    {
        FitLog($"user,item,{column}", (user, item) => $"u{user},i{item},{(item % 2 == 0 ? yes : no)}", fit);
        Scratch.Write("more.csv", $"user,item,{column}\nnew,i0,{yes}\nnew,i2,{no}\nnew,i4,{yes}\nnew,i6,{no}\n");
        Assert.Contains("Of those edges, 2 are new", Said(Add + add), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("rating", "--threshold 4", "5", "1")]
    [InlineData("x", "--weight x --threshold 4", "5", "1")]
    [InlineData("seen", "--label seen", "true", "false")]
    public void A_model_remembers_the_rule_of_its_file(string column, string rule, string yes, string no)
    {
        string Row(int user, int item) => $"u{user},i{item},{(item % 2 == 0 ? yes : no)}";
        string ScoresAfter(string line) => Run(line) + Run("score ~more.zip ~more.csv");

        FitLog($"user,item,{column}", Row, rule);
        Scratch.Write("more.csv", $"user,item,{column}\nnew,i0,{yes}\nnew,i2,{no}\n");
        Says(Add, "Of those edges, 1 are new");
        WriteLog("more.csv", $"user,item,{column}", Row);
        Assert.Equal(ScoresAfter($"{Continue} {rule}"), ScoresAfter(Continue));
    }

    [Theory]
    [InlineData("liked", "", "1", "0")]
    [InlineData("rating", " --threshold 4", "5", "1")]
    public void Test_rows_follow_the_networks_rule(string column, string rule, string yes, string no)
    {
        WriteLog("log.csv", $"user,item,{column}", (user, item) => $"u{user},i{item},{(item % 2 == 0 ? yes : no)}");
        string edges = $"user,item,{column}\nu0,i2,{yes}\nu1,i4,{yes}\n",
            line = $"evaluate ~log.csv --test ~test.csv {Quickest}{rule}";
        Scratch.Write("test.csv", edges);
        string right = Run(line);
        Scratch.Write("test.csv", edges + $"u0,i4,{no}\nu2,i6,{no}\n");
        Assert.Equal(right, Run(line));
    }

    [Theory]
    [InlineData("movie,user\n1,99\n3,99\n")]
    [InlineData("product,customer\n1,99\n3,99\n")]
    [InlineData("title,user\n1,99\n3,99\n")]
    [InlineData("note,film,uid\na,1,99\nb,3,99\n")]
    public void Added_ids_are_matched_by_name_and_then_by_role(string rows)
    {
        FitLog("userId,movieId", (user, item) => $"{user},{item}");
        Scratch.Write("more.csv", rows);
        Said(Add);
        Assert.Equal("99", Table("top ~more.zip --source 99")[1][0]);
    }

    [Theory]
    [InlineData("userId,movieId", "movieId,userId", "")]
    [InlineData("userId,movieId", "item,user", "")]
    [InlineData("a,b", "b,a", " --directed")]
    public void A_continued_fit_keeps_the_models_order_of_ids(string header, string reversed, string flags)
    {
        FitLog(header, (user, item) => $"{user},{item}", flags);
        WriteLog("more.csv", reversed, (user, item) => $"{item},{user}");
        string[] names = reversed.Split(',');
        Assert.Contains($"ids from '{names[1]}' and '{names[0]}'", Said(Continue + flags), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(
        "overall,verified,reviewerID,asin,unixReviewTime",
        "{2}.0,True,A{0},B{1},13{0:00}368{1:000}",
        "'reviewerID' and 'asin', weights from 'overall'"
    )]
    [InlineData("user,item,verified,rating", "A{0},B{1},true,{2}", "'user' and 'item', weights from 'rating'")]
    [InlineData(
        "Id,ProductId,UserId,ProfileName,HelpfulnessNumerator,Score,Time",
        "{0}0{1},B{1},A{0},n {0},{3},{2},13{0:00}368{1:000}",
        "'UserId' and 'ProductId', weights from 'Score'"
    )]
    [InlineData(
        "InvoiceNo,StockCode,Description,Quantity,InvoiceDate,UnitPrice,CustomerID,Country",
        "53{0},85{1}A,THING {1},{2},12/13/2010 8:26,2.55,17{0},UK",
        "'CustomerID' and 'StockCode', weights from 'Quantity'"
    )]
    public void An_export_of_reviews_or_sales_is_users_and_items(string header, string format, string reading)
    {
        WriteLog("log.csv", header, (user, item) =>
            string.Format(null, format, user, item, 1 + (item % 5), (user + item) % 3)
        );
        Assert.Matches($"(?s)ids from {reading}.*kind +bipartite", Run("inspect ~log.csv"));
    }

    [Theory]
    [InlineData("true", "false", "")]
    [InlineData("1", "0", "")]
    [InlineData("1", "0", "--kind bipartite")]
    public void A_flag_that_is_no_label_is_warned_of(string yes, string no, string flags) =>
        Assert.Contains(
            "--label 3",
            FitLog("user_id,item_id,is_click", (user, item) => $"u{user},i{item},{(item % 2 == 0 ? yes : no)}", flags),
            StringComparison.Ordinal
        );

    [Fact]
    public void More_rows_of_a_network_inherit_its_weight_column_and_threshold()
    {
        Scratch.Write("first.csv", "user,item,x\na,p,5\nb,q,1\n");
        Scratch.Write("more.csv", "user,item,x\na,q,2\nb,p,4\n");
        DataOperationsCatalog data = new MLContext().Data;
        NetworkFile first = data.LoadNetwork(Scratch["first.csv"], new() { WeightColumn = "x", Threshold = 4 }),
            more = data.LoadNetwork(Scratch["more.csv"], new NetworkFileOptions().For(first));
        Assert.Equal("b", Assert.Single(more.Edges).Source);
    }

    [Fact]
    public void Sizes_that_are_read_as_an_edge_are_warned_of()
    {
        Scratch.Write("short.mtx", "4 5 4\n1 2 1\n2 1 3\n3 4 1\n");
        string line = $"fit ~short.mtx {Quickest} --out ~model.zip";
        Assert.Contains("--format matrixmarket", Said(line), StringComparison.Ordinal);
        Assert.Contains(
            "announces 4 entries and has 3",
            Try($"{line} --format matrixmarket").Error,
            StringComparison.Ordinal
        );
    }

    private string Said(string line)
    {
        var (code, _, error) = Try(line);
        Assert.True(code == 0, error);
        return error;
    }

    private string FitLog(string header, Func<int, int, string> row, string flags = "")
    {
        WriteLog("log.csv", header, row);
        return Said($"fit ~log.csv {Quickest} --out ~model.zip {flags.Trim()}".Trim());
    }

    /// <summary>Twelve users, each with three of nine items.</summary>
    private void WriteLog(string name, string header, Func<int, int, string> row)
    {
        IEnumerable<string> rows =
            from user in Enumerable.Range(0, 12)
            from item in Enumerable.Range(0, 9)
            where (user + item) % 3 == 0
            select row(user, item);
        Scratch.Write(name, string.Join('\n', [header, .. rows, ""]));
    }
}
