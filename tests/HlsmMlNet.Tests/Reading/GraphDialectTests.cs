using System.Globalization;
using System.Text;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tests.Reading;

/// <summary>
/// The graph formats as various programs write them. A reading is the kind, an arrow if it is directed, and each row with its
/// value. A text that names a file of tests/Cases stands for that file.
/// </summary>
public class GraphDialectTests
{
    private const string ThreeVertices = "*Vertices 3\n1 a\n2 b\n3 c\n",
        WeightKey = """<key id="w" for="edge" attr.name="weight"/>""",
        TimedWeight = """<attributes class="edge" mode="dynamic"><attribute id="w" title="Weight"/></attributes>""",
        Skew = "%%MatrixMarket matrix coordinate real skew-symmetric\n3 3 2\n2 1 -6e+00\n3 1 .5\n";

    private static readonly NetworkFileOptions Real = new() { Values = EdgeValues.Real };

    [Theory]
    [InlineData("label-like-number.net", "Pairs 3 (1)|b=1 3 (3)|4=1 3 (1)|3 (3)=1", null)]
    [InlineData("negative-list.net", "Pairs> 1|2=1 1|3=-1 2|4=1", null)]
    [InlineData(
        "partition-first.paj",
        "Pairs> Abri|Bolo=0.5 Abri|Cemi=1.5 Bolo|Cemi=2.5 Bolo|Daro=3.5 Cemi|Elun=4.5 Daro|Elun=5.5",
        null
    )]
    [InlineData("A \"title\n\n" + ThreeVertices + "*Edges\n1 2 3\n", "Pairs a|b=3", null)]
    [InlineData(
        ThreeVertices + "*Arcs\n1 2\n*Arcs :2 \"x\"\n2 3\n",
        "Multilayer> a|b|(none)=1 b|c|x=1",
        "1 edges have no 'relation'"
    )]
    [InlineData(ThreeVertices + "*Arcs \"x\"\n1 2\n*Arcs \"y\"\n2 3\n", "Multilayer> a|b|x=1 b|c|y=1", null)]
    [InlineData(
        ThreeVertices + "*Arcs :1 \"x\"\n*Arcs :2 \"x\"\n*Arcs\n1: 1 2\n2:2 3 4\n",
        "Multilayer> a|b|x=1 b|c|x (2)=4",
        null
    )]
    [InlineData(ThreeVertices + "*Arcs\n1 2\n*Arcs\n2 3\n", "Pairs> a|b=1 b|c=1", "Line 7 repeats *Arcs")]
    [InlineData(
        ThreeVertices + "*edges\n1 2 2.0 layer work\n2 3 1.0 layer \"at home\"\n",
        "Multilayer a|b|work=2 b|c|at home=1",
        null
    )]
    [InlineData(ThreeVertices + "*Edges\n1 2\n*Triangles\n1 2 3\n", "Pairs a|b=1", "*Triangles is not read")]
    [InlineData(ThreeVertices + "*Matrix\n0 2\n0\n0 0 3\n0 0\n0\n", "Pairs> a|b=2 b|c=3", null)]
    [InlineData(
        "*Network x\n"
            + ThreeVertices
            + "*Edges\n1 2\n*Vector v\n*Vertices 3\n1\n2\n9\n*Network y\n*Vertices 3\n*Edges\n2 3\n",
        "Multilayer a|b|x=1 b|c|y=1",
        "2 networks"
    )]
    [InlineData(
        ThreeVertices + "*Edges\n1 2\n" + ThreeVertices + "*Edges\n2 3\n",
        "Multilayer a|b|network 1=1 b|c|network 2=1",
        "2 networks"
    )]
    [InlineData("timestamps.gexf", "Dynamic> a|b|2000.0=1 a|b|2001.0=1 b|c|2002.0=1", null)]
    [InlineData("weight-by-time.gexf", "Dynamic> a|b|2000=5 a|b|2001=0 b|c|2000=1 b|c|2001=9", null)]
    [InlineData("%a note\n%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1.5D+01\n", "Pairs> 1|2=15", null)]
    [InlineData(Skew, "Pairs> 2|1=-6 1|2=6 3|1=0.5 1|3=-0.5", null)]
    [InlineData("%%MatrixMarket matrix array integer skew-symmetric\n2 2\n4\n", "Pairs> 2|1=4 1|2=-4", null)]
    public void A_file_gives_its_values(string text, string expected, string? warning) =>
        AssertReading(text, expected, warning);

    [Theory]
    [InlineData(
        """intervals="&lt;[1.0, 2.0]; [5.0, Infinity]&gt;">""",
        "a|b|1.0=1 a|b|5.0=1",
        "1 edges last for an interval"
    )]
    [InlineData("""weight="7" timestamp="3">""", "a|b|3=7", null)]
    [InlineData(
        """><attvalue for="w" value="2" start="1" endopen="4"/><attvalue for="w" value="3" start="4"/>""",
        "a|b|1=2 a|b|4=3",
        null
    )]
    [InlineData(
        """start="2"><attvalue for="w" value="5" start="10"/><attvalue for="w" value="4" start="1" end="10"/>""",
        "a|b|2=4 a|b|10=5",
        null
    )]
    [InlineData(
        """weight="7" timestamps="&lt;[1.0, 2.0]&gt;"><attvalue for="weight" value="4" timestamp="2"/>""",
        "a|b|1.0=7 a|b|2.0=4",
        null
    )]
    [InlineData(
        """start="1"/><edge source="b" target="c">""",
        "a|b|1=1 b|c=1",
        "1 edges have no 'time', and are skipped"
    )]
    [InlineData("""start="1"><attvalue for="cost" value="4"/>""", "a|b|1=1", "'cost', which are not read")]
    public void A_gexf_edge_has_its_weight_at_each_time(string rest, string expected, string? warning) =>
        AssertReading(
            $"""<gexf><graph mode="dynamic">{TimedWeight}<edges><edge source="a" target="b" {rest}</edge></edges></graph></gexf>""",
            "Dynamic " + expected,
            warning
        );

    [Fact]
    public void Times_in_a_static_gexf_graph_are_pointed_out() =>
        AssertReading(
            """<gexf><graph><edges><edge source="a" target="b" start="1"/></edges></graph></gexf>""",
            "Pairs a|b=1",
            "mode=\"dynamic\""
        );

    [Theory]
    [InlineData(
        """<key id="w" for="node" attr.name="weight"><default>9</default></key>""",
        """<data key="w">2</data>""",
        "Pairs> a|b=2 b|c=1",
        null
    )]
    [InlineData("", """<data key="weight"><![CDATA[2]]></data>""", "Pairs> a|b=2 b|c=1", null)]
    [InlineData(
        WeightKey + """<key id="r" for="edge" attr.name="relation"/>""",
        """<data key="r">x</data>""",
        "Multilayer> a|b|x=1 b|c|(none)=1",
        "1 edges have no 'relation'"
    )]
    [InlineData(
        WeightKey + """<key id="n" attr.name="note"/><key id="v" attr.name="weight"><default>5</default></key>""",
        """<data key="v">2</data>""",
        "Pairs> a|b=2 b|c=5",
        null
    )]
    [InlineData(
        WeightKey,
        """<data key="w">2</data><graph><node id="x"><data key="w">8</data></node><edge source="x" target="y"/></graph>""",
        "Pairs> x|y=1 a|b=2 b|c=1",
        null
    )]
    public void A_graphml_edge_has_its_data(string keys, string data, string expected, string? warning) =>
        AssertReading(GraphML(keys, data), expected, warning);

    [Fact]
    public void A_symmetric_matrix_has_both_directions_when_they_are_asked_for()
    {
        const string Symmetric = "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 3\n2 1 5\n";
        Assert.Equal("Pairs> 1|1=3 2|1=5 1|2=5", Spelled(Read(Symmetric, Real with { Directed = true })));
        Assert.Equal(
            "Bipartite 2|1=-6 1|2=6 3|1=0.5 1|3=-0.5",
            Spelled(Read(Skew, Real with { Kind = NetworkKind.Bipartite }))
        );
        Assert.Equal([new("1", "2", ""), new("3", "1", "")], Read(Skew, new() { Threshold = 0.1 }).Edges);
        Assert.Equal(0, Read("skew.mtx", Real).GetColumn<float>("Label").Sum());
        Refusal.Names<InvalidDataException>(() => Read(Skew, Real with { Directed = false }), "opposite values");
    }

    [Fact]
    public void A_matrix_without_a_banner_is_told_from_a_list_of_edges()
    {
        NetworkFileOptions named = Real with { StreamName = "m.mtx" };
        NetworkFile file = Read("% note\n2 3 2\n1 3 4\n2 1 5\n", named);
        Assert.Equal("Bipartite 1|3=4 2|1=5", Spelled(file));
        Assert.Contains("%%MatrixMarket", Assert.Single(file.Reading.Warnings), StringComparison.Ordinal);
        Assert.Equal("Pairs 1|2=2 1|3=4 2|3=5", Spelled(Read("1 2 2\n1 3 4\n2 3 5\n", named)));
        Refusal.Names<InvalidDataException>(() => Read("x" + Skew, named), "line 1");
    }

    [Theory]
    [InlineData(ThreeVertices + "*Edges\n1 2\n*Vertices 2\n*Edges\n1 2\n", "line 7: a second network")]
    [InlineData(ThreeVertices + "*Matrix\n0 1 0\n0 0 1\n", "3 rows with 3 values")]
    [InlineData("*Vertices 4 2\n*Edges\n1 2\n", "same mode")]
    [InlineData("*Partition p\n*Vertices 2\n1\n2\n", "no network")]
    [InlineData("%%MatrixMarket matrix coordinate pattern symmetric\n2 3 1\n2 1\n", "is square")]
    [InlineData("lfs-pointer.dat", "git lfs pull")]
    [InlineData("""{"incidences":[]} {}""", "not valid HIF: line 1")]
    [InlineData("""{"incidences":[{"edge":1,"node":1},{"edge":1,"node":{"a":1}}]}""", "'node' of incidences[1]")]
    [InlineData("""{"directed":true,"nodes":[{"id":1}],"adjacency":[[]]}""", "node-link")]
    public void What_cannot_be_read_rightly_is_refused(string text, string cause) =>
        Refusal.Names<InvalidDataException>(() => Read(text), cause);

    [Theory]
    [InlineData("""<data key="w">@</data>""")]
    [InlineData("""<data key="w"><![CDATA[@]]></data>""")]
    [InlineData("""<data key="@"/>""")]
    public void A_huge_xml_value_is_refused_at_the_limit(string data) =>
        Refusal.Names<InvalidDataException>(() => Read(GraphML(WeightKey, Huge(data))), "line 1", "limit of 16000000");

    [Fact]
    public void Huge_text_that_is_not_used_is_passed_over_but_deep_nesting_is_not()
    {
        Assert.Equal(2, Read(GraphML("", Huge("""<data key="icon"><picture>@</picture></data>"""))).GetRowCount());
        string deep = string.Concat(Enumerable.Repeat("<a>", 99).Concat(Enumerable.Repeat("</a>", 99)));
        Refusal.Names<InvalidDataException>(() => Read(GraphML("", $"""<data key="d">{deep}</data>""")), "limit of 64");
        Refusal.Names<InvalidDataException>(
            () => Read(Huge("""{"metadata":{"a":"@"},"incidences":[]}""")),
            "limit of 16000000"
        );
    }

    [Fact]
    public void Hif_tokens_may_straddle_the_pieces_in_which_the_file_is_read()
    {
        IEnumerable<string> incidences = Enumerable
            .Range(0, 9000)
            .Select(at => $$$"""{"attrs":{"edge":[{"node":0}]},"node":"é😀{{{at}}}","edge":{{{at % 3000}}}.0}""");
        Assert.Equal(
            Enumerable.Range(0, 3000).Select(at => new[] { $"é😀{at}", $"é😀{at + 3000}", $"é😀{at + 6000}" }),
            Read($$"""{"incidences":[{{string.Join(',', incidences)}}]}""").GetColumn<string[]>("members")
        );
    }

    private static string Huge(string text) => text.Replace("@", new string('7', 17_000_000), StringComparison.Ordinal);

    private static string GraphML(string keys, string data) =>
        $"""<graphml>{keys}<graph><edge source="a" target="b">{data}</edge><edge source="b" target="c"/></graph></graphml>""";

    private static void AssertReading(string text, string expected, string? warning)
    {
        NetworkFile file = Read(text, Real);
        Assert.Equal(expected, Spelled(file));
        Assert.Equal(expected, Spelled(Read(text, file.Reading.Options)));
        Assert.Equal(warning is null ? 0 : 1, file.Reading.Warnings.Count);
        Assert.All(file.Reading.Warnings, found => Assert.Contains(warning!, found, StringComparison.Ordinal));
    }

    private static NetworkFile Read(string text, NetworkFileOptions? options = null) =>
        text.AsSpan().ContainsAny('\n', '<', '{')
            ? new MLContext().Data.ReadNetwork(new MemoryStream(Encoding.UTF8.GetBytes(text)), options)
            : new MLContext().Data.LoadNetwork(Path.Combine(Repository.Root, "tests", "Cases", text), options);

    private static string Spelled(NetworkFile file)
    {
        IEnumerable<string> rows = file.Preview()
            .RowView.Select(row =>
            {
                string[] cells =
                [
                    .. row.Values.Select(cell => Convert.ToString(cell.Value, CultureInfo.InvariantCulture)!),
                ];
                return $"{string.Join('|', cells[..^1]).TrimEnd('|')}={cells[^1]}";
            });
        return $"{file.Columns.Kind}{(file.Columns.Directed ? ">" : "")} {string.Join(' ', rows)}";
    }
}
