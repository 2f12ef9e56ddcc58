namespace HlsmMlNet.Tool.Tests;

public class ShopTests : ToolTest
{
    [Fact]
    public void Types_come_from_columns_or_from_several_files()
    {
        string[] buys = [.. Enumerable.Range(0, 300).Select(at => $"{at % 40},{at * 7 % 23}")],
            follows = [.. Enumerable.Range(0, 80).Select(at => $"{at % 40},{((at * 3) + 1) % 37}")];
        File.WriteAllLines(Scratch["buys.csv"], ["user,item", .. buys]);
        File.WriteAllLines(Scratch["follows.csv"], ["follower,followed", .. follows]);
        File.WriteAllLines(
            Scratch["all.csv"],
            [
                "a,b,relation,ta,tb",
                .. buys.Select(row => $"{row},buys,user,item"),
                .. follows.Select(row => $"{row},follows,user,user"),
            ]
        );
        Run($"fit ~buys.csv --with ~follows.csv=user,user --out ~files.zip {Quick}");
        Run($"fit ~all.csv --source-type ta --target-type tb --out ~columns.zip {Quick}");

        string[][] lists = Table("recommend ~columns.zip --context buys --k 2");
        Assert.Equal(lists, Table("recommend ~files.zip --context buys --k 2"));
        Assert.All(lists[1..], row => Assert.Equal(("user", "item"), (row[0].Split(':')[0], row[1].Split(':')[0])));
        Assert.Equal(24, Table("features ~columns.zip --of item").Length);

        File.WriteAllLines(Scratch["new.csv"], ["a,b,relation,ta,tb", "99,1,buys,user,item"]);
        Says("add ~columns.zip --edges ~new.csv --out ~later.zip", "1 are new");
        File.WriteAllLines(Scratch["spelled.csv"], ["a,b,relation", "user:99,item:1,buys"]);
        Assert.Equal(Table("score ~later.zip ~new.csv"), Table("score ~later.zip ~spelled.csv"));
        Says("fit ~all.csv --source-type ta --out ~other.zip", "--target-type", 1);

        File.WriteAllLines(Scratch["bare.csv"], ["a,b,relation", "7,5,buys"]);
        Says("score ~later.zip ~bare.csv", "TYPE:KEY", 1);
        Says("features ~later.zip --of itme", "'item'", 1);
        Says("report ~later.zip --out ~page.html --source a", "--test", 1);
        Says($"fit ~buys.csv --with ~follows.csv=User,User --out ~other.zip {Quick}", "differ only in case");
    }

    [Fact]
    public void A_sequence_is_read_evaluated_and_moved_on()
    {
        var random = new Random(1);
        File.WriteAllLines(
            Scratch["log.csv"],
            [
                "user,item,day",
                .. from user in Enumerable.Range(0, 300)
                let first = random.Next(60)
                from step in Enumerable.Range(0, 6)
                select $"u{user},{(first + step) % 60},2024-01-0{step + 1}",
            ]
        );
        Says($"fit ~log.csv --sequence day --neighborhood --out ~model.zip {Quick}", "order counts");
        Assert.InRange(
            MetricsOf($"evaluate ~log.csv --sequence day --last 1 --k 1 --neighborhood {Quick}")["hitRateAt1"],
            0.9,
            1
        );

        File.WriteAllLines(Scratch["new.csv"], ["user,item,day", "new,40,2024-02-02", "new,10,2024-02-01"]);
        File.WriteAllLines(Scratch["users.txt"], ["new"]);
        Run("add ~model.zip --edges ~new.csv --out ~later.zip");
        Assert.Equal("41", Table("recommend ~later.zip --users ~users.txt --k 1")[1][1]);
        Says("evaluate ~log.csv --sequence day", "--last", 1);

        File.WriteAllLines(Scratch["misspelt.csv"], ["user,item,dya", "new,40,2024-02-02", "new,10,2024-02-01"]);
        Says("add ~model.zip --edges ~misspelt.csv --out ~later.zip", "in the order given");
    }
}
