using static HlsmMlNet.Tests.Reading.Texts;

namespace HlsmMlNet.Tests.Reading;

/// <summary>What a column is decides whether it can be an id. Each table is tried short, and longer than the sample of its first rows.</summary>
public class ColumnKindTests
{
    public static TheoryData<int> Lengths { get; } = [24, 1500];

    [Theory]
    [MemberData(nameof(Lengths))]
    public void Dates_clocks_flags_and_constants_are_no_nodes(int rows)
    {
        string[] Ids(string header, Func<int, FormattableString> row) =>
            [.. Read(Lines(header, rows, row)).Columns.Names];
        Assert.Equal(
            ["one", "two"],
            Ids("made,ended,hidden,one,two", at =>
                $"2020-01-{1 + (at % 9):00},{1 + (at % 5)} Apr 2021,{at % 2 == 0},n{at % 7},n{at % 11}"
            )
        );
        Assert.Equal(
            ["one", "two"],
            Ids("at,one,two,price,tax", at => $"9:{at % 60:00},n{at % 7},n{at % 11},{at}.5,0.{at % 4}")
        );
        Assert.Equal(["one", "two"], Ids("study,one,two", at => $"1,n{at % 7},n{at % 11}"));
        Assert.Equal(
            ["member", "item"],
            Ids("member,user,item", at => $"s{at / 3},{(at % 4 == 0 ? "7" : "NA")},{at % 5}").Take(2)
        );
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public void A_third_column_of_ones_is_no_layer(int rows)
    {
        NetworkFile file = Read(Lines(null, rows, at => $"u{at / 3} i{at % 7} 1"));
        Assert.Equal((NetworkKind.Bipartite, rows), (file.Columns.Kind, file.Edges.Count()));
    }

    [Fact]
    public void A_first_layer_or_hub_that_fills_the_sample_is_no_constant()
    {
        Assert.Equal(
            NetworkKind.Multilayer,
            Read(Lines(null, 1500, at => $"n{at % 50} n{at % 41} {1 + (at / 1200)}")).Columns.Kind
        );
        NetworkFile hub = Read(
            Lines("who,whom,how,where", 1500, at => $"n{at / 1200},n{at % 1200},k{at % 3},p{at % 5}")
        );
        Assert.Equal(["who", "whom", "how"], hub.Columns.Names);
    }

    [Fact]
    public void Sessions_beside_their_users_are_no_network()
    {
        static string Log(string header) => Lines(header, 60, at => $"s{at / 3},u{at / 3 % 5},i{at % 7}");
        Assert.Equal(["user", "item"], Read(Log("stay,user,item")).Columns.Names);
        Assert.Equal(
            ["customer", "product"],
            Read(Lines("order,customer,product", 60, at => $"s{at / 3},u{at % 11},i{at % 7}")).Columns.Names
        );
        Refusal.Names<InvalidDataException>(
            () => Read(Log("visit,client,thing"), new() { LayerColumn = "none" }),
            "ambiguous"
        );
    }

    [Fact]
    public void The_users_are_the_sources_even_where_the_items_come_first() =>
        Assert.Equal("Bipartite ann|tea bob|tea", Spelled(Read("item,user\ntea,ann\ntea,bob\n")));

    [Fact]
    public void A_table_without_one_reading_shows_its_columns_and_options_with_blanks() =>
        Refusal.Names<InvalidDataException>(
            () =>
                Read(
                    Lines(null, 12, at =>
                        $"2022-04-0{1 + (at / 6)},09:{10 + at},{100 + (at / 3)},good{at % 5},0.{at % 3}5"
                    )
                ),
            "meant: NetworkFileOptions { SourceColumn = \"3\", TargetColumn = \"4\"",
            "1  dates          2022-04-01, 2022-04-02\n",
            "2  times of day ",
            "5  shares         0.05, 0.15, 0.25\n",
            "SourceColumn = \"_\", TargetColumn = \"_\""
        );

    [Fact]
    public void Guessed_weights_that_drop_rows_and_likelier_nodes_get_a_warning()
    {
        Assert.Contains(
            "the 4 rows in which it is 0",
            Read(Lines("order,good,discount", 12, at => $"o{at / 3},g{at % 5},0.{at % 3}")).Description,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "the 4 rows in which it is 0",
            Read(Lines("user,item,discount_amount", 12, at => $"o{at / 3},g{at % 5},0.{at % 3}")).Description,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "some look like lists",
            Read("from,to\nann,bob;cy\nbob,ann\ncy,bob\n").Description,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "'user' and 'item' look more like the nodes",
            Read(Lines("a,b,c,user,item", 12, at => $"a{at % 3},b{at % 4},c{at % 2},u{at % 5},i{at % 7}")).Description,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("Aro, K.; Bel, M.", "Cyr, T.", "Aro, K.|Bel, M. Cyr, T.")]
    [InlineData("Aro, K. and Bel, M.", "Cyr, T.", "Aro, K.|Bel, M. Cyr, T.")]
    [InlineData("Ann Lee, Bob and Cy", "Ann Lee and Cy", "Ann Lee|Bob|Cy Ann Lee|Cy")]
    [InlineData(
        "Smith, J., Lee, K.-L.",
        "Wu, J. A., Lee, K., & Roy, A.",
        "Smith, J.|Lee, K.-L. Wu, J. A.|Lee, K.|Roy, A."
    )]
    [InlineData("Ann, Bob & Cy", "Ann & Cy", "Ann|Bob|Cy Ann|Cy")]
    [InlineData("a|b c", "d|e|", "a|b c d|e")]
    [InlineData("['a, b', 'c']", "[1, 2]", "a, b|c 1|2")]
    [InlineData("<c#><linq>", "<f#><c#>", "c#|linq f#|c#")]
    [InlineData("a b", "b c d", "a|b b|c|d")]
    public void One_column_can_list_the_members_of_hyperedges(string first, string second, string rows) =>
        Assert.Equal(
            $"Hypergraph {rows}",
            Spelled(Read($"year,authors\n1,\"{first}\"\n2,\"{second}\"\n", new() { NodeColumns = ["authors"] }))
        );

    [Fact]
    public void Lists_in_cells_keep_their_labels_and_may_be_longer_than_an_id()
    {
        string[] many = [.. Enumerable.Range(0, 1000).Select(at => $"author{at}")];
        string text =
            $"{{\"tags\":[\"a\",\"é\\\"\"],\"label\":0}}\n{{\"tags\":[\"{string.Join("\",\"", many)}\"],\"label\":1}}";
        Assert.Equal(
            $"Hypergraph a|é\"=0 {string.Join('|', many)}",
            Spelled(Read(text, new() { NodeColumns = ["tags"] }))
        );
    }

    [Theory]
    [InlineData("4 3\n1 2\n2 3\n1 3\n1 2 3\n", "1|2 2|3 1|3 1|2|3")]
    [InlineData("2 3 11\n5 1 2\n9 2 3\n1\n1\n1\n", "1|2 2|3")]
    [InlineData("2 3\n1 2\n1 3\n", "2|3 1|2 1|3")]
    public void A_line_of_sizes_is_no_hyperedge(string text, string rows) =>
        Assert.Equal($"Hypergraph {rows}", Spelled(Read(text, new() { Format = NetworkFormat.Hyperedges })));

    [Fact]
    public void A_line_of_sizes_is_no_edge() =>
        Assert.Equal(12, Read(Lines("5 12", 12, at => $"{1 + (at % 5)} {1 + (at % 3)}")).GetRowCount());

    [Fact]
    public void Neo4j_ids_of_two_spaces_are_two_sets() =>
        Assert.Equal("General 1|1|ACTED", Spelled(Read("role,:END_ID(Movie),:TYPE,:START_ID(Actor)\nNeo,1,ACTED,1\n")));

    [Theory]
    [InlineData(0, false)]
    [InlineData(20_000, true)]
    [InlineData(60_000, false)]
    public void Rows_of_which_only_some_have_their_reverse_get_a_warning(int reversed, bool warns)
    {
        string text = Lines("source,target", 60_000 + reversed, at =>
            at < 60_000 ? (FormattableString)$"{at},{at + 1 + (at % 5)}" : $"{at - 60_000 + 1 + (at % 5)},{at - 60_000}"
        );
        Assert.Equal(warns, Read(text).Description.Contains("Directed = true", StringComparison.Ordinal));
        Assert.Empty(Read(text, new() { Directed = false }).Reading.Warnings);
    }
}
