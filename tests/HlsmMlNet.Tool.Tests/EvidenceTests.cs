namespace HlsmMlNet.Tool.Tests;

public class EvidenceTests : ToolTest
{
    private const string People = "id,age,team,notes,postcode\n";

    [Fact]
    public void Explain_prints_parts_that_add_up_to_the_score()
    {
        Fit(options: $"{Quick} --neighborhood");
        Scratch.Write("row.csv", "source,target,layer\nn1,n2,l0\n");
        string[][] parts = Table("explain ~model.zip --source n1 --target n2 --layer l0")[1..];
        Assert.Equal(Number(Table("score ~model.zip ~row.csv")[1][3]), parts.Sum(part => Number(part[1])), 1e-3);
        Assert.Contains(parts, part => part is ["Source", _, "how busy 'n1' is"]);
        Assert.Contains(parts, part => part[2].EndsWith(" shared neighbours", StringComparison.Ordinal));
        Assert.Contains("--neighborhood", Try("export ~model.zip --out ~files").Error, StringComparison.Ordinal);
        Assert.Contains(
            "--forget-edges",
            Try("fit ~edges.csv --out ~other.zip --neighborhood --forget-edges").Error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_rolling_forecast_reports_new_and_repeated_pairs_beside_the_last_time()
    {
        // Every pair stays for three times, so two thirds of a time's edges are the last one's, and one third are new.
        string[] pairs = [.. Enumerable.Range(0, 31 * 29).Select(pair => $"a{pair % 31},b{pair % 29}")];
        new Random(1).Shuffle(pairs);
        IEnumerable<string> rows =
            from time in Enumerable.Range(0, 12)
            from pair in Enumerable.Range(20 * time, 60)
            select $"{pairs[pair]},2020-{time + 1:00}-0{1 + (pair % 9)}\n";
        Scratch.Write("edges.csv", "source,target,time\n" + string.Concat(rows));
        const string Evaluate =
            $"evaluate ~edges.csv --kind dynamic --bin month --by-time --test-fraction 0.25 {Quick}";
        Dictionary<string, double> metrics = Table($"{Evaluate} --neighborhood")[1..]
            .ToDictionary(row => row[0], row => Number(row[1]));

        Assert.Equal((1 + (2.0 / 3) - (20.0 / 1710)) / 2, metrics["sameAsLastTimeAuc"], 1e-3);
        Assert.InRange(metrics["repeatedPairsAuc"], 0.85, 1);
        Assert.True(
            metrics["averagePrecision"] > metrics["sameAsLastTimeAveragePrecision"]
                && metrics.ContainsKey("newPairsAuc")
        );
        Assert.Contains("--neighborhood would probably help", Try(Evaluate).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Add_gives_a_model_later_times()
    {
        Fit("dynamic --nodes 16 --times 8 --groups 2");
        Scratch.Write("later.csv", "source,target,time,weight\nn1,n2,20,1\nn1,n3,20,0\nn1,late,21,2\n");
        Assert.Contains(
            "17 nodes, 10 times",
            Try("add ~model.zip --edges ~later.csv --out ~later.zip").Error,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "Of those edges, 0 are new",
            Try("add ~later.zip --edges ~later.csv --out ~again.zip").Error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_model_keeps_how_its_attributes_were_read_and_reads_new_ids_alike()
    {
        static string Person(int id) =>
            $"p{id},{(id % 7 == 0 ? "NA" : $"{20 + id}")},{(id % 2 == 0 ? "red" : "blue")},\"likes w{id % 5}, and w{id % 11}\",0{id % 3}1\n";
        Scratch.Write("people.csv", People + string.Concat(Enumerable.Range(0, 41).Select(Person)));
        var random = new Random(1);
        Scratch.Write(
            "edges.csv",
            "source,target\n"
                + string.Concat(
                    from id in Enumerable.Range(0, 40)
                    from other in Enumerable.Range(0, id)
                    where (id - other) % 2 == 0 && random.Next(2) == 0
                    select $"p{id},p{other}\n"
                )
        );
        string said = Try($"fit ~edges.csv --attributes ~people.csv --out ~model.zip").Error;
        Assert.Contains(
            "'age' as numbers, 'team' as categories (2 that recur), 'notes' as words (13 that recur), 'postcode' as categories",
            said,
            StringComparison.Ordinal
        );
        Assert.Contains("1 of the ids have no edge", said, StringComparison.Ordinal);

        // The columns come in another order, with an unseen category and a missing value.
        Scratch.Write("new.csv", "id,team,postcode,notes,age\nann,Blue,099,something else,\nbob,green,,,30\n");
        Run("add ~model.zip --attributes ~new.csv --out ~grown.zip");
        Assert.InRange(
            Table("top ~grown.zip --source ann --k 20")[1..]
                .Count(row => "13579".Contains(row[1][^1], StringComparison.Ordinal)),
            15,
            20
        );
    }

    [Theory]
    [InlineData("id,age\nn1,3\nn2,4\nn1,5\n", "line 4: the id 'n1' is also on line 2")]
    [InlineData("n1,3,4.5\nn2,4,5\n", "line 1: the first line must name the columns")]
    [InlineData("id,notes\nn1,one, two\n", "line 2: there are 3 fields")]
    [InlineData(
        "id,age\nn0,1\nn1,1\nn2,2\nn3,3\nn4,4\nn5,5\nn6,6\nn7,7\nn8,8\nn9,old\n",
        "line 11: 'old' is not a number"
    )]
    [InlineData("id,age\n", "no rows of attributes")]
    public void A_bad_file_of_attributes_is_refused_by_its_line(string text, string cause)
    {
        Run("simulate multilayer --nodes 12 --layers 3 --out ~");
        Scratch.Write("people.csv", text);
        var (code, _, error) = Try("fit ~edges.csv --attributes ~people.csv --out ~model.zip");
        Assert.Equal(1, code);
        Assert.Contains(cause, error, StringComparison.Ordinal);
    }
}
