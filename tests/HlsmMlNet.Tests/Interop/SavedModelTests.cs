using System.Globalization;
using System.IO.Compression;
using Microsoft.ML;

namespace HlsmMlNet.Tests.Interop;

public sealed class SavedModelTests : IDisposable
{
    private readonly MLContext ml = new(seed: 1);
    private readonly Scratch scratch = new();

    public static TheoryData<string> Fixtures { get; } =
    [
        .. Directory
            .GetFiles(FixtureFolder, "*.zip", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(FixtureFolder, path)),
    ];

    private static string FixtureFolder => Path.Combine(Repository.Root, "tests", "Fixtures");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_scorer_loads_in_a_fresh_process_with_no_registration() =>
        AssertLoadsElsewhere(ml.Scorer(), nameof(LatentSpaceTransformer));

    [Fact]
    public void A_model_of_counts_loads_in_a_fresh_process() =>
        AssertLoadsElsewhere(
            ml.Regression.Trainers.LatentSpace(Sample.Undirected, null, EdgeValues.Counts, Sample.Quick)
                .Fit(ml.View(Sample.Edges)),
            nameof(LatentSpaceTransformer)
        );

    [Fact]
    public void A_featurizer_before_sdca_loads_in_a_fresh_process() =>
        AssertLoadsElsewhere(
            ml.Transforms.LatentPositions("Features", Sample.Undirected, Sample.Quick)
                .AppendOnHeldOutCells(
                    ml.BinaryClassification.Trainers.SdcaLogisticRegression(maximumNumberOfIterations: 5)
                )
                .Fit(ml.View(Sample.Edges)),
            nameof(LatentPositionsTransformer)
        );

    // Beside each saved model is what it gave when it was saved: its summary, then ids and a score on each line.
    [Theory]
    [MemberData(nameof(Fixtures))]
    public void A_model_of_every_released_format_opens_whole(string fixture)
    {
        ITransformer loaded = ml.Model.Load(Path.Combine(FixtureFolder, fixture), out _);
        LatentSpaceModel model = loaded is IEnumerable<ITransformer> chain
            ? ((LatentPositionsTransformer)chain.First()).Model
            : ((LatentSpaceTransformer)loaded).Model;
        string[][] lines =
        [
            .. File.ReadLines(Path.Combine(FixtureFolder, Path.ChangeExtension(fixture, ".tsv")))
                .Select(line => line.Split('\t')),
        ];
        FitSummary summary = model.Summary;
        string changes =
            summary.Network.Kind == NetworkKind.Dynamic
                ? string.Join(' ', model.ChangePoints().Select(change => change.Time))
                : "";
        Assert.Equal(
            lines[0],
            (string[])
                [
                    $"{summary.Network.Edges}",
                    $"{model.EdgeCounts(NetworkMode.Layers).Sum()}",
                    $"{summary.Rank}",
                    $"{summary.Path.Count}",
                    $"{summary.Iterations}",
                    $"{model.Link}",
                    changes,
                ]
        );

        IDataView rows =
            summary.Network.Sizes is not null ? ml.Wide(lines[1..].Select(line => line[..^1]))
            : summary.Network.PaddedPairs > 0 || summary.Network.LargestWholeHyperedge is not null
                ? ml.View(lines[1..].Select(line => new { Members = line[..^1], members = line[..^1] }))
            : ml.View(lines[1..].Select(line => new Edge(line[0], line[1], line[2])));
        Assert.Equal(
            lines[1..].Select(line => float.Parse(line[^1], CultureInfo.InvariantCulture)),
            loaded.Scores(rows),
            (left, right) => Math.Abs(left - right) < 1e-3
        );
    }

    [Fact]
    public void A_model_of_format_4_remembers_the_cells_labelled_false()
    {
        var scorer = (LatentSpaceTransformer)ml.Model.Load(Path.Combine(FixtureFolder, "v4", "dislikes.zip"), out _);
        Assert.Equal(
            ["i0", "i1", "i3", "i5", "i7", "i9"],
            scorer.Model.TopTargets("u0", 10).Select(link => link.Target).Order()
        );
    }

    [Fact]
    public void A_model_of_format_5_remembers_the_low_ratings()
    {
        var scorer = (LatentSpaceTransformer)ml.Model.Load(Path.Combine(FixtureFolder, "v5", "low-ratings.zip"), out _);
        Assert.DoesNotContain("i1", scorer.Model.Recommend("u0", 100).Select(item => item.Id));
        Assert.Contains("i1", scorer.Model.Recommend("u0", 100, new() { IncludeKnown = true }).Select(item => item.Id));
    }

    [Fact]
    public void A_model_of_format_5_remembers_its_effects_order_and_types()
    {
        LatentSpaceModel Load(string name) =>
            ((LatentSpaceTransformer)ml.Model.Load(Path.Combine(FixtureFolder, "v5", name), out _)).Model;

        Assert.Equal(0.569, Assert.Single(Load("covariates.zip").Effects()).StandardError, 0.001);
        Assert.Equal("i5", Load("sequence.zip").RecommendFor(["i3", "i4"])[0].Id);
        Assert.Equal(7, Load("types.zip").Ids("item").Count);
    }

    [Fact]
    public void A_too_new_model_says_so()
    {
        ml.Model.Save(ml.Scorer(), null, scratch["model.zip"]);
        using (ZipArchive zip = ZipFile.Open(scratch["model.zip"], ZipArchiveMode.Update))
        using (Stream entry = zip.Entries.Single(entry => entry.Name == "Model.hlsm").Open())
        {
            entry.Position = 8;
            entry.WriteByte(99);
        }

        Assert.Contains(
            "format version 99",
            Assert.ThrowsAny<Exception>(() => ml.Model.Load(scratch["model.zip"], out _)).GetBaseException().Message,
            StringComparison.Ordinal
        );
    }

    private void AssertLoadsElsewhere(ITransformer model, string firstType)
    {
        Edge[] rows = Sample.Queries(Sample.Edges);
        ml.Model.Save(model, ml.View(rows).Schema, scratch["model.zip"]);
        string file = scratch.Write(
            "rows.tsv",
            string.Concat(rows.Select(row => $"{row.Source}\t{row.Target}\t{row.Layer}\n"))
        );
        Assert.Equal(
            [firstType, .. model.Scores(ml.View(rows)).Select(score => score.ToString(CultureInfo.InvariantCulture))],
            Repository
                .Start("HlsmMlNet.FreshProcess", [scratch["model.zip"], file])
                .Output()
                .Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries)
        );
    }
}
