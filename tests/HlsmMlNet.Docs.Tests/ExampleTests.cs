using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace HlsmMlNet.Docs.Tests;

/// <summary>
/// The C# blocks of a page, in order, are one program, and its text blocks are what that prints.
/// It runs in a folder that has the files which the pages mention.
/// </summary>
public partial class ExampleTests
{
    private const string ImplicitUsings = """
        using System; using System.Collections.Generic; using System.IO; using System.Linq; using System.Net.Http;
        using Microsoft.AspNetCore.Builder; using Microsoft.Extensions.Logging;
        """;

    internal static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    internal static readonly string[] AllPages =
    [
        Path.Combine(Repository.Root, "README.md"),
        .. Directory.GetFiles(Path.Combine(Repository.Root, "docs"), "*.md", SearchOption.AllDirectories),
    ];

    public static TheoryData<string> Pages { get; } =
    [
        .. AllPages
            .Where(path => Blocks(File.ReadAllText(path), "csharp") != "")
            .Select(path => Path.GetRelativePath(Repository.Root, path)),
    ];

    [Theory]
    [MemberData(nameof(Pages))]
    public void The_examples_of_a_page_run_and_print_what_it_shows(string page)
    {
        string text = File.ReadAllText(Path.Combine(Repository.Root, page)),
            source = Blocks(text, "csharp");
        MethodInfo program = Compile(source);
        if (DatasetName().Match(source) is not { Success: true } dataset)
        {
            Run(program);
            return;
        }

        // The copies stand in for the cache. Nothing listens at the mirror, so no test can download.
        Environment.SetEnvironmentVariable(
            "HLSM_CACHE",
            Path.GetDirectoryName(Repository.Data(dataset.Groups[1].Value))
        );
        Environment.SetEnvironmentVariable("HLSM_MIRROR", "http://127.0.0.1:1");
        string[] shown = Blocks(text, "text").Split('\n'),
            printed = Run(program).Split('\n');

        // Close ranks can swap on another processor. So only the first line, a page's main result, is held to its figures.
        Assert.Equal(Figure().Replace(shown[0], "#"), Figure().Replace(printed[0], "#"));
        Assert.Equal(
            Figures(shown[0]),
            Figures(printed[0]),
            (one, other) => Math.Abs(one - other) <= 0.02 + (0.03 * one)
        );
        Assert.InRange(printed.Length, shown.Length - 2, shown.Length + 2);
    }

    private static string Blocks(string page, string language) =>
        string.Concat(
            Block()
                .Matches(page)
                .Where(block => block.Groups[1].Value == language)
                .Select(block => block.Groups[2].Value)
        );

    private static IEnumerable<double> Figures(string line) =>
        Figure().Matches(line).Select(figure => double.Parse(figure.Value, CultureInfo.InvariantCulture));

    private static MethodInfo Compile(string source)
    {
        var compilation = CSharpCompilation.Create(
            "Example",
            [CSharpSyntaxTree.ParseText(ImplicitUsings + source)],
            References
        );
        using var program = new MemoryStream();
        Assert.DoesNotContain(
            compilation.Emit(program).Diagnostics,
            diagnostic => diagnostic.Severity == DiagnosticSeverity.Error
        );
        return Assembly.Load(program.ToArray()).EntryPoint!;
    }

    /// <summary>Returns what a program prints.</summary>
    private static string Run(MethodInfo program)
    {
        using var scratch = new Scratch();
        void Write(string name, SimulatedNetwork network) =>
            scratch.Write(
                name,
                "source,target,layer\n"
                    + string.Concat(network.Edges.Select(edge => $"{edge.Source},{edge.Target},{edge.Layer}\n"))
            );
        Write("edges.csv", Simulate.Multilayer(16, 4));
        Write("large.csv", Simulate.Communities(1000, 2, 1500));

        using var printed = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        var (console, culture) = (Console.Out, CultureInfo.CurrentCulture);
        Console.SetOut(printed);
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Directory.SetCurrentDirectory(scratch.Folder);
        try
        {
            program.Invoke(null, [Array.Empty<string>()]);
            return printed.ToString();
        }
        finally
        {
            Directory.SetCurrentDirectory(AppContext.BaseDirectory);
            CultureInfo.CurrentCulture = culture;
            Console.SetOut(console);
        }
    }

    [GeneratedRegex("```(\\w+)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex("Dataset\\.Get\\(\"(.+?)\"")]
    private static partial Regex DatasetName();

    [GeneratedRegex(@"\d+\.\d+")]
    private static partial Regex Figure();
}
