namespace HlsmMlNet.Tool.Tests;

public class DatasetTests : ToolTest
{
    [Fact]
    public void A_cached_set_is_copied_out_and_never_over_a_changed_file()
    {
        const string Get = "datasets get aucs --cache ~cache --mirror http://127.0.0.1:1 --out ~here";
        Assert.Equal(Dataset.All.Count + 1, Table("datasets").Length);
        Says(Get, "Could not download http://127.0.0.1:1/cran/multinet/", code: 1);

        Directory.CreateDirectory(Scratch["cache/aucs"]);
        Scratch.Write("cache/aucs/edges.csv", "a,b\n");
        Says(Get, "Credit: Magnani");
        Assert.Equal("a,b\n", File.ReadAllText(Scratch["here/edges.csv"]));

        Scratch.Write("here/edges.csv", "mine");
        Says(Get, "has other contents", code: 1);
        Assert.Equal("mine", File.ReadAllText(Scratch["here/edges.csv"]));
    }
}
