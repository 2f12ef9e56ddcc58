namespace HlsmMlNet;

/// <summary>
/// How to read a network file. Options that are left null are detected. An ambiguous file is refused, and the error names the option to set.
/// </summary>
public sealed record NetworkFileOptions : ReadingOptions
{
    /// <summary>
    /// Returns these options adapted to a file of rows to be scored. They take the scorer's kind and column names,
    /// and no row is dropped because of its weight.
    /// </summary>
    public NetworkFileOptions For(LatentSpaceTransformer scorer) => ForIdsOf(scorer) with { IgnoresWeights = true };

    /// <summary>
    /// Returns these options adapted to a file with more edges of a scorer's network. They take its kind and column
    /// names, and the labels, weights and threshold of the file that it was fitted to.
    /// </summary>
    public NetworkFileOptions ForEdgesOf(LatentSpaceTransformer scorer) => WithRulesOf(scorer).ForIdsOf(scorer);

    /// <summary>
    /// Returns these options adapted to a whole network on which a scorer's fit is continued. Its id columns are
    /// matched to the scorer's, and the rules of the scorer's original file apply.
    /// </summary>
    public NetworkFileOptions ForContinuing(LatentSpaceTransformer scorer) =>
        WithRulesOf(scorer) with
        {
            ModelColumns = scorer.Columns,
            ModelKnows = KnownTo(scorer),
        };

    /// <summary>
    /// Returns these options adapted to more rows of a network that has been read, such as its validation rows or its
    /// unobserved cells. They follow its rule for edges.
    /// </summary>
    public NetworkFileOptions For(NetworkFile network) =>
        For(network.Columns, network.Has) with
        {
            Format = Format
                is NetworkFormat.Triples
                    or NetworkFormat.Quadruples
                    or NetworkFormat.Hyperedges
                    or NetworkFormat.AdjacencyList
                    or NetworkFormat.Matrix
                ? Format
                : null,
            Threshold = HasWeightRule ? Threshold : network.Reading.Options.Threshold,
            Surplus = HasWeightRule ? Surplus : network.Reading.Options.Surplus,
            Inherited = network.Reading.Options,
        };

    private NetworkFileOptions WithRulesOf(LatentSpaceTransformer scorer) => scorer.Binding.File?.Under(this) ?? this;

    private NetworkFileOptions ForIdsOf(LatentSpaceTransformer scorer) =>
        For(scorer.Columns, KnownTo(scorer)) with
        {
            TimeBin = scorer.Model.TimeBin,
            ModelColumns = scorer.Columns,
            DayFirst = DayFirst ?? scorer.Binding.File?.DayFirst,
            ListColumn = scorer.Binding.File?.ListColumn,
        };

    private static Func<int, string, bool> KnownTo(LatentSpaceTransformer scorer) =>
        (mode, id) => scorer.Model.Vocabulary.Find(mode, id) != Networks.Vocabulary.Unknown;

    private NetworkFileOptions For(NetworkColumns columns, Func<int, string, bool> knows) =>
        this with
        {
            Kind = columns.Kind,
            Directed = columns.Directed,
            Values = columns.Values,
            Network = (columns, knows),
        };
}
