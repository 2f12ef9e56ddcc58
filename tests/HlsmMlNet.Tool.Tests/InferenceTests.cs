namespace HlsmMlNet.Tool.Tests;

public class InferenceTests : ToolTest
{
    [Fact]
    public void Covariates_are_fitted_printed_explained_and_exported()
    {
        var random = new Random(1);
        (int I, int J, double Distance)[] pairs =
        [
            .. from i in Enumerable.Range(0, 40)
            from j in Enumerable.Range(0, i)
            select (i, j, Math.Round(4 * random.NextDouble())),
        ];
        File.WriteAllLines(
            Scratch["pairs.csv"],
            ["from,to,distance", .. pairs.Select(pair => $"n{pair.I},n{pair.J},{pair.Distance}")]
        );
        File.WriteAllLines(
            Scratch["nodes.csv"],
            ["id,town", .. Enumerable.Range(0, 40).Select(node => $"n{node},t{node % 3}")]
        );
        File.WriteAllLines(
            Scratch["edges.csv"],
            [
                "source,target",
                .. pairs
                    .Where(pair => random.NextDouble() < 1 / (1 + Math.Exp(pair.Distance - 1)))
                    .Select(pair => $"n{pair.I},n{pair.J}"),
            ]
        );
        Run(
            $"fit ~edges.csv --covariates ~pairs.csv --node-covariates ~nodes.csv --terms same:town --out ~model.zip {Quick}"
        );

        string[][] effects = Table("effects ~model.zip");
        Assert.Equal(["covariate", "effect", "standardError", "lower", "upper"], effects[0]);
        Assert.Equal(["distance", "same:town"], effects[1..].Select(row => row[0]));
        Assert.InRange(-1, Number(effects[1][3]), Number(effects[1][4]));
        Run("export ~model.zip --out ~out");
        Assert.Equal(Number(effects[1][1]), Exported("effects.csv")["distance"][0]);
        Says("fit ~edges.csv --node-covariates ~nodes.csv --terms like:town --out ~other.zip", "KIND:COLUMN", 1);
    }

    [Fact]
    public void A_drawn_network_can_be_fitted_and_checked()
    {
        Fit();
        File.WriteAllText(Scratch["drawn.csv"], Run("sample ~model.zip --seed 2"));
        Run($"fit ~drawn.csv --out ~drawn.zip {Quick}");
        Assert.Equal(
            ["statistic", "degreeSpread", "triangles", "layerOverlap"],
            Table("check ~drawn.zip").Select(row => row[0])
        );
        Says("effects ~model.zip", "--covariates", 1);
    }

    [Fact]
    public void The_singular_values_are_those_of_the_unfolding_and_local_spaces_are_refitted()
    {
        Fit();
        string[][] spectra = Table("positions ~model.zip --singular-values");

        // The nine layers have nine singular values, whose squares add up to the number of edges.
        Assert.Equal(
            File.ReadLines(Scratch["edges.csv"]).Count() - 1,
            spectra[2][2..].Sum(value => Math.Pow(Number(value), 2)),
            0.1
        );
        Assert.InRange(Number(spectra[1][1]), 1, 3);
        Assert.Equal(25, Table("positions ~model.zip --cluster 1 --k 3 --refit").Length);
    }

    [Fact]
    public void What_changed_is_printed_for_a_time_two_spans_and_a_node()
    {
        Fit("dynamic --nodes 24 --times 10 --groups 2");
        string time = Table("changes ~model.zip")[1][0];
        Assert.Equal(25, Table($"changes ~model.zip --at {time}").Length);
        Assert.Equal("sources", Table("changes ~model.zip --before 0..3 --after 9 --groups")[0][0]);
        Assert.Equal(11, Table("changes ~model.zip --path n1").Length);
        Says("changes ~model.zip --before 0..3", "go together", 1);
        Says("changes ~model.zip --before 0..5 --after 3..9", "overlap", 1);
    }
}
