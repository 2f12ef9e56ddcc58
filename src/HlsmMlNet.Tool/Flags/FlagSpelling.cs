namespace HlsmMlNet.Tool.Flags;

/// <summary>Makes the library's messages name flags in place of C# options, until it is disposed.</summary>
internal sealed class FlagSpelling : OptionSpelling, IDisposable
{
    private readonly OptionSpelling before = Current;
    private readonly string command;

    /// <summary>A whole reading of a file is spelled after <paramref name="command"/>, so that it can be pasted and run.</summary>
    public FlagSpelling(string command = "") => (this.command, Current) = (command, this);

    /// <summary>The flag of each option, by the option's name in C#.</summary>
    public static IReadOnlyDictionary<string, string> Flags { get; } =
        new Dictionary<string, string>
        {
            ["Rank"] = "--rank",
            ["RankGoal"] = "--interpretable",
            ["PairwiseRank"] = "--pairwise-rank",
            ["Penalty"] = "--penalty",
            ["PairwisePenalty"] = "--pairwise-penalty",
            ["Smoothness"] = "--smoothness",
            ["SharedPositions"] = "--positions shared",
            ["PairedCore"] = "--core paired",
            ["Neighborhood"] = "--neighborhood",
            ["RecommendOptions.Context"] = "--context",
            ["RecommendOptions.ContextIds"] = "--context",
            ["RecommendOptions.IncludeKnownElsewhere"] = "--include-known-elsewhere",
            ["SurpriseOptions.AmongBusiest"] = "--among-busiest",
            ["HyperedgeForm"] = "--hyperedges",
            ["RecommendOptions.IncludeKnown"] = "--include-known",
            ["RecommendOptions.Except"] = "--except",
            ["SurpriseOptions.From"] = "--from",
            ["SurpriseOptions.To"] = "--to",
            ["SurpriseOptions.FalseAlarmRate"] = "--false-alarms",
            ["KeepOutliers"] = "--keep-outliers",
            ["SampleNonEdges = false"] = "--likelihood exact",
            ["WithCovariates"] = "--covariates",
            ["NetworkColumns.WithTypes"] = "--source-type and --target-type",
            ["NetworkColumns.WithSequence"] = "--sequence",
            ["TargetRelation"] = "--target-relation",
            ["NetworkFileOptions.SourceTypeColumn"] = "--source-type",
            ["NetworkFileOptions.TargetTypeColumn"] = "--target-type",
            ["Link"] = "--link",
            ["LinkScale"] = "--link-scale",
            ["SelfLoops"] = "--loops",
            ["TimeBin"] = "--bin",
            ["LargestHyperedge"] = "--largest-hyperedge",
            ["StepSize"] = "--step",
            ["Incoherence"] = "--incoherence",
            ["CoreNorm"] = "--core-norm",
            ["CoreSample"] = "--core-sample",
            ["InitialPositions"] = "--start-positions",
            ["NetworkMode.Nodes"] = "--attributes",
            ["NetworkMode.Targets"] = "--target-attributes",
            ["NetworkMode.Layers"] = "--layer-attributes",
            ["MaximumIterations"] = "--iterations",
            ["Tolerance"] = "--tolerance",
            ["Seed"] = "--seed",
            ["Threads"] = "--threads",
            ["Buckets"] = "--buckets",
            ["WorkFolder"] = "--work",
            ["ClusterOptions.Listen"] = "--listen",
            ["ClusterOptions.Certificate"] = "--certificate",
            ["ClusterOptions.Authority"] = "--authority",
            ["otherKnown"] = "--known",
            ["SplitLinks"] = "--unobserved",
            ["testFraction"] = "--test-fraction",
            ["numberOfFolds"] = "--folds",
            ["repeats"] = "--repeats",
            ["nonEdgesPerEdge"] = "--non-edges",
            ["ProjectedGradientOptions.IncoherenceByMode"] = "--incoherence D1,D2,D3",
            ["NetworkColumns.WithoutLabel()"] = "--label none",
            ["NetworkColumns.Pairs()"] = "--layer none",
            ["NetworkFileOptions.SourceColumn"] = "--source",
            ["NetworkFileOptions.TargetColumn"] = "--target",
            ["NetworkFileOptions.LayerColumn"] = "--layer",
            ["NetworkFileOptions.TimeColumn"] = "--time",
            ["NetworkFileOptions.NodeColumns"] = "--nodes",
            ["NetworkFileOptions.IdColumns"] = "--ids",
            ["NetworkFileOptions.Surplus"] = "--surplus",
            ["NetworkFileOptions.TimeBin"] = "--bin",
            ["NetworkFileOptions.Values"] = "--values",
            ["EdgeValues.Real"] = "--values real",
            ["NetworkFileOptions.Kind"] = "--kind",
            ["NetworkFileOptions.Format"] = "--format",
            ["NetworkFileOptions.Delimiter"] = "--delimiter",
            ["NetworkFileOptions.HasHeader"] = "--header",
            ["NetworkFileOptions.Threshold"] = "--threshold",
            ["NetworkFileOptions.LabelColumn"] = "--label",
            ["NetworkFileOptions.WeightColumn"] = "--weight",
            ["NetworkFileOptions.Comment"] = "--comment",
            ["NetworkFileOptions.Encoding"] = "--encoding",
            ["NetworkFileOptions.DecimalComma"] = "--decimal",
            ["Start"] = "--start",
            ["LatentSpaceOptions.KeepEdges"] = "--forget-edges",
            ["LatentSpaceOptions.UnlistedCells"] = "--unlisted",
            ["NetworkFileOptions.Directed"] = "--directed",
            ["NetworkFileOptions.DayFirst"] = "--date-order",
        };

    public override string Spell(OptionName name) =>
        Flags.TryGetValue(name.Name, out string? flag) ? WithValue(flag, name.Value) : base.Spell(name);

    public override string SpellReading(IReadOnlyList<OptionName> names) =>
        command + string.Join(' ', names.Select(Spell));

    public void Dispose() => Current = before;

    private static string WithValue(string flag, object? value) =>
        (flag, value) switch
        {
            (_, null) or ("--forget-edges", _) => flag,
            ("--directed", bool isDirected) => isDirected ? flag : "--undirected",
            ("--header", bool hasHeader) => $"{flag} {(hasHeader ? "yes" : "no")}",
            ("--date-order", bool isDayFirst) => $"{flag} {(isDayFirst ? "dmy" : "mdy")}",
            ("--decimal", bool isComma) => $"{flag} {(isComma ? "comma" : "point")}",
            (_, UnlistedCells.NonEdges) => $"{flag} non-edges",
            (_, IEnumerable<string> columns) => $"{flag} {string.Join(',', columns)}",
            (_, Enum) => $"{flag} {$"{value}".ToLowerInvariant()}",
            _ => $"{flag} {value}",
        };
}
