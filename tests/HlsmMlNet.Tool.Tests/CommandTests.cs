using System.Text.Json;

namespace HlsmMlNet.Tool.Tests;

public class CommandTests : ToolTest
{
    [Fact]
    public void A_sparse_fit_names_the_flag_for_more_epochs_and_every_command_takes_its_model()
    {
        Run("simulate communities --nodes 700 --layers 4 --edges 1500 --out ~");
        var (code, _, said) = Try(
            "fit ~edges.csv --out ~model.zip --likelihood sampled --rank 6 --penalty 2 --core paired --iterations 1"
        );
        Assert.Equal(0, code);
        Assert.Contains(
            "paired core. Stopped after 1 epochs while still improving. Raise --iterations",
            said,
            StringComparison.Ordinal
        );
        Assert.Equal(11, Table("top ~model.zip").Length);
        Assert.Equal(5, Table("cluster ~model.zip --of layers").Length);
        Run("export ~model.zip --out ~export");
        Run("report ~model.zip --out ~report.html");
        Assert.Contains("paired core", File.ReadAllText(Scratch["report.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void Progress_shows_the_epoch_the_quality_and_the_time_left() =>
        Assert.Equal(
            "Fitting: epoch 7, held-out MRR 0.412, about 3 min left",
            Terminal.Describe(new("Fitting", 7, 1, 0.5) { HeldOutMrr = 0.4123, TimeLeft = TimeSpan.FromSeconds(170) })
        );

    [Fact]
    public void Fit_prints_a_summary_and_score_keeps_the_rows_in_order()
    {
        Run("simulate multilayer --nodes 24 --layers 9 --out ~");
        Scratch.Write("hidden.tsv", "n0\tn1\tl0\nn0\tn2\tl0\n");
        JsonElement summary = JsonDocument
            .Parse(
                Run(
                    "fit ~edges.csv --out ~model.zip --unobserved ~hidden.tsv --plain --rank 3,3,2 --penalty 0 --link probit --json"
                )
            )
            .RootElement;
        Assert.Equal("converged", summary.GetProperty("stopReason").GetString());
        Assert.Equal((276 * 9) - 2, summary.GetProperty("network").GetProperty("observedCells").GetDouble());
        Assert.InRange(summary.GetProperty("objective").GetDouble(), 1, 276 * 9 * Math.Log(2));

        Scratch.Write("rows.csv", "layer,note,target,source\nl1,x,n5,n2\nl1,y,n2,n5\nl0,z,nobody,n1\n");
        string[][] scores = Table("score ~model.zip ~rows.csv");
        Assert.Equal(
            ["source target layer", "n2 n5 l1", "n5 n2 l1", "n1 nobody l0"],
            scores.Select(row => string.Join(' ', row[..3]))
        );
        Assert.Equal(["score", "probability"], scores[0][3..]);
        Assert.Equal(scores[1][3..], scores[2][3..]);
    }

    [Theory]
    [InlineData("multilayer --nodes 30 --layers 9", "")]
    [InlineData("multilayer --nodes 30 --layers 9", " --folds 2")]
    [InlineData("multilayer --nodes 30 --layers 9", " --repeats 2")]
    [InlineData("dynamic --nodes 30 --times 10 --groups 1 --seed 3", " --by-time")]
    [InlineData("hypergraph --nodes 24", "")]
    [InlineData("general --nodes 16 --link-scale 0.3", " --kind general")]
    public void Evaluate_beats_chance(string simulation, string flags)
    {
        Run($"simulate {simulation} --out ~");
        Assert.InRange(
            JsonDocument
                .Parse(Run($"evaluate ~edges.csv {Quick} --json{flags}"))
                .RootElement.GetProperty("auc")
                .GetDouble(),
            0.6,
            1
        );
    }

    [Fact]
    public void Analyses_print_their_tables()
    {
        Fit("dynamic --nodes 40 --times 24 --groups 3 --seed 3", "--rank 6,6,3 --solver pgd --iterations 20");
        Assert.Equal(File.ReadLines(Scratch["true-changes.csv"]), Table("changes ~model.zip").Select(row => row[0]));
        Assert.Equal(["id", "x1", "x2", "x3"], Table("positions ~model.zip --of layers")[0]);
        Assert.Equal(
            Enumerable.Range(0, 24).Select(time => $"{time}"),
            Table("positions ~model.zip --of layers --mds")[1..].Select(row => row[0])
        );
        Assert.Equal(1 + (6 * 6 * 3), Table("positions ~model.zip --of core").Length);
        Assert.Equal(["id", "x1", "x2"], Table("positions ~model.zip --cluster 0 --k 3 --local-rank 2")[0]);
        Assert.Equal(
            ["0", "1", "2"],
            Table("cluster ~model.zip --of layers --k 3")[1..].Select(row => row[1]).Distinct().Order()
        );
        Assert.Equal(5, Table("top ~model.zip --like n3 -k 4").Length);
        Assert.All(Table("top ~model.zip --source n3 --time 99")[1..], row =>
            Assert.Equal(("n3", "99"), (row[0], row[2]))
        );
        Assert.Empty(
            Table("top ~model.zip")[1..]
                .Select(row => string.Join(',', row[..3]))
                .Intersect(File.ReadLines(Scratch["edges.csv"]))
        );
    }

    [Fact]
    public void Exported_files_rebuild_a_score_by_the_documented_formula()
    {
        Fit(options: "--rank 4");
        Run("export ~model.zip --out ~plain");
        string[][] Lines(string name) =>
            [.. File.ReadLines(Scratch[$"plain/{name}.csv"]).Select(line => line.Split(','))];
        Dictionary<string, double> Row(string name, string id) =>
            Lines(name)[0]
                .Zip(Lines(name).Single(line => line[0] == id))
                .Skip(1)
                .ToDictionary(cell => cell.First, cell => Number(cell.Second));
        static double Pair(
            Dictionary<string, double> left,
            string with,
            Dictionary<string, double> right,
            string back
        ) =>
            left.Where(cell => cell.Key.StartsWith(with, StringComparison.Ordinal))
                .Sum(cell => cell.Value * right[back + cell.Key[with.Length..]]);

        var (x, y, z) = (Row("nodes", "n1"), Row("targets", "n2"), Row("layers", "l3"));
        double score =
            JsonDocument
                .Parse(File.ReadAllText(Scratch["plain/model.json"]))
                .RootElement.GetProperty("bias")
                .GetDouble()
            + x["offset"]
            + y["offset"]
            + z["offset"]
            + Lines("core")[1..]
                .Sum(entry => Number(entry[3]) * x["x" + entry[0]] * y["x" + entry[1]] * z["x" + entry[2]])
            + Pair(x, "targets", y, "nodes")
            + Pair(x, "layers", z, "nodes")
            + Pair(y, "layers", z, "targets");
        Scratch.Write("row.csv", "n1,n2,l3\n");
        Assert.Equal(Number(Table("score ~model.zip ~row.csv")[1][3]), score, 1e-4);
    }

    [Theory]
    [InlineData("fit ~edges.csv --out ~m.zip --rank 3,3,50", "--rank is 3,3,50", "limit of 9")]
    [InlineData("fit ~edges.csv --out ~m.zip --rank three", "--rank is 'three'", "5,5,2")]
    [InlineData("fit ~edges.csv --out ~m.zip --penalty -1", "--penalty is -1", "from 0")]
    [InlineData("fit ~edges.csv --out ~m.zip --kind cube", "--kind is 'cube'", "multilayer")]
    [InlineData("fit ~edges.csv --out ~m.zip --layer week", "no column 'week'", "source, target, layer")]
    [InlineData("fit ~edges.csv --out ~m.zip --colour", "'--colour'", "hlsm fit --help")]
    [InlineData("fit ~edges.csv --out ~none/m.zip", "Cannot write", "folder does not exist")]
    [InlineData("fit ~edges.csv --out ~edges.csv", "is an input", "overwritten")]
    [InlineData("fit ~none.csv --out ~m.zip", "no file", "none.csv")]
    [InlineData("score ~edges.csv ~edges.csv", "Cannot open", "no model file")]
    [InlineData("changes ~model.zip", "change points", "column of times")]
    [InlineData("cluster ~model.zip --k 99", "is 99", "to 24")]
    [InlineData("top ~model.zip --like nobody", "no node", "'nobody'")]
    public void Bad_input_gets_one_plain_message(string line, string cause, string detail)
    {
        Fit();
        var (code, output, error) = Try(line);
        string message = Assert.Single(error.Split('\n'), text => text.StartsWith("hlsm: ", StringComparison.Ordinal));
        Assert.True(code != 0 && output == "" && !File.Exists(Scratch["m.zip"]));
        Assert.All([cause, detail], phrase => Assert.Contains(phrase, message, StringComparison.Ordinal));
    }

    [Fact]
    public void One_seed_gives_one_model_in_any_process_culture_and_time_zone()
    {
        Run("simulate dynamic --nodes 16 --times 8 --out ~");
        string edges = string.Concat(
            File.ReadLines(Scratch["edges.csv"])
                .Select((line, at) => at == 0 ? line + "\n" : $"{line[..^1]}2020-03-2{line[^1]}T23:30:00Z\n")
        );
        Run($"fit {Scratch.Write("dated.csv", edges)} --out ~here.zip --bin day {Quick} --threads 1");
        Repository
            .Start(
                "hlsm",
                Arguments($"fit - --out ~there.zip --bin day {Quick} --threads 3"),
                ("TZ", "Pacific/Auckland"),
                ("LC_ALL", "de_DE.UTF-8")
            )
            .Output(edges);
        Assert.Equal(Run("score ~here.zip ~dated.csv"), Run("score ~there.zip ~dated.csv"));
    }

    [Fact]
    public void The_papers_trade_network_is_predicted_as_well_as_promised()
    {
        string json = Run(
            $"evaluate {Repository.Data("comtrade/edges.csv")} --directed --plain --rank 5,5,2 --penalty 0 --iterations 150 --json"
        );
        Assert.InRange(JsonDocument.Parse(json).RootElement.GetProperty("auc").GetDouble(), 0.935, 1);
    }
}
