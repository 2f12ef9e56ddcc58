using CsCheck;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Core.Tests.Networks;

public class NetworkTests
{
    private static readonly RowRules Undirected = new(NetworkKind.Multilayer, Directed: false),
        Dynamic = new(NetworkKind.Dynamic, Directed: false);

    [Fact]
    public void Shapes_count_their_distinct_cells_and_give_each_one_order() =>
        Gen.Select(Gen.Enum<Symmetry>(), Gen.Int[1, 6], Gen.Bool)
            .Sample(
                (symmetry, size, loops) =>
                {
                    var shape = new Shape(
                        symmetry,
                        size,
                        size,
                        size,
                        loops && symmetry is Symmetry.Directed or Symmetry.Undirected
                    );
                    IEnumerable<Cell> everyOrder = new Shape(Symmetry.General, size, size, size).All();
                    Assert.Equal(shape.Cells, shape.All().Count());
                    Assert.Equal(
                        shape.All(),
                        CellSet.Of(everyOrder.Select(shape.Canonical).Where(shape.Contains), size)
                    );
                },
                seed: "0000000000a1",
                threads: 1
            );

    [Fact]
    public void An_id_table_agrees_with_a_list() =>
        Gen.String[Gen.Char["ab\0\u00FF\u0100\u0161"], 0, 10]
            .Array[0, 300]
            .Sample(
                ids =>
                {
                    var table = new IdTable();
                    List<string> distinct = [.. ids.Distinct()];
                    Assert.Equal(ids.Select(id => distinct.IndexOf(id)), ids.Select(id => table.Intern(id)));
                    Assert.Equal(ids.Select(id => distinct.IndexOf(id + "a")), ids.Select(id => table.Find(id + "a")));
                },
                seed: "0000000000a1",
                threads: 1
            );

    [Fact]
    public void Cell_counts_pass_2_to_the_63() =>
        Assert.Equal(1e27, new Shape(Symmetry.General, 1_000_000_000, 1_000_000_000, 1_000_000_000).Cells, 1e12);

    [Fact]
    public void Repeats_directions_and_orders_are_one_cell()
    {
        Assert.Single(Fits.Build(Undirected, Rows("a b x", "b a x", "a b x")).Network.Edges);
        Assert.Equal(
            2,
            Fits.Build(Undirected with { Directed = true }, Rows("a b x", "b a x", "a b x")).Network.Edges.Count
        );
        Assert.Single(
            Fits.Build(
                new(NetworkKind.Hypergraph, false),
                Rows("a b c", "a c b", "b a c", "b c a", "c a b", "c b a")
            ).Network.Edges
        );
    }

    [Fact]
    public void Skipped_rows_are_counted()
    {
        NetworkSummary summary = Fits.Build(Undirected, Rows("a b x", "c c x", "a  x", " b x")).Summary;
        Assert.Equal((3, 1, 1L, 2L), (summary.Nodes, summary.Edges, summary.RepeatedNodes, summary.EmptyIds));
        Assert.Equal(2, Fits.Build(Undirected with { Loops = true }, Rows("a b x", "c c x")).Summary.Edges);
    }

    [Theory]
    [InlineData(UnlistedCells.Automatic, (byte)Label.Unobserved, 9)]
    [InlineData(UnlistedCells.Automatic, (byte)Label.NonEdge, 3)]
    [InlineData(UnlistedCells.NonEdges, (byte)Label.NonEdge, 10)]
    [InlineData(UnlistedCells.Unobserved, (byte)Label.Unobserved, 2)]
    public void Labels_decide_which_cells_are_observed(UnlistedCells unlisted, byte label, double observed) =>
        Assert.Equal(
            observed,
            Fits.Build(
                Undirected with
                {
                    Unlisted = unlisted,
                },
                Rows("a b x", "c d x"),
                [(new("a", "e", "x"), (Label)label)]
            ).Summary.ObservedCells
        );

    [Fact]
    public void Bad_networks_are_refused_by_cause()
    {
        Refusal.Names<InvalidDataException>(() => Fits.Build(Undirected, []), "no edges");
        Refusal.Names<InvalidDataException>(() => Fits.Build(Undirected, Rows("a a x")), "no edges", "1 repeat a node");
        Refusal.Names<InvalidDataException>(
            () => Fits.Build(Undirected, Rows("a b x"), [(new("b", "a", "x"), Label.NonEdge)]),
            "(a, b, x)",
            "both"
        );
        Refusal.Names<InvalidDataException>(() => Fits.Build(Dynamic, Rows("a b spring")), "'spring'");
        Refusal.Names<InvalidDataException>(() => Fits.Build(Dynamic, Rows("a b 1", "a b 2020-01-01")), "one order");
    }

    [Theory]
    [InlineData(TimeBin.None, "10 2 -1 2.0 1.5", "-1 1.5 2 10")]
    [InlineData(TimeBin.None, "week10 week2", "week2 week10")]
    [InlineData(TimeBin.None, "2020-W10 2019-W52 2020-W02", "2019-W52 2020-W02 2020-W10")]
    [InlineData(
        TimeBin.Hour,
        "2020-03-04T10:59 2020-03-04T12:15:00+02:00 2020-03-04T09:00:00Z",
        "2020-03-04T09:00 2020-03-04T10:00"
    )]
    [InlineData(TimeBin.Day, "86400 86399 0", "1970-01-01 1970-01-02")]
    [InlineData(TimeBin.Month, "20200215 20200115", "2020-01 2020-02")]
    [InlineData(TimeBin.Week, "2020-03-08 2020-03-02 2020-03-09", "2020-03-02 2020-03-09")]
    [InlineData(TimeBin.Month, "2020-02-29 2019-12-31 2020-02-01", "2019-12 2020-02")]
    public void Times_are_binned_and_ordered_as_times(TimeBin bin, string times, string expected) =>
        Assert.Equal(
            expected.Split(' '),
            Fits.Build(Dynamic with { Bin = bin }, times.Split(' ').Select(time => new Edge("a", "b", time)))
                .Vocabulary[2]
                .Ids
        );

    [Fact]
    public void Hyperedges_are_padded_split_or_dropped()
    {
        var builder = new NetworkBuilder(new RowRules(NetworkKind.Hypergraph, false, LargestHyperedge: 4));
        foreach (string members in (string[])["a b", "a b c", "a a b", "c d e f", "a b c d e", "g"])
            builder.AddHyperedge([.. members.Split(' ').Select(id => id.AsMemory())], Label.Edge);
        NetworkSummary summary = builder.Build().Summary;
        Assert.Equal(
            (6, 6, 2L, 1L, 2L),
            (summary.Nodes, summary.Edges, summary.PaddedPairs, summary.SplitHyperedges, summary.DroppedHyperedges)
        );
    }

    private static IEnumerable<Edge> Rows(params string[] rows) =>
        rows.Select(row => row.Split(' ')).Select(ids => new Edge(ids[0], ids[1], ids[2]));
}
