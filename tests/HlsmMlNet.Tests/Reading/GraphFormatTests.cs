using System.Text;
using Microsoft.ML;

namespace HlsmMlNet.Tests.Reading;

/// <summary>Each format is told by its content alone. A reading is the kind, an arrow if it is directed, and the rows.</summary>
public class GraphFormatTests
{
    public const string GraphML =
            """
                <?xml version="1.0"?><!-- note --><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
                <key id="n" for="node" attr.name="layer"><default>z</default></key><key id="w" for="edge" attr.name="weight"/>
                <key id="l" for="edge" attr.name="layer"><default>x</default></key>
                <graph edgedefault="directed"><node id="a"><data key="n">q</data></node>
                <edge source="a" target="b&amp;c"/><edge source="a" target="d" directed="false"><data key="l"> y </data></edge>
                <edge source="d" target="e"><data key="w">0</data></edge></graph></graphml>
                """,
        Gexf =
            """
                <gexf version="1.3"><graph mode="dynamic"><attributes class="edge"><attribute id="0" title="note"/></attributes>
                <nodes><node id="a" label="Ann"/></nodes><edges><edge source="a" target="b" start="2001" label="knows"><attvalues><attvalue for="0" value="v"/></attvalues></edge>
                <edge source="b" target="c"><spells><spell start="2002"/><spell start="2004"/></spells></edge></edges></graph></gexf>
                """,
        Pajek =
            "% note\n*Network n\n*Vertices 3\n1 \"Ann Lee\" 0.1 0.2\n2 b\n*Arcs :1 \"x\"\n1 2 0.5 c Blue\n2 3 0\n*Edgeslist :2 \"y\"\n1 3\n*Partition p\n*Vertices 3\n1\n",
        Matrix = "%%MatrixMarket matrix coordinate pattern symmetric\n% note\n3 3 2\n2 1\n3 2\n",
        NTriples = "# note\n<u:a> <u:p> _:b1.\n<u:a> <u:name> \"A \\\" . n\"@en .\n_:b1 <u:p> <u:\\u00e9> . # end\n",
        NetworkX =
            "a b {'weight': np.float64(0.5), 'pos': (1, 2), 'layer': \"it's\"}\nb c {'layer': 'y, z'}\nc d {'weight': 0, 'layer': 'x'}\n";

    [Theory]
    [InlineData(GraphML, "Multilayer> a|b&c|x a|d|y d|a|y")]
    [InlineData(Gexf, "Dynamic a|b|2001 b|c|2002 b|c|2004")]
    [InlineData(Pajek, "Multilayer> Ann Lee|b|x Ann Lee|3|y 3|Ann Lee|y")]
    [InlineData("*Vertices 3 1\n*Edges\n2 1\n1 3\n", "Bipartite 1|2 1|3")]
    [InlineData("*Vertices 2\n*Matrix\n0 1\n0 0\n", "Pairs> 1|2")]
    [InlineData(Matrix, "Pairs 2|1 3|2")]
    [InlineData("%%MatrixMarket matrix array real general\n2 3\n0\n1\n0\n0\n2.5\n0\n", "Bipartite 2|1 1|3")]
    [InlineData(NTriples, "Multilayer> u:a|_:b1|u:p _:b1|u:é|u:p")]
    [InlineData(NetworkX, "Multilayer a|b|it's b|c|y, z")]
    [InlineData("a b {}\nb c {}\n", "Pairs a|b b|c")]
    [InlineData("% asym\n1,2,1,7\n", "Dynamic> 1|2|7")]
    [InlineData("1::2::0.5\n2::3::1.5\n", "Pairs 1|2 2|3")]
    [InlineData("% bip unweighted\n1 1\n2\t1\n", "Bipartite 1|1 2|1")]
    [InlineData("# Directed graph: x.txt\n# FromNodeId\tToNodeId\n1\t2\n", "Pairs> 1|2")]
    [InlineData("source,target\nAnn Lee,Bo Yu\nBo Yu,Cy Wu\n", "Pairs Ann Lee|Bo Yu Bo Yu|Cy Wu")]
    [InlineData("userId,movieId,rating\n1,1,4\n1,2,3.5\n", "Bipartite 1|1 1|2")]
    [InlineData(
        "Source,Target,Type,Id,Label,timeset,Weight\na,b,Directed,0,knows,,1\nb,c,Undirected,1,,,1\nc,a,Directed,2,,,1\n",
        "Pairs> a|b b|c c|a c|b"
    )]
    [InlineData("source,target,note\na,b,checked\nb,c,\nc,a,\n", "Pairs a|b b|c c|a")]
    [InlineData("source,target\na,b,x\na,c,y\n", "Multilayer a|b|x a|c|y")]
    [InlineData("a b 0,5\nb c 1,5\n", "Pairs a|b b|c")]
    [InlineData("person,friend,relation\na,b,friend\nb,c,person\n", "Multilayer a|b|friend b|c|person")]
    [InlineData("\t0\t1\t2\n0\ta\tr\tb\n1\tb\tr\tc\n", "Multilayer> a|b|r b|c|r")]
    [InlineData("\"p\" \"q\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n\"3\" \"c\" \"a\"\n", "Pairs a|b b|c c|a")]
    [InlineData("12\" disc\t\"B\" c\tx\n\"D\"\t12\" disc\tx\n", "Multilayer 12\" disc|\"B\" c|x \"D\"|12\" disc|x")]
    public void A_file_gives_its_edges(string text, string expected)
    {
        NetworkFile file = Read(text);
        Assert.Equal(expected, Spelled(file));
        Assert.Equal(expected, Spelled(Read(text, file.Reading.Options)));
    }

    [Theory]
    [InlineData("digraph g {\n a -> b\n}", "DOT")]
    [InlineData("@prefix a: <u:a> .\n", "Turtle")]
    [InlineData("<?xml version=\"1.0\"?><svg/>", "neither GraphML nor GEXF")]
    [InlineData("BZh91AY&SY", "bzip2")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1\n", "announces 2 entries and has 1")]
    [InlineData("*Vertices 2\n*Edges\n1 3\n", "line 3: there is no vertex 3")]
    [InlineData(
        "<!DOCTYPE g [<!ENTITY e \"x\">]><graphml><graph><edge source=\"&e;\" target=\"b\"/></graph></graphml>",
        "undeclared entity"
    )]
    public void What_is_not_read_is_named(string text, string cause) =>
        Refusal.Names<InvalidDataException>(() => Read(text), cause);

    [Fact]
    public void An_option_is_obeyed_or_refused()
    {
        Assert.Equal("Pairs> a|b&c a|d d|a", Spelled(Read(GraphML, new() { LayerColumn = "none" })));
        Assert.Equal("Bipartite 2|1 3|2 1|2 2|3", Spelled(Read(Matrix, new() { Kind = NetworkKind.General })));
        Assert.Equal("Dynamic a|b|1 b|c|2", Spelled(Read("a b 1\nb c 2\n", new() { TimeColumn = "3" })));
        Refusal.Names<InvalidDataException>(
            () => Read(GraphML, new() { Format = NetworkFormat.Hyperedges }),
            "is a GraphML file"
        );
        Refusal.Names<InvalidDataException>(() => Read(GraphML, new() { Delimiter = ',' }), "Delimiter does not apply");
        Refusal.Names<InvalidDataException>(
            () => Read("a,b,c\n", new() { Format = NetworkFormat.Hyperedges, SourceColumn = "1" }),
            "SourceColumn does not apply"
        );
        Refusal.Names<InvalidDataException>(
            () => Read("a,b,c\n", new() { Kind = NetworkKind.General, Directed = false }),
            "does not apply"
        );
    }

    [Theory]
    [InlineData("source,target\n100000,2\n2,1e+05\n", "'100000' and '1e+05'")]
    [InlineData("source,target\na,\\N\n", @"'\N' is read as an id")]
    [InlineData("userId,shopId,tag\n1,1,x\n", "two sets of ids")]
    [InlineData("source,target\nWa³êsa,b\n", "another code page")]
    [InlineData("source,target\nÌîñêâà,b\n", "another code page")]
    [InlineData("source,target\nJosé Müller,Åsa\n", null)]
    public void Doubtful_ids_are_pointed_out(string text, string? warning)
    {
        IReadOnlyList<string> warnings = new MLContext()
            .Data.ReadNetwork(new MemoryStream(Encoding.Latin1.GetBytes(text)))
            .Reading.Warnings;
        Assert.Equal(warning is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, found => Assert.Contains(warning!, found, StringComparison.Ordinal));
    }

    [Fact]
    public void Too_few_times_and_too_many_are_warned_of()
    {
        NetworkFile file = Read(
            string.Concat(Enumerable.Range(0, 30).Select(row => $"{row % 7} {(row % 5) + 3} {1_600_000_000 + row}\n"))
        );
        Assert.Contains("alone in its time", Assert.Single(file.Survey().Warnings), StringComparison.Ordinal);
        Assert.Contains(
            "one week",
            Assert.Single(file.Survey(new() { TimeBin = TimeBin.Week }).Warnings),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Lines_that_are_no_table_of_edges_get_the_remedy_that_suits_them()
    {
        static string Lines(Func<int, string> line) =>
            string.Concat(Enumerable.Range(0, 30).Select(at => line(at) + "\n"));
        string incidences = "paper,author\n" + Lines(at => $"p{at / 3},a{at % 11}");
        var hypergraph = new NetworkFileOptions { Kind = NetworkKind.Hypergraph };
        Refusal.Names<InvalidDataException>(() => Read(incidences, hypergraph), "a hyperedge and its node");
        Assert.Equal(
            10,
            Read(incidences, hypergraph with { SourceColumn = "paper", TargetColumn = "author" }).GetRowCount()
        );
        Refusal.Names<InvalidDataException>(
            () => Read(Lines(at => string.Join(' ', Enumerable.Range(at, 2 + (at % 4))))),
            "differ in length"
        );
        Refusal.Names<InvalidDataException>(
            () => Read(Lines(at => $"{20 * (at / 2)} {1000 + (at % 7)} {1000 + (at % 5)} 3B")),
            "meant: NetworkFileOptions { SourceColumn = \"2\", TargetColumn = \"3\", TimeColumn = \"1\" }"
        );
    }

    [Fact]
    public void A_simplicial_complex_has_its_faces() =>
        Assert.Equal(
            4,
            Read(
                    """{"network-type":"asc","incidences":[{"edge":1,"node":1},{"edge":1,"node":2},{"edge":1,"node":3}]}"""
                )
                .Survey()
                .Summary.Edges
        );

    private static NetworkFile Read(string text, NetworkFileOptions? options = null) =>
        new MLContext().Data.ReadNetwork(new MemoryStream(Encoding.UTF8.GetBytes(text)), options);

    private static string Spelled(NetworkFile file) =>
        $"{file.Columns.Kind}{(file.Columns.Directed ? ">" : "")} {string.Join(' ', file.Edges.Select(edge => $"{edge.Source}|{edge.Target}|{edge.Layer}".TrimEnd('|')))}";
}
