using System.IO.Compression;
using System.Text.Json;
using System.Text.RegularExpressions;
using Parquet.Serialization;

namespace HlsmMlNet.Tool.Tests;

public class ReadingTests : ToolTest
{
    private const string Quickest = "--rank 1 --penalty 1 --iterations 2 --out ~model.zip --json";

    public static TheoryData<string> Cases { get; } =
    [.. File.ReadLines(Path.Combine(Repository.Root, "tests", "Cases", "cases.csv")).Skip(1)];

    // The last column is what may happen instead: a refusal whose flags give the right reading, or a message with that text.
    [Theory]
    [MemberData(nameof(Cases))]
    public void A_file_as_people_have_it_is_read_rightly_or_says_why_not(string row)
    {
        if (row.Split(',', 7) is not [var name, var flags, var kind, var nodes, var layers, var edges, var otherwise])
            throw new FormatException(row);
        otherwise = otherwise.Trim('"');
        Case("coords_layout.txt");
        string file = $"{Case(name)} {flags}".Trim();
        var (code, output, error) = Try($"fit {file} {Quickest}");
        string expected = Expected(name, kind, nodes, layers, edges);
        bool IsRight(string json) => Regex.IsMatch(Reading(json), expected);
        if (otherwise == "refuse" && code != 0)
        {
            Assert.True(
                Remedies(error)
                    .Any(remedy => Try($"fit {file} {remedy} {Quickest}") is (0, var json, _) && IsRight(json)),
                $"No remedy gives {expected}: {error}"
            );
            return;
        }

        bool isExplained = otherwise is not ("" or "refuse") && error.Contains(otherwise, StringComparison.Ordinal);
        if (isExplained && (code != 0 || !IsRight(output)))
            return;

        Assert.True(code == 0, error);
        Assert.Matches(expected, Reading(output));
        JsonElement network = JsonElement.Parse(output).GetProperty("network");

        // What inspect spells out reads the same.
        string command = Run($"inspect {file}")
            .TrimEnd()
            .Split('\n')[^1]
            .Split(name + " ")[1]
            .Replace(" --out model.zip", "", StringComparison.Ordinal);
        Assert.Equal(
            network.ToString(),
            JsonElement.Parse(Run($"fit ~{name} {command} {Quickest}")).GetProperty("network").ToString()
        );
    }

    [Fact]
    public void An_ambiguous_file_gets_a_command_for_each_reading_and_inspect_gives_reasons()
    {
        Assert.Matches(
            "hlsm fit .*dat --source 2 --target 3 --time 1; or hlsm fit ",
            Try($"fit {Case("time-first.dat")} {Quickest}").Error
        );
        Case("coords_layout.txt");
        Assert.Matches(
            "(?s)format +comune, since .*ann,bob,1.*4 nodes, 2 layers, 5 edges",
            Run($"inspect {Case("coords.edges")}")
        );
        Scratch.Write("odd.csv", "source,target,$(x) y's\na,b,c\n");
        Assert.Contains(@"--layer '$(x) y'\''s'", Run("inspect ~odd.csv"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("source,target")]
    [InlineData("user,item")]
    public void No_output_of_two_ids_has_a_layer(string header)
    {
        Edge[] edges = [.. Simulate.Communities(40, 1, 200, 2).Edges];
        Scratch.Write(
            "edges.csv",
            $"{header}\n" + string.Concat(edges.Select(edge => $"{edge.Source},{edge.Target}\n"))
        );
        var (_, _, summary) = Try("fit ~edges.csv --out ~model.zip --rank 3");
        Run("report ~model.zip --out ~page.html");
        Run("export ~model.zip --out ~plain");
        string[] columns = [.. header.Split(','), "score", "probability"];
        Assert.All(
            [
                "score ~model.zip ~edges.csv",
                "top ~model.zip",
                $"top ~model.zip --source {edges[0].Source}",
                $"top ~model.zip --target {edges[0].Target}",
            ],
            line =>
            {
                Assert.Equal(columns, Table(line)[0]);
                Assert.Equal(4, Table(line)[1].Length);
            }
        );
        Assert.Contains("auc", Run($"evaluate ~edges.csv {Quick}"), StringComparison.Ordinal);
        static string WithoutCode(string file) => Regex.Replace(File.ReadAllText(file), "(?s)<script>.*</script>", "");
        string[] files = [Scratch["page.html"], .. Directory.GetFiles(Scratch["plain"])];
        Assert.All(
            [summary, .. files.Select(Path.GetFileName), .. files.Select(WithoutCode)],
            text => Assert.DoesNotMatch("(?i)layer|three-way", text)
        );

        // The export's formula gives the model's score.
        double[] Numbers(string name, string id) =>
            [
                .. File.ReadLines(Scratch[$"plain/{name}.csv"])
                    .Select(line => line.Split(','))
                    .First(row => row[0] == id)
                    .Skip(1)
                    .Select(double.Parse),
            ];
        double[] x = Numbers("nodes", edges[0].Source),
            y = Numbers("targets", edges[0].Target);
        double product = File.ReadLines(Scratch["plain/core.csv"])
                .Skip(1)
                .Select(line => Array.ConvertAll(line.Split(','), double.Parse))
                .Sum(entry => entry[2] * x[(int)entry[0]] * y[(int)entry[1]]),
            bias = JsonElement.Parse(File.ReadAllText(Scratch["plain/model.json"])).GetProperty("bias").GetDouble();
        int rank = (int)Math.Sqrt(File.ReadLines(Scratch["plain/core.csv"]).Count() - 1);
        product += x.Zip(y, (left, right) => left * right).Skip(1 + rank).Sum();
        Assert.Equal(
            double.Parse(Table("score ~model.zip ~edges.csv")[1][2], provider: null),
            bias + x[0] + y[0] + product,
            1e-4
        );
    }

    [Theory]
    [InlineData("edges.parquet")]
    [InlineData("edges.xlsx")]
    public async Task Parquet_and_Excel_are_read_and_a_damaged_one_is_refused(string name)
    {
        if (name == "edges.xlsx")
            WriteWorkbook(Scratch[name]);
        else
            await ParquetSerializer.SerializeAsync<Mail>(
                [
                    new()
                    {
                        Source = "=a,b",
                        Target = 7,
                        Date = new(2021, 3, 4),
                    },
                    new() { Source = "c", Date = new(2021, 3, 5) },
                ],
                Scratch[name]
            );
        Assert.Matches("(?s)dynamic.*\"'=a,b\",7,2021-03-04\n +c,,2021-03-05\n", Run($"inspect ~{name}"));

        byte[] whole = await File.ReadAllBytesAsync(Scratch[name]);
        var random = new Random(1);
        int refused = 0;
        for (int round = 0; round < 100; round++)
        {
            byte[] damaged = [.. whole];
            damaged[random.Next(whole.Length)] ^= (byte)random.Next(1, 256);
            Scratch.Write(name, damaged);
            refused += Try($"inspect ~{name}").Code;
        }

        Assert.InRange(refused, 1, 99);
    }

    /// <summary>A pattern for <see cref="Reading"/>. What a row leaves empty may be anything.</summary>
    private static string Expected(string name, string kind, params string[] counts)
    {
        // Pajek's arcs are directed whether or not the row says so.
        bool isDirected =
            kind.Contains("directed", StringComparison.Ordinal) || name.Contains("arcs", StringComparison.Ordinal);
        string[] fields = [$"{isDirected}", kind.Replace("directed", "", StringComparison.Ordinal).Trim(), .. counts];
        return $"^{string.Join(' ', fields.Select(field => field == "" ? @"\w+" : field))}$";
    }

    private static string Reading(string json)
    {
        JsonElement network = JsonElement.Parse(json).GetProperty("network");
        string[] fields = ["directed", "kind", "nodes", "layers", "edges"];
        return string.Join(' ', fields.Select(field => network.GetProperty(field)));
    }

    /// <summary>Each run of flags in a message.</summary>
    private static IEnumerable<string> Remedies(string error) =>
        Regex.Matches(error, @"(?: --(?:(?:un)?directed|[a-z-]+ [\w-]+))+").Select(run => run.Value.Trim());

    /// <summary>A title, a header and two rows, whose dates are numbers in a date's style.</summary>
    private static void WriteWorkbook(string path)
    {
        const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"",
            Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Text(string cell, string text) => $"<c r=\"{cell}\" t=\"inlineStr\"><is><t>{text}</t></is></c>";
        static string Links(params (string Type, string Target)[] links) =>
            $"<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">{string.Concat(links.Select(link => $"<Relationship Id=\"{link.Type}\" Type=\"{Relations}/{link.Type}\" Target=\"{link.Target}\"/>"))}</Relationships>";
        string rows =
            $"<row r=\"1\">{Text("A1", "Mail")}</row><row r=\"2\">{Text("A2", "source")}{Text("B2", "target")}{Text("C2", "date")}</row>"
            + $"<row r=\"3\">{Text("A3", "=a,b")}<c r=\"B3\"><v>7</v></c><c r=\"C3\" s=\"1\"><v>44259</v></c></row>"
            + $"<row r=\"4\">{Text("A4", "c")}<c r=\"C4\" s=\"1\"><v>44260</v></c></row>";
        (string Name, string Xml)[] parts =
        [
            ("_rels/.rels", Links(("officeDocument", "xl/workbook.xml"))),
            ("xl/_rels/workbook.xml.rels", Links(("worksheet", "worksheets/sheet1.xml"), ("styles", "styles.xml"))),
            (
                "xl/workbook.xml",
                $"<workbook {Main} xmlns:r=\"{Relations}\"><sheets><sheet name=\"Mail\" sheetId=\"1\" r:id=\"worksheet\"/></sheets></workbook>"
            ),
            (
                "xl/styles.xml",
                $"<styleSheet {Main}><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"14\"/></cellXfs></styleSheet>"
            ),
            ("xl/worksheets/sheet1.xml", $"<worksheet {Main}><sheetData>{rows}</sheetData></worksheet>"),
        ];
        using ZipArchive zip = ZipFile.Open(path, ZipArchiveMode.Create);
        foreach (var (name, xml) in parts)
        {
            using var writer = new StreamWriter(zip.CreateEntry(name).Open());
            writer.Write(xml);
        }
    }

    private sealed class Mail
    {
        public string? Source { get; set; }

        public double? Target { get; set; }

        public DateTime Date { get; set; }
    }
}
