namespace HlsmMlNet.Tool.Tests;

public class WarningTests : ToolTest
{
    [Fact]
    public void A_label_about_something_else_is_warned_of_and_can_be_left_out()
    {
        Scratch.Write("edges.csv", "source,target,layer,label\n" + Rows((i, j) => (i + j) % 20 == 1 ? ",1" : ",0"));
        Assert.Matches("Warning: Only .* use --label none", Try($"fit ~edges.csv --out ~model.zip {Quick}").Error);
        string messages = Try($"fit ~edges.csv --label none --out ~model.zip {Quick}").Error;
        Assert.Contains("435 edges", messages, StringComparison.Ordinal);
        Assert.DoesNotContain("Warning", messages, StringComparison.Ordinal);
    }

    [Fact]
    public void One_false_row_is_warned_of_on_the_terminal_in_the_summary_and_in_the_report()
    {
        Scratch.Write("edges.csv", "source,target,layer,label\n" + Rows((i, j) => i + j == 1 ? ",0" : ",1"));
        var (_, summary, messages) = Try($"fit ~edges.csv --out ~model.zip --json {Quick}");
        Run("report ~model.zip --out ~page.html");
        Assert.All(
            [summary, messages, File.ReadAllText(Scratch["page.html"])],
            text => Assert.Contains("--unlisted non-edges", text, StringComparison.Ordinal)
        );
        Assert.Single(messages.Split('\n'), line => line.Contains("--unlisted", StringComparison.Ordinal));
    }

    [Fact]
    public void The_tool_and_the_report_say_where_there_are_no_communities()
    {
        Scratch.Write(
            "edges.csv",
            "source,target,layer\n"
                + string.Concat(
                    from leaf in Enumerable.Range(0, 20)
                    from layer in "wxyz"
                    select $"hub,n{leaf},{layer}\n"
                )
        );
        Run($"fit ~edges.csv --out ~model.zip {Quick}");
        Assert.Contains("no group stands apart", Try("cluster ~model.zip").Error, StringComparison.Ordinal);
        Run("report ~model.zip --out ~page.html");
        Assert.Matches("(?s)No communities were found.*No clusters were found", File.ReadAllText(Scratch["page.html"]));
    }

    [Theory]
    [InlineData("from,to,date\na,b,03/04/2020\n", "", "--date-order dmy or --date-order mdy.")]
    [InlineData("from;to;layer;weight\na;b;x;1,234\n", "", "--decimal comma or --decimal point.")]
    [InlineData("source,target,layer,label\na,b,x,maybe\n", "", "--label none")]
    [InlineData("source,target,layer\na,b,x\n", " --surplus", "--weight")]
    public void Errors_name_flags_and_no_option(string file, string flags, string remedy)
    {
        Scratch.Write("edges.csv", file);
        string message = Try($"fit ~edges.csv --out ~model.zip{flags}").Error;
        Assert.Contains(remedy, message, StringComparison.Ordinal);
        Assert.DoesNotContain("Options.", message, StringComparison.Ordinal);
    }

    private static string Rows(Func<int, int, string> label) =>
        string.Concat(
            from i in Enumerable.Range(0, 30)
            from j in Enumerable.Range(0, i)
            select $"n{i},n{j},l{(i + j) % 4}{label(i, j)}\n"
        );
}
