namespace HlsmMlNet.Tool.Tests;

public class ValueTests : ToolTest
{
    [Theory]
    [InlineData("counts")]
    [InlineData("real")]
    public void Every_command_works_on_a_model_of_values(string values)
    {
        Fit($"{values} --nodes 20 --times 12 --groups 2", $"{Quick} --values {values}");
        string[][] scores = Table("score ~model.zip ~edges.csv"),
            surprises = Table("surprises ~model.zip --k 3");
        Assert.Equal(["source", "target", "time", "score"], scores[0]);
        Assert.Equal(scores[1..].Max(row => Number(row[3])), Number(Table("top ~model.zip --include-known")[1][3]));
        Assert.All(surprises[1..4], row => Assert.True(Number(row[3]) > Number(row[6])));
        Assert.All(surprises[4..], row => Assert.True(Number(row[3]) < Number(row[5])));
        Assert.Equal("6", Assert.Single(Table("changes ~model.zip")[1..])[0]);
        Assert.Equal(2, Table("cluster ~model.zip --of layers")[1..].DistinctBy(row => row[1]).Count());
        Assert.Equal(21, Table("positions ~model.zip").Length);

        double sum = Table($"explain ~model.zip --source {scores[1][0]} --target {scores[1][1]} --time {scores[1][2]}")[
            1..
        ]
            .Sum(part => Number(part[1]));
        Assert.Equal(Number(scores[1][3]), values == "real" ? sum : Math.Exp(sum), 1e-3);

        Run("export ~model.zip --out ~files");
        Assert.Contains(
            values == "real" ? "identity" : "log\"",
            File.ReadAllText(Scratch["files/model.json"]),
            StringComparison.Ordinal
        );
        Run("report ~model.zip --out ~report.html");
        Assert.All(["Surprises", "Observed against expected"], title =>
            Assert.Contains(title, File.ReadAllText(Scratch["report.html"]), StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("counts", "")]
    [InlineData("real", " --folds 3")]
    [InlineData("counts", " --by-time --test-fraction 0.3")]
    [InlineData("real", " --test ~test.csv")]
    public void Evaluate_beats_the_offsets_alone(string values, string protocol)
    {
        Run($"simulate {values} --nodes 24 --times 10 --out ~");
        File.WriteAllLines(Scratch["test.csv"], File.ReadLines(Scratch["edges.csv"]).Where((_, at) => at % 7 == 0));
        Dictionary<string, double> metrics = Table($"evaluate ~edges.csv --values {values} {Quick}{protocol}")[1..]
            .ToDictionary(row => row[0], row => Number(row[1]));
        Assert.All(["Rmse", "Mae", "Deviance"], name =>
            Assert.True(metrics[name.ToLowerInvariant()] < metrics[$"offsets{name}"])
        );
        Assert.InRange(metrics["intervalCoverage"], 0.8, 0.97);
    }

    [Fact]
    public void A_log_of_events_is_counted_by_day()
    {
        Scratch.Write(
            "log.csv",
            "from,to,time\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 90)
                        .Select(at => $"a{at % 3},b{at % 2},2020-01-0{1 + (at / 30)}T{at % 24:00}:00\n")
                )
        );
        Run("fit ~log.csv --values counts --bin day --directed --out ~model.zip");
        Assert.All(Table("score ~model.zip ~log.csv")[1..], row => Assert.Equal(5, Number(row[3]), 0.7));
    }

    [Theory]
    [InlineData(
        "weight",
        "-1",
        "--values counts",
        "line 3: the value is -1, but a count cannot be negative. For such numbers, use --values real"
    )]
    [InlineData("weight", "Infinity", "--values real", "line 3: the weight 'Infinity'")]
    [InlineData("weight", "many", "--values counts", "line 3: the weight 'many'")]
    [InlineData("trips", "4", "--values counts", "or count rows with --weight none")]
    [InlineData("weight", "4", "--values counts --threshold 2", "--threshold")]
    [InlineData("weight", "4", "--values counts --neighborhood", "--neighborhood")]
    public void Bad_or_ambiguous_values_are_refused(string column, string value, string flags, string cause)
    {
        Scratch.Write("edges.csv", $"source,target,layer,{column}\na,b,x,2\nb,c,y,{value}\n");
        var (code, _, error) = Try($"fit ~edges.csv --out ~model.zip {flags}");
        Assert.Equal(1, code);
        Assert.Contains(cause, error, StringComparison.Ordinal);
    }
}
