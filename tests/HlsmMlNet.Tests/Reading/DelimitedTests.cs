using System.IO.Compression;
using System.Text;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Tests.Reading;

public class DelimitedTests
{
    private const string Clean = "source,target,layer\n007,NA,café\nNA,7,café\n7,007,x\n";

    private static readonly Edge[] Expected = [new("007", "NA", "café"), new("NA", "7", "café"), new("7", "007", "x")];

    [Theory]
    [InlineData(Clean)]
    [InlineData("source;target;layer\r\n007;NA;café\r\nNA;7;café\r\n7;007;x")]
    [InlineData("FROM\tTo\tLayer\r007\tNA\tcafé\rNA\t7\tcafé\r7\t007\tx\r")]
    [InlineData("src   dst layer\n 007 NA  café\nNA\t7 café \n7 007 x\n")]
    [InlineData("sep=|\nsource|target|layer\n007|NA|café\nNA|7|café\n7|007|x\n")]
    [InlineData(
        "My links, as of May\n\n source , \"target\",layer\n\"007\" , NA\u00A0,café\n,,\n\n# a note\n% another\nNA,7,\" café\"\n=\"7\",007,x\n\x1A"
    )]
    [InlineData("My links,,\n,,\nsource,target,layer,\n007,NA,café,\nsource,target,layer,\nNA,7,café,\n7,007,x,\n")]
    [InlineData("# source target layer\n007 NA café\nNA 7 café\n7 007 x\n")]
    [InlineData("id,Relation,note,Tail,Head\n1,café,\"a, \"\"b\"\"\nc\",NA,007\n2,café,,7,NA\n3,x,,007,7\n")]
    [InlineData("007,NA,café\nNA,7,café\n7,007,x\n")]
    [InlineData("007\tcafé\tNA\nNA\tcafé\t7\n7\tx\t007\n")]
    [InlineData("layer,i,j\ncafé,007,NA\ncafé,NA,7\nx,7,007\n")]
    [InlineData(
        "# columns: source,target,layer\nTrade by exporter, importer, commodity\nsource,target,layer\n007,NA,café\nNA,7,café\n7,007,x\n"
    )]
    [InlineData("wer,wen,wo\n007,NA,café\nNA,7,café\n7,007,x\n")]
    [InlineData("source,target,layer,weight\n007,NA,café,2\nNA,7,café,-1\n7,NA,x,0\n7,007,x,\"0,5\"\n")]
    public void Text_as_people_save_it_gives_the_clean_rows(string text) => Assert.Equal(Expected, Cells(Read(text)));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("windows-1252", false)]
    public void Every_usual_encoding_is_read_plain_or_compressed(string name, bool marked)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.Preamble : [], .. encoding.GetBytes(Clean)];
        Assert.Equal(Expected, Cells(Read(bytes)));
        Assert.Equal(Expected, Cells(Read(Gzip(bytes))));
    }

    [Fact]
    public void Letters_and_line_ends_may_straddle_the_buffers()
    {
        Edge[] rows = [.. Enumerable.Range(0, 40_000).Select(row => new Edge($"é{row}", $"語{row % 7}", "😀"))];
        byte[] bytes = Encoding.UTF8.GetBytes(
            "source,target,layer\r\n" + string.Concat(rows.Select(row => $"{row.Source},{row.Target},{row.Layer}\r\n"))
        );
        Assert.Equal(rows, Cells(Read(Gzip(bytes))));
        Refusal.Names<InvalidDataException>(() => Read([.. bytes, .. "a,b\n"u8]), "line 40002");
        Refusal.Names<InvalidDataException>(
            () => Read([.. bytes, .. "a,b,"u8, 0xE9, (byte)'\n']),
            "line 40002",
            "NetworkFileOptions.Encoding"
        );
        Refusal.Names<InvalidDataException>(
            () => Read([.. "a,b,"u8, 0xE9, .. "\na,b,é\n"u8]),
            "line 1",
            "NetworkFileOptions.Encoding"
        );
        Refusal.Names<InvalidDataException>(() => Read(Gzip(bytes)[..^9]), "truncated");
        Refusal.Names<InvalidDataException>(() => Read(Gzip(bytes)[..5000]), "truncated");
    }

    [Fact]
    public void Labels_have_several_spellings_and_may_be_missing() =>
        Assert.Equal(
            [1, 0, 1, 0, float.NaN],
            Read("source,target,layer,LABEL\na,b,x,Yes\na,c,x,FALSE\na,d,x,1E+00\na,e,x,no\na,f,x,\n")
                .GetColumn<float>("Label")
        );

    [Theory]
    [InlineData("13/04/2020;03/04/2020", "2020-04-13 2020-04-03")]
    [InlineData("4/13/2020;4/3/2020 1:30 PM", "2020-04-13 2020-04-03T13:30:00")]
    [InlineData("03.04.2020;04.04.2020", "2020-04-03 2020-04-04")]
    [InlineData("3 Apr 2020;April 4, 2020", "2020-04-03 2020-04-04")]
    [InlineData("Nov-98;Dec-98", "1998-11 1998-12")]
    [InlineData("1,5;10", "1.5 10")]
    public void Times_are_respelled(string times, string expected)
    {
        NetworkFile file = Read("from;to;date\n" + string.Concat(times.Split(';').Select(time => $"a;b;{time}\n")));
        Assert.Equal(NetworkKind.Dynamic, file.Columns.Kind);
        Assert.Equal(expected.Split(' '), Cells(file).Select(cell => cell.Layer));
    }

    [Fact]
    public void Weights_become_edges_by_a_threshold_or_by_surplus()
    {
        const string Trade =
            "from;to;layer;value\na;b;x;1.200,5\nc;a;y;1\u00A0000,0\na;c;y;1 000\nb;a;x;700\nb;a;x;600\na;c;x;0,1\n";
        string Edges(NetworkFileOptions options) =>
            string.Join(' ', Cells(Read(Trade, options)).Distinct().Select(cell => cell.Source + cell.Target));
        Assert.Equal("ab ca ac ba", Edges(new() { WeightColumn = "VALUE", Threshold = 1000 }));
        Assert.Equal("ba ac", Edges(new() { Surplus = true }));
    }

    [Theory]
    [InlineData("from,to,date\na,b,03/04/2020\n", "'03/04/2020'", "NetworkFileOptions.DayFirst")]
    [InlineData("from;to;layer;weight\na;b;x;1,234\n", "'1,234'", "NetworkFileOptions.DecimalComma")]
    [InlineData("source,target,year,commodity\na,b,2020,x\n", "year, commodity", "NetworkFileOptions.LayerColumn")]
    [InlineData("source,target,foo,bar\na,b,c,d\n", "foo, bar", "LayerColumn = \"none\"")]
    [InlineData("a,b,x,yes\na,c,x,no\n", "1, 2, 3, 4", "LayerColumn = \"3\"")]
    [InlineData("source,target,layer\n\"Big Al,b,x\na,c,x\ndisk 5\",d,x\n", "since line 2", "never closed")]
    [InlineData("1 2 3 1\n2 3 4 1\n", "1, 2, 3, 4", "SourceColumn = \"1\"")]
    [InlineData("source,label\na,1\n", "two id columns", "source, label")]
    [InlineData("source,target,layer\na,b,x\na,Smith, J,x\na,c,x\n", "line 3", "found 4")]
    [InlineData("source,target,layer\na,b,x\n\"a,b,x\na,c,x\n", "line 3", "never closed")]
    [InlineData("source,target,layer,label\na,b,x,2\n", "line 2", "'2'")]
    [InlineData("data\0\0", "line 1", "not a text file")]
    [InlineData("\n\n", "no rows", "no edges")]
    public void Ambiguous_and_malformed_files_are_refused_by_cause(string text, string cause, string remedy) =>
        Refusal.Names<InvalidDataException>(() => Read(text), cause, remedy);

    [Fact]
    public void Limits_are_refused_by_their_number()
    {
        Refusal.Names<InvalidDataException>(() => Read(Clean + new string('x', 3_000_000)), "line 5", "1000000");
        Refusal.Names<InvalidDataException>(() => Read(Clean + "a,b," + new string('x', 5000)), "line 5", "4096");
        Refusal.Names<InvalidDataException>(
            () => Read(string.Join(',', Enumerable.Range(0, 10_001)), new() { Format = NetworkFormat.Hyperedges }),
            "line 1",
            "10000"
        );
        Refusal.Names<InvalidDataException>(
            () => Read(new string('[', 100), new() { Format = NetworkFormat.Hif }),
            "depth of 64"
        );
    }

    [Theory]
    [InlineData("Work", "work.")]
    [InlineData("a b", "a\u00A0b")]
    [InlineData("Zo\u00EB", "Zoe\u0308")]
    public void Ids_that_look_alike_stay_apart_and_are_pointed_out(string first, string second)
    {
        NetworkFile file = Read($"source,target,layer\nx,y,{first}\nx,y,{second}\n");
        Assert.Equal([first, second], Cells(file).Select(cell => cell.Layer));
        Assert.Contains($"'{first}' and '{second}'", file.Description, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("user,item,context\n1,102,1\n2,103,2\n", "1 102 1")]
    [InlineData("a,b,x\nb,c,x\nhead,tail,x\n", "a b x")]
    public void Chance_likenesses_do_not_reorder_or_drop_rows(string text, string first) =>
        Assert.Equal(first, Cells(Read(text)).Select(cell => $"{cell.Source} {cell.Target} {cell.Layer}").First());

    [Fact]
    public void A_labelled_table_of_triples_is_not_taken_for_larger_hyperedges() =>
        Assert.Equal(
            [true, false],
            Read("a,b,c,label\nx,y,z,1\nx,y,w,0\n", new() { Kind = NetworkKind.Hypergraph }).GetColumn<bool>("Label")
        );

    [Fact]
    public void More_rows_of_a_network_follow_its_order_and_its_weight_rule()
    {
        var options = new NetworkFileOptions { Threshold = 2 };
        NetworkFile network = Read("source,target,layer,weight\n1,5,1,2\n2,6,2,2\n", options);
        Assert.Equal([new("1", "5", "1"), new("2", "6", "2")], Read("1,5,1\n2,6,2\n", options.For(network)).Edges);

        NetworkFile light = Read("source,target,layer,weight\n1,6,1,1\n", options.For(network));
        Assert.Empty(light.Edges);
        Assert.Equal([1, 1, float.NaN], network.WithUnobserved(light).GetColumn<float>("Label"));

        NetworkFile triples = Read("a r b\nb r c\n");
        Assert.Equal([new("a", "c", "r")], Read("a r c\n", new NetworkFileOptions().For(triples)).Edges);
    }

    [Fact]
    public void Hashtags_are_ids_and_the_description_says_so()
    {
        NetworkFile file = Read("node1,node2,node3\n#a,#b,#c\n# a note\n");
        Assert.Equal((NetworkKind.Hypergraph, new Edge("#a", "#b", "#c")), (file.Columns.Kind, Cells(file).Single()));
        Assert.Contains("NetworkFileOptions.Comment", file.Description, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(
        NetworkFormat.Delimited,
        "Title\nsource;target;date;label;weight\n\"a\";b;13/04/2020;1;1,5\n#x\nb;c;14/04/2020;no;2\n"
    )]
    [InlineData(NetworkFormat.Delimited, "a,r,b\nb,r,c\n")]
    [InlineData(NetworkFormat.Triples, "a\tr\tb\nb\tr\tc\n")]
    [InlineData(NetworkFormat.Hyperedges, "a,b\nb,c,d,e\n")]
    [InlineData(NetworkFormat.Comune, "1 1 2 1\n1 2 3 0.5\n")]
    [InlineData(NetworkFormat.Frostt, "# t\n1 1 2 1\n1 2 3 0.5\n")]
    [InlineData(NetworkFormat.Multinet, "#TYPE\nmultiplex\n#LAYERS\nx,DIRECTED\n#EDGES\na,b,x\nb,c,y\n")]
    [InlineData(
        NetworkFormat.Hif,
        """{"network-type":"asc","incidences":[{"edge":1,"node":"a\u00e9"},{"edge":1,"node":2.0,"attrs":{}}]}"""
    )]
    [InlineData(NetworkFormat.Delimited, "% asym\n1 2 1 1600000000\n2 3 1 1600000001\n")]
    [InlineData(NetworkFormat.Frostt, "sptensor\n3\n2 2 2\n1\n1 1 2 1\n")]
    [InlineData(NetworkFormat.GraphML, GraphFormatTests.GraphML)]
    [InlineData(NetworkFormat.Gexf, GraphFormatTests.Gexf)]
    [InlineData(NetworkFormat.Pajek, GraphFormatTests.Pajek)]
    [InlineData(NetworkFormat.MatrixMarket, GraphFormatTests.Matrix)]
    [InlineData(NetworkFormat.NTriples, GraphFormatTests.NTriples)]
    [InlineData(NetworkFormat.NetworkX, GraphFormatTests.NetworkX)]
    public void Mangled_files_are_read_or_refused_and_never_crash(NetworkFormat format, string text)
    {
        var random = new Random(1);
        byte[] spice = [.. "\",;\t \r\n#-/.0{}[]\\='"u8, 0, 0xFF, 0xC3];
        int refused = 0;
        for (int round = 0; round < 600; round++)
        {
            List<byte> bytes = [.. round % 10 == 0 ? Gzip(Encoding.UTF8.GetBytes(text)) : Encoding.UTF8.GetBytes(text)];
            for (int edits = random.Next(1, 5); edits > 0 && bytes.Count > 0; edits--)
            {
                int at = random.Next(bytes.Count);
                bytes.RemoveRange(at, Math.Min(random.Next(4), bytes.Count - at));
                bytes.InsertRange(at, random.GetItems(spice, random.Next(3)));
            }

            Exception? error = Record.Exception(() => Read([.. bytes], new() { Format = format }).Preview());
            Assert.True(error is null or InvalidDataException, $"{Encoding.Latin1.GetString([.. bytes])}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, 599);
    }

    private static NetworkFile Read(string text, NetworkFileOptions? options = null) =>
        Read(Encoding.UTF8.GetBytes(text), options);

    private static NetworkFile Read(byte[] bytes, NetworkFileOptions? options = null) =>
        new MLContext().Data.ReadNetwork(new MemoryStream(bytes), options);

    private static Edge[] Cells(NetworkFile file) => file.Cells(file.Columns);

    private static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Fastest))
            packer.Write(bytes);
        return packed.ToArray();
    }
}
