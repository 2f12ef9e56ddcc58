using static HlsmMlNet.Tests.Reading.Texts;

namespace HlsmMlNet.Tests.Reading;

/// <summary>JSON Lines, node-link JSON, GML and matrices, each told by its content alone.</summary>
public class JsonAndMatrixTests
{
    private const string Symmetric = ",a,b,c\na,0,2,0\nb,2,0,5\nc,0,5,0\n",
        Attendance = "who,e1,e2,e3,e4,e5\nann,1,0,0,0,1\nbob,1,1,0,0,0\ncy,0,1,0,0,1\n";

    [Theory]
    [InlineData(
        """{"user":{"id":7},"item":"a","rating":4}"""
            + "\n\n"
            + """{"item":"é","user":{"id":8},"rating":0}"""
            + "\n"
            + """{"item":"é","user":{"id":7},"rating":1}""",
        "Bipartite 7|a 7|é"
    )]
    [InlineData("""[{"from":"a","to":"b","layer":"x"}, {"to":"c","from":"b","layer":"y"}]""", "Multilayer a|b|x b|c|y")]
    [InlineData(
        """{"directed":true,"graph":{},"nodes":[{"id":0},{"id":5}],"links":[{"source":5,"target":0,"layer":"x"}]}""",
        "Multilayer> 5|0|x"
    )]
    [InlineData(
        """{"nodes":[{"id":"a"}],"edges":[{"source":"a","target":"b"},{"source":"b","target":"c","weight":0}],"directed":false}""",
        "Pairs a|b"
    )]
    [InlineData(
        """{"nodes":[{"name":"ann"},{"name":"bob"},{"name":"ann"}],"links":[{"source":1,"target":0,"value":3}]}""",
        "Pairs bob|ann (0)"
    )]
    [InlineData(
        """{"elements":{"nodes":[],"edges":[{"data":{"source":"a","target":"b","relation":"x"}}]}}""",
        "Multilayer a|b|x"
    )]
    [InlineData(
        """{"options":{"type":"directed"},"nodes":[{"key":"a"}],"edges":[{"source":"a","target":"b","attributes":{"weight":2}}]}""",
        "Pairs> a|b"
    )]
    [InlineData(
        "Creator \"x [y\"\ngraph\n[\n directed 1 # note\n edge [ source 1 target 2 layer \"x\" graphics [ w 1 ] ]\n node [ id 1 label \"A &amp;\nB\" ] node [id 2]\n]",
        "Multilayer> A & B|2|x"
    )]
    [InlineData("*Arcs\n1 2 1\n2 3 1\n", "Pairs> 1|2 2|3")]
    [InlineData(Symmetric, "Pairs a|b b|c")]
    [InlineData(",V1,V2,V3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", "Pairs 1|2 2|3")]
    [InlineData(",X7,Ann.Li,c\n7,0,1,0\nAnn Li,1,0,1\nc,0,1,0\n", "Pairs 7|Ann Li Ann Li|c")]
    [InlineData(",c,a,b\na,0,0,2\nb,5,2e0,0\nc,0,0,5\n", "Pairs a|b c|b")]
    [InlineData(",a,b,Total\na,0,1,1\nb,1,0,1\nTotal,1,1,2\n", "Pairs a|b")]
    [InlineData(
        """{"nodes":[{"id":1},{"id":2},{"id":3}],"links":[{"source":0,"target":1},{"source":1,"target":2}]}""",
        "Pairs 1|2 2|3"
    )]
    [InlineData("""{"elements":[{"data":{"id":"a"}},{"data":{"source":"a","target":"b"}}]}""", "Pairs a|b")]
    [InlineData("~id,~from,~to,~label,weight:Double\ne1,a,b,knows,0.5\ne2,b,c,knows,0\n", "Multilayer> a|b|knows")]
    [InlineData("\"a\" \"b\" \"c\"\n\"a\" 0 1 0\n\"b\" 0 0 1\n\"c\" 1 0 0\n", "Pairs> a|b b|c c|a")]
    [InlineData("id;1;2;3\n1;;1;\n2;;;1\n3;;;\n", "Pairs 1|2 2|3")]
    [InlineData("0 1 0 0 0 0\n0 0 0 0 0 0\n1 0 0 0 0 0\n0 0 0 0 0 0\n0 0 0 0 0 0\n0 0 0 0 0 0\n", "Pairs> 1|2 3|1")]
    [InlineData(Attendance, "Bipartite ann|e1 ann|e5 bob|e1 bob|e2 cy|e2 cy|e5")]
    public void A_file_gives_its_edges(string text, string reading) => Assert.Equal(reading, Spelled(Read(text)));

    [Fact]
    public void A_matrix_follows_the_options()
    {
        Assert.Equal("Pairs a|b=2 b|c=5", Spelled(Read(Symmetric, new() { Values = EdgeValues.Counts })));
        Assert.Equal("Pairs> a|b b|a b|c c|b", Spelled(Read(Symmetric, new() { Directed = true })));
        Assert.Equal("Pairs b|c", Spelled(Read(Symmetric, new() { Threshold = 3 })));
        Assert.Equal(
            "Hypergraph ann|bob ann|cy bob|cy",
            Spelled(Read(Attendance, new() { Kind = NetworkKind.Hypergraph }))
        );
        var ratings = new NetworkFileOptions { Format = NetworkFormat.Matrix, Values = EdgeValues.Real };
        Assert.Equal("Bipartite u|x=0 v|y=4", Spelled(Read(",x,y\nu,0,\nv,,4\n", ratings)));
    }

    [Theory]
    [InlineData(Symmetric)]
    [InlineData(Attendance)]
    [InlineData("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight 2 ] ]")]
    [InlineData("""{"links":[{"source":"a","target":"b"}]}""")]
    public void The_options_that_were_decided_read_the_file_alike(string text)
    {
        NetworkFile file = Read(text);
        Assert.Equal(Spelled(file), Spelled(Read(text, file.Reading.Options)));
    }

    [Theory]
    [InlineData("{\"from\":1,\"to\":2}\n{\"from\":1,\"to\":3}\n{\"from\":1,", "line 3: this is not valid JSON")]
    [InlineData("{\"from\":1,\"to\":2}\n{\"from\":1,\"to\":3}\n[1,2]", "line 3: expected an object")]
    [InlineData("{\"from\":1,\"to\":2}\n{\"from\":1,\"to\":3,\"to\":4}", "line 2: the name 'to' occurs twice")]
    [InlineData("""{"links":[{"source":1,"target":2},{"source":1}]}""", "link 2: it has no target")]
    [InlineData(
        """{"nodes":[{"name":"a"}],"links":[{"source":0,"target":2}]}""",
        "its target is 2, and there are 1 nodes"
    )]
    [InlineData("graph [ node [ id 1 ]\n edge [ source 1 target 2 ] ]", "line 2: there is no node with the id 2")]
    [InlineData("graph [ node [ id 1 ]\n edge [ source 1 target 1 ]", "ends before a ]")]
    [InlineData(",a,b,c,note\na,0,2,0,x\nb,2,0,5,y\nc,0,5,0,z\n", "named like its rows")]
    [InlineData("graph [ ]\ngraph [ ]", "line 2: a second graph")]
    [InlineData("1 2 3 4 5 6\n2 2 3 4 5 6\n3 2 3 4 5 6\n4 2 3 4 5 6\n5 2 3 4 5 6\n6 2 3 4 5 6\n", "Format = Matrix")]
    public void What_cannot_be_read_is_refused(string text, string cause) =>
        Refusal.Names<InvalidDataException>(() => Read(text), cause);
}
