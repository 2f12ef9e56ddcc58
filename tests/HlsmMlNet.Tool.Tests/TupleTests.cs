using System.Numerics;
using System.Text.Json;

namespace HlsmMlNet.Tool.Tests;

/// <summary>The commands on rows of four or more ids. The nodes and the relation of a row all start with a, b or c.</summary>
public class TupleTests : ToolTest
{
    private const string Small = "--rank 8 --penalty 1 --iterations 30",
        Ordered = "--nodes x,y,z --layer relation --directed",
        Timed = "--source x --target y --layer relation --time date --bin month",
        General = "--ids x,y,z,relation,date";

    public TupleTests()
    {
        var random = new Random(1);
        string Row(int row)
        {
            char group = "abc"[row % 3];
            IEnumerable<string> nodes = Enumerable
                .Range(0, 12)
                .OrderBy(_ => random.Next())
                .Take(3)
                .Select(node => $"{group}{node}");
            return $"{group},{string.Join(',', nodes)},2020-0{random.Next(1, 7)}-15";
        }

        foreach (var (name, rows) in new[] { ("train.csv", 600), ("test.csv", 30) })
            File.WriteAllLines(Scratch[name], Enumerable.Range(0, rows).Select(Row).Prepend("relation,x,y,z,date"));
    }

    [Theory]
    [InlineData(Ordered)]
    [InlineData("--nodes x,y,z --directed")]
    [InlineData(Timed)]
    [InlineData(General)]
    public void Each_shape_is_ranked_split_reported_and_continued(string columns)
    {
        var ranks = MetricsOf($"evaluate ~train.csv {columns} {Small} --test ~test.csv");
        Assert.InRange(ranks["mrr"], 1.5 * ranks["degreesMrr"], 1);
        Assert.InRange(MetricsOf($"evaluate ~train.csv {columns} {Small} --non-edges 10")["auc"], 0.85, 1);

        FitRows(columns);
        Run("report ~model.zip --out ~page.html");
        Run("fit ~train.csv --continue ~model.zip --iterations 1 --out ~model.zip");
        Assert.Equal(3, Table("cluster ~model.zip --of y --k 3")[1..].DistinctBy(row => (row[0][0], row[1])).Count());
    }

    [Fact]
    public void Any_one_column_is_ranked_given_the_others()
    {
        FitRows(Ordered);
        Assert.All(Table("top ~model.zip --given x=b1,z=b2 --layer b --k 3")[1..], row => Assert.Equal('b', row[1][0]));
        Assert.Equal(
            ["c1", "c2", "c3", "c"],
            Table("top ~model.zip --given x=c1 --given 2=c2 --given Z=c3 --include-known")[1][..4]
        );
        Says("top ~model.zip --given x=a1", "left: 'y', 'z', 'relation'", code: 1);
        Says("explain ~model.zip --given w=a1", "the id columns are 'x', 'y', 'z', 'relation'", code: 1);
    }

    [Fact]
    public void A_score_is_the_sum_of_its_parts_and_of_the_exported_terms()
    {
        FitRows(Ordered);
        Scratch.Write("rows.csv", "z,y,x,relation\na1,a2,a1,a\n");
        double score = Number(Table("score ~model.zip ~rows.csv")[1][4]);
        Assert.Equal(
            score,
            Table("explain ~model.zip --given x=a1,y=a2,z=a1,relation=a")[1..].Sum(row => Number(row[1])),
            1e-4
        );

        Run("export ~model.zip --out ~out");
        double[][] rows = [.. "a1 a2 a1 a".Split(' ').Select((id, place) => Exported($"column{place + 1}.csv")[id])];
        int rank = rows[0].Length / 2;
        double product = Enumerable
                .Range(1, rank)
                .Sum(r => rows.Aggregate(Complex.One, (soFar, row) => soFar * new Complex(row[r], row[rank + r])).Real),
            repeat = Number(
                File.ReadLines(Scratch["out/repeats.csv"])
                    .Single(line => line.StartsWith("1,3,", StringComparison.Ordinal))[4..]
            ),
            bias = JsonDocument
                .Parse(File.ReadAllText(Scratch["out/model.json"]))
                .RootElement.GetProperty("bias")
                .GetDouble();
        Assert.Equal(score, bias + rows.Sum(row => row[0]) + product + repeat, 1e-3);
    }

    [Fact]
    public void Times_are_binned_and_forecast_and_what_needs_three_ids_is_refused()
    {
        FitRows($"{Timed} --values counts");
        Assert.Equal(
            Enumerable.Range(1, 6).Select(month => $"2020-0{month}"),
            Table("positions ~model.zip --of times")[1..].Select(row => row[0])
        );
        Assert.Equal('a', Table("top ~model.zip --source a1 --layer a --time 2020-08-01")[1][1][0]);
        Says("changes ~model.zip", "No change point");
        Assert.Equal(10, Table("surprises ~model.zip --k 1")[1].Length);
        Assert.Equal(4, Table("surprises ~model.zip --of times --k 3").Length);
        Says("positions --of core ~model.zip", "does not apply to tuples", code: 1);
    }

    [Fact]
    public void Any_column_takes_attributes_and_new_ids_by_them()
    {
        File.WriteAllLines(
            Scratch["z.csv"],
            ["id,group", .. Enumerable.Range(0, 36).Select(id => $"{"abc"[id % 3]}{id / 3},{"abc"[id % 3]}")]
        );
        Scratch.Write("new.csv", "id,group\nnew,b\n");
        FitRows($"{General} --column-attributes z={Scratch["z.csv"]}");
        Run($"add ~model.zip --column-attributes z={Scratch["new.csv"]} --out ~next.zip");
        Assert.Equal('b', Table("top ~next.zip --like new --of z")[1][0][0]);
    }

    [Fact]
    public void Tuples_of_nodes_alone_do_not_pass_a_node_off_as_a_layer()
    {
        const string Nodes = "--nodes x,y,z --directed";
        Says($"fit ~train.csv {Nodes} --layer-attributes ~test.csv --out ~model.zip", "only nodes", code: 1);
        Says(
            $"fit ~train.csv {Nodes} {Small} --largest-hyperedge 3 --out ~model.zip",
            "--largest-hyperedge is not used"
        );
        Says("positions ~model.zip --of layers", "only nodes", code: 1);
    }

    [Theory]
    [InlineData(Ordered)]
    [InlineData(Timed)]
    [InlineData(General)]
    public void The_command_that_inspect_spells_has_the_same_columns(string columns) =>
        Assert.Contains(columns, Run($"inspect ~train.csv {columns}"), StringComparison.Ordinal);

    private void FitRows(string columns) => Run($"fit ~train.csv {columns} {Small} --out ~model.zip");
}
