using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tests.Scoring;

/// <summary>An id that is new or missing never passes for a known one.</summary>
public class UnknownIdTests
{
    private readonly MLContext ml = new(seed: 1);

    [Theory]
    [InlineData("Members")]
    [InlineData("Keys")]
    public void A_member_without_a_key_is_unknown(string keys)
    {
        IDataView Sets(params IEnumerable<string[]> sets) => ml.View(sets.Select(members => new { Members = members }));
        var model = ml
            .Transforms.Conversion.MapValueToKey(keys, "Members")
            .Append(ml.BinaryClassification.Trainers.LatentSpace(NetworkColumns.Hyperedges(keys), Sample.Quick))
            .Fit(
                Sets(
                    Enumerable
                        .Range(0, 60)
                        .Select(at => new[] { $"n{at % 9}", $"n{at % 7}", $"m{at % 5}", $"m{at % 11}" })
                )
            );
        string[][] queries =
        [
            ["n1", "m2", "stranger"],
            ["n1", "m2"],
        ];
        Assert.Equal([true, false], model.Transform(Sets(queries)).GetColumn<bool>("UnknownId"));
        Assert.Equal(queries.Select(query => model.LastTransformer.Model.Score(query)), model.Scores(Sets(queries)));
    }

    [Fact]
    public void The_nulls_of_a_data_frame_are_skipped_or_warned_of()
    {
        IEnumerable<int> rows = Enumerable.Range(0, 400);
        var frame = new DataFrame(
            new Int32DataFrameColumn("User", rows.Select(at => at % 3 == 0 ? null : (int?)(1 + (at % 50)))),
            new Int32DataFrameColumn("Item", rows.Select(at => 1 + (at % 37))),
            new SingleDataFrameColumn("Stars", rows.Select(at => at % 7 == 0 ? null : (float?)(1 + (at % 5))))
        );
        NetworkColumns columns = NetworkColumns.Bipartite("User", "Item");
        var trainer = ml.BinaryClassification.Trainers.LatentSpace(columns, Sample.Quick);
        LatentSpaceModel model = trainer.Fit(frame).Model;
        Assert.Equal((-1, 134), (model.IndexOf(NetworkMode.Nodes, "0"), model.Summary.Network.EmptyIds));
        Assert.Equal(
            (1, 5),
            ml.Regression.Trainers.LatentSpace(columns, "Stars", EdgeValues.Real, Sample.Quick)
                .Fit(frame)
                .Model.ValueRange
        );
        Assert.Contains(
            "The id 0 of 'User' has 37 edges",
            trainer.Fit(ml.Data.Cache(frame)).Model.Summary.Warnings[0],
            StringComparison.Ordinal
        );
        Refusal.Names<InvalidDataException>(() => ml.Data.SplitByUser(frame, columns), "'User' has nulls");
    }

    [Fact]
    public void Each_column_can_say_whether_its_id_is_unknown_and_a_later_time_is_not()
    {
        ITransformer scorer = ml.Reloaded(ml.Scorer("dynamic").WithUnknownIds().WithThreshold(0.3));
        Edge later = Sample.Of("dynamic").Edges[0] with { Layer = "99" };
        IDataView scored = scorer.Transform(
            ml.View([later, later with { Target = "stranger" }, later with { Layer = "someday" }])
        );
        Assert.Equal(
            [
                [false, false, false],
                [false, true, false],
                [false, false, true],
            ],
            scored.GetColumn<bool[]>("UnknownIds")
        );
        VBuffer<ReadOnlyMemory<char>> names = default;
        scored.Schema["UnknownIds"].GetSlotNames(ref names);
        Assert.Equal(["Source", "Target", "Layer"], names.DenseValues().Select(name => name.ToString()));
    }

    [Fact]
    public void A_hyperedge_scores_alike_by_every_overload()
    {
        LatentSpaceModel model = ml.Scorer("hypergraph").Model;
        var (a, b) = (model.Ids()[0], model.Ids()[1]);
        Assert.All([model.Score(a, b), model.Score(a, a, b), model.Score([a, b, b])], score =>
            Assert.Equal(model.ScoreHyperedge(a, b), score)
        );
    }
}
