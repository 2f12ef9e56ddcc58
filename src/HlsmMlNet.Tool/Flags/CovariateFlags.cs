using System.CommandLine;
using System.Text;
using Microsoft.ML;

namespace HlsmMlNet.Tool.Flags;

/// <summary>The flags that name covariates of pairs and of nodes.</summary>
internal sealed class CovariateFlags(Command command)
{
    private readonly Func<ParseResult, string?> pairs = command.Flag<string>(
            "--covariates",
            "A CSV file of source, target and then numbers, with a row for every pair. See 'hlsm effects'."
        ),
        nodes = command.Flag<string>(
            "--node-covariates",
            "A CSV file of a node's id and then its attributes, from which --terms makes covariates."
        ),
        terms = command.Flag<string>(
            "--terms",
            "Such as same:country,sender:gdp. The kinds are same, difference, sender, receiver and sum."
        );

    public IEnumerable<string?> Paths(ParseResult parsed) => [pairs(parsed), nodes(parsed)];

    /// <summary>Reads the files, and returns what adds their covariates to a trainer.</summary>
    public Func<LatentSpaceTrainer, LatentSpaceTrainer> Read(ParseResult parsed, MLContext ml, Encoding? encoding)
    {
        if (nodes(parsed) is null != terms(parsed) is null)
            throw new ArgumentException(
                "--node-covariates and --terms go together, as in --node-covariates nodes.csv --terms same:country,sender:gdp."
            );
        IDataView? Load(string? path) =>
            path is null ? null
            : File.Exists(path) ? ml.Data.LoadCovariates(path, encoding)
            : throw new FileNotFoundException($"There is no file {path}.");
        var (ofPairs, ofNodes) = (Load(pairs(parsed)), Load(nodes(parsed)));
        (NodeTerm, string)[] wanted = [.. terms(parsed)?.Split(',').Select(Term) ?? []];
        return trainer =>
        {
            trainer = ofPairs is null ? trainer : trainer.WithCovariates(ofPairs);
            return ofNodes is null ? trainer : trainer.WithCovariates(ofNodes, ofNodes.Schema[0].Name, wanted);
        };
    }

    private static (NodeTerm, string) Term(string text) =>
        text.Split(':', 2, StringSplitOptions.TrimEntries) is [[>= 'A', ..] kind, var column]
        && Enum.TryParse(kind, ignoreCase: true, out NodeTerm term)
            ? (term, column)
            : throw new ArgumentException(
                $"--terms has '{text}', but a term is KIND:COLUMN, and the kinds are same, difference, sender, receiver and sum."
            );
}
