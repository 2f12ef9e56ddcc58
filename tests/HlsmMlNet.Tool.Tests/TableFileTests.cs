using System.IO.Compression;
using Parquet;
using Parquet.Schema;
using Parquet.Serialization;

namespace HlsmMlNet.Tool.Tests;

/// <summary>Parquet and Excel files as various programs write them.</summary>
public class TableFileTests : ToolTest
{
    private static readonly string Cases = Path.Combine(Repository.Root, "tests", "Cases");

    [Theory]
    [InlineData("frame-index.parquet", "", "  src,dst\n  Abri,Bolo\n", "8 nodes, 12 edges")]
    [InlineData("two-level-index.parquet", "", "  u0,u0\n  u0,u1\n", "120 rows")]
    [InlineData("binary-ids.parquet", "", "  0xff80,0xff81\n", "7 nodes, 9 edges")]
    [InlineData(
        "rle-boolean.parquet",
        "--label checked",
        "  Abri,Bolo,False\n  Abri,Cemi,True\n",
        "8 edges in 12 observed"
    )]
    [InlineData("rle-labels-v1.parquet", "", "  0,10,1\n", "54 edges in 112 observed")]
    [InlineData("rle-labels-v2.parquet", "", "  0,10,1\n", "54 edges in 112 observed")]
    [InlineData("unused-decimal.parquet", "--layer none", "not used: 'wei'", "7 nodes, 9 edges")]
    [InlineData("odd-types.parquet", "--layer none --weight half --values real", "  0,11,0.5\n", "structs in 'list'")]
    [InlineData("band-header.xlsx", "--sheet Edges", "  Vertex 1,Vertex 2\n  Abri,Bolo\n", "8 nodes, 12 edges")]
    [InlineData("styled-corner.xlsx", "--values real", "  a,b,1.234\n  b,c,2.345\n  c,a,12.345\n", "3 rows")]
    [InlineData("uncached-formulas.xlsx", "--weight none", "formulas in column C have no value", "3 edges")]
    public void A_file_gives_its_rows(string name, string flags, string rows, string counts) =>
        AssertHas(Run($"inspect {Case(name)} {flags}".Trim()), rows, counts);

    [Theory]
    [InlineData("unused-decimal.parquet", "", "the column 'wei' cannot be read")]
    [InlineData("unused-decimal.parquet", "--weight wei", "the column 'wei' cannot be read")]
    [InlineData("uncached-formulas.xlsx", "", "column C have never been calculated")]
    public void A_column_that_cannot_be_read_is_refused_where_it_is_used(string name, string flags, string cause) =>
        AssertRefused($"inspect {Case(name)} {flags}".Trim(), cause);

    [Fact]
    public async Task A_folder_of_parts_is_one_table_with_the_keys_in_its_folders_names()
    {
        Assert.Contains("8 nodes, 12 edges", Run($"inspect {CopyOfParts()}"), StringComparison.Ordinal);
        foreach (var (layer, target) in new[] { ("at%20home", "b"), ("work", "c") })
        {
            Directory.CreateDirectory(Scratch[$"set/layer={layer}"]);
            await ParquetSerializer.SerializeAsync<Pair>(
                [new() { Source = "a", Target = target }],
                Scratch[$"set/layer={layer}/part-0"]
            );
        }

        AssertHas(Run("inspect ~set"), "  a,b,at home\n  a,c,work\n");
        File.Copy(Path.Combine(Cases, "frame-index.parquet"), Scratch["set/layer=work/part-1"]);
        AssertRefused("inspect ~set", "different columns");
        Scratch.Write("set/more.csv", "a,d\n");
        AssertRefused("inspect ~set", "more.csv is none");
        Directory.CreateDirectory(Scratch["set/_delta_log"]);
        AssertRefused("inspect ~set", "deleted rows");
    }

    [Theory]
    [InlineData("inspect", "edges.parquet")]
    [InlineData("inspect", "edges.xlsx")]
    [InlineData("positions", "model.zip")]
    public void A_git_lfs_pointer_is_named_whatever_it_stands_for(string command, string name)
    {
        File.Copy(Path.Combine(Cases, "lfs-pointer.dat"), Scratch[name]);
        AssertRefused($"{command} ~{name}", "Git LFS pointer");
    }

    [Theory]
    [InlineData(
        "Mail;Source,,Target;Name,Age,Name;a,30,b;b,40,c",
        "--layer none",
        "  Source Name,Target Name\n  a,b\n"
    )]
    [InlineData("source,target;a,b,x;c,d,y", "", "  a,b,x\n")]
    [InlineData("source,target,weight;a,b,=2;b,c,=0;c,a,#N/A", "--values real", "  a,b,2\n  b,c,0\n  c,a,\n")]
    public void A_sheet_gives_its_rows(string sheet, string flags, string rows) =>
        AssertHas(Run($"inspect {Workbook(sheet)} {flags}".Trim()), rows);

    [Theory]
    [InlineData("source,target,weight;a,b,=0;b,c,=0")]
    [InlineData("source,target,weight;a,b,#N/A;b,c,#N/A")]
    public void Formulas_whose_values_are_made_up_or_all_errors_are_refused(string sheet) =>
        AssertRefused($"inspect {Workbook(sheet)}", "formulas in column C");

    [Fact]
    public void A_huge_cell_is_refused_at_the_limit() =>
        AssertRefused(
            $"inspect {Workbook($"source,target;a,{new string('b', 1_100_000)}")}",
            "a value in xl/worksheets/sheet1.xml is longer than the limit of 1000000"
        );

    private static void AssertHas(string text, params string[] parts) =>
        Assert.All(parts, part => Assert.Contains(part, text, StringComparison.Ordinal));

    private static string Cell(string text) =>
        text switch
        {
            "" => "<c/>",
            ['=', .. var value] => $"<c><f>A1</f><v>{value}</v></c>",
            ['#', ..] => $"<c t=\"e\"><f>A1</f><v>{text}</v></c>",
            [>= '0' and <= '9', ..] => $"<c><v>{text}</v></c>",
            _ => $"<c t=\"inlineStr\"><is><t>{text}</t></is></c>",
        };

    private void AssertRefused(string line, string cause)
    {
        var (code, _, error) = Try(line);
        Assert.Equal(1, code);
        AssertHas(error, cause);
    }

    private string CopyOfParts()
    {
        Directory.CreateDirectory(Scratch["parts.parquet"]);
        foreach (string part in Directory.GetFiles(Path.Combine(Cases, "parts-folder.parquet")))
            File.Copy(part, Scratch[$"parts.parquet/{Path.GetFileName(part)}"]);
        return "~parts.parquet";
    }

    /// <summary>A workbook that asks to be calculated on loading, with rows between semicolons. =2 is a formula of that value.</summary>
    private string Workbook(string sheet)
    {
        const string Part = "xl/worksheets/sheet1.xml";
        string name = Case("uncached-formulas.xlsx");
        IEnumerable<string> rows = sheet
            .Split(';')
            .Select(row => $"<row>{string.Concat(row.Split(',').Select(Cell))}</row>");
        using ZipArchive zip = ZipFile.Open(Scratch[name[1..]], ZipArchiveMode.Update);
        zip.GetEntry(Part)!.Delete();
        using var writer = new StreamWriter(zip.CreateEntry(Part).Open());
        writer.Write(
            $"<worksheet xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"><sheetData>{string.Concat(rows)}</sheetData></worksheet>"
        );
        return name;
    }

    private sealed class Pair
    {
        public string? Source { get; set; }

        public string? Target { get; set; }
    }

    [Fact]
    public async Task Times_of_day_and_decimals_are_spelled_by_their_values()
    {
        DataField[] fields =
        [
            new DecimalDataField("source", 9, 2),
            new DecimalDataField("target", 25, 6),
            new TimeDataField("layer", TimeUnitPrecision.Micros),
        ];
        await using (FileStream stream = File.Create(Scratch["edges.parquet"]))
        await using (
            ParquetWriter writer = await ParquetWriter.CreateAsync(
                new ParquetSchema(fields),
                stream,
                cancellationToken: TestContext.Current.CancellationToken
            )
        )
        {
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            await group.WriteAsync<decimal>(
                fields[0],
                (decimal[])[7m, 1.5m],
                cancellationToken: TestContext.Current.CancellationToken
            );
            await group.WriteAsync<decimal>(
                fields[1],
                (decimal[])[1.5m, 100m],
                cancellationToken: TestContext.Current.CancellationToken
            );
            await group.WriteAsync<long>(
                fields[2],
                (long[])[32_590_000_000, 500_000],
                cancellationToken: TestContext.Current.CancellationToken
            );
        }

        AssertHas(Run("inspect ~edges.parquet"), "  7,1.5,09:03:10\n  1.5,100,00:00:00.5\n", "3 nodes");
    }
}
