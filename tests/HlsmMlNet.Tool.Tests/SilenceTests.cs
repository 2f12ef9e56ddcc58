using System.Text.Json;

namespace HlsmMlNet.Tool.Tests;

/// <summary>What the commands must not get wrong, or pass over, without a word.</summary>
public class SilenceTests : ToolTest
{
    [Fact]
    public void Ranks_after_the_last_time_are_filtered_and_a_repeated_row_counts_once()
    {
        string test = Case("future-test.csv");
        File.AppendAllText(Scratch["future-test.csv"], "a,b,4\n");
        var (_, output, error) = Try($"evaluate {Case("future-train.csv")} --directed --test {test} --json");
        JsonElement metrics = JsonDocument.Parse(output).RootElement;
        Assert.Equal((1, 3), (metrics.GetProperty("mrr").GetDouble(), metrics.GetProperty("testEdges").GetDouble()));
        Assert.Contains("1 test rows repeat", error, StringComparison.Ordinal);
    }

    [Fact]
    public void The_padding_of_short_hyperedges_is_pointed_out_and_a_country_is_not()
    {
        string Sets(string first) =>
            Scratch.Write("sets.csv", $"a,b,c,d\n{first},y,z,w\nx,y,NA,NA\nz,w,x,NA\ny,w,NA,NA\n");
        string Said(string first)
        {
            var (_, output, error) = Try($"inspect {Sets(first)} --nodes a,b,c,d");
            return output + error;
        }

        Assert.Contains("pads the shorter rows", Said("x"), StringComparison.Ordinal);
        Assert.DoesNotContain("pads", Said("NA"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_model_without_edges_is_continued_without_them()
    {
        Fit(options: $"{Quick} --forget-edges");
        Run("fit ~edges.csv --continue ~model.zip --out ~next.zip");
        Assert.Contains("without keeping its edges", Try("top ~next.zip").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_test_file_of_all_edges_is_named_as_the_cause()
    {
        Run("simulate multilayer --nodes 12 --layers 3 --out ~");
        Assert.Contains(
            "holds every edge",
            Try("evaluate ~edges.csv --test ~edges.csv").Error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_small_dense_network_is_not_called_sparse_and_unused_flags_are_named()
    {
        Run("simulate multilayer --nodes 10 --layers 3 --out ~");
        string error = Try($"evaluate ~edges.csv {Quick} --known ~edges.csv").Error;
        Assert.DoesNotContain("sparse", error, StringComparison.Ordinal);
        Assert.Contains("--known is not used", error, StringComparison.Ordinal);
    }

    [Fact]
    public void Edges_of_two_ids_fold_their_new_ids_in()
    {
        File.WriteAllLines(
            Scratch["shop.csv"],
            [
                "user,item",
                .. Enumerable.Range(0, 400).Where(n => (n / 10 + n) % 2 == 0).Select(n => $"u{n / 10},i{n % 10}"),
            ]
        );
        File.WriteAllLines(
            Scratch["new.csv"],
            ["user,item", "ann,i0", "ann,i2", "ann,i4", "ann,i6", "u1,tea", "u0,i1"]
        );
        File.WriteAllLines(Scratch["swapped.csv"], ["user,item", "i0,ann"]);
        Run($"fit ~shop.csv --kind bipartite --out ~model.zip {Quick}");

        Assert.Contains(
            "Of those edges, 6 are new",
            Try("add ~model.zip --edges ~new.csv --out ~more.zip").Error,
            StringComparison.Ordinal
        );
        Assert.Equal("i8", Table("top ~more.zip --source ann --k 1")[1][1]);
        Assert.Contains(
            "order of the columns",
            Try("add ~model.zip --edges ~swapped.csv --out ~more.zip").Error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void New_rows_without_the_models_labels_or_counts_get_a_warning()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 90).Select(row => $"u{row % 9},i{row / 9}");
        File.WriteAllLines(
            Scratch["labels.csv"],
            ["user,item,label", .. rows.Select((row, at) => $"{row},{at % 4 / 3}")]
        );
        File.WriteAllLines(
            Scratch["counts.csv"],
            ["user,item,plays", .. rows.Select((row, at) => $"{row},{1 + (at % 4)}")]
        );
        File.WriteAllLines(Scratch["new.csv"], ["user,item", "u1,i11"]);
        Run($"fit ~labels.csv --kind bipartite {Quick} --out ~labels.zip");
        Run($"fit ~counts.csv --kind bipartite --weight plays --values counts {Quick} --out ~counts.zip");

        Says("add ~labels.zip --edges ~new.csv --out ~next.zip", "had labels in the column 'label'");
        Says("add ~counts.zip --edges ~new.csv --out ~next.zip", "had counts in the column 'plays'");
    }

    [Fact]
    public void Lists_in_a_named_column_do_not_pass_for_the_delimiter()
    {
        File.WriteAllLines(
            Scratch["baskets.csv"],
            ["items,count", .. Enumerable.Range(0, 60).Select(row => $"p{row % 4}|p{4 + (row % 5)}|p{9 + (row % 3)},2")]
        );

        Run($"fit ~baskets.csv --nodes items --weight count --values counts {Quick} --out ~model.zip");

        Assert.Equal(13, Table("positions ~model.zip").Length);
    }
}
