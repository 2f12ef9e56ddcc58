namespace HlsmMlNet.Tool.Help;

/// <summary>The headings under which a command with many flags lists those that it shares with others, the most needed first.</summary>
internal static class FlagGroups
{
    public static IReadOnlyList<(string Heading, string[] Flags)> All { get; } =
    [
        Group("Most needed", "--kind --directed --undirected --bin --values --neighborhood --attributes"),
        Group("Columns", "--source --target --layer --time --nodes --ids --weight --label"),
        Group("Types and order", "--source-type --target-type --with --types --target-relation --sequence"),
        Group(
            "Which cells are edges",
            "--threshold --surplus --loops --unlisted --unobserved --hyperedges --largest-hyperedge"
        ),
        Group(
            "How the file is written",
            "--format --delimiter --header --comment --encoding --date-order --decimal --sheet"
        ),
        Group(
            "The model",
            "--target-attributes --layer-attributes --column-attributes --plain --interpretable --link --link-scale --keep-outliers --forget-edges"
        ),
        Group("Covariates", "--covariates --node-covariates --terms"),
        Group(
            "Settings that are otherwise chosen from the data",
            "--rank --penalty --pairwise-rank --pairwise-penalty --smoothness --positions --core --validation"
        ),
        Group("The solver", "--seed --threads --iterations --tolerance --likelihood --start --start-positions"),
        Group("Larger than memory", "--buckets --work --local-workers --listen --certificate --authority"),
        Group("The paper's Algorithm 1", "--solver --step --incoherence --core-norm --core-sample"),
    ];

    private static (string, string[]) Group(string heading, string flags) => (heading, flags.Split(' '));
}
