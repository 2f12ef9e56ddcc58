using static System.FormattableString;

namespace HlsmMlNet.Reports;

/// <summary>The model that a report is about, with the user's names and groups matched to its columns.</summary>
internal sealed class Subject
{
    private readonly Dictionary<(int Table, string Id), string> names = [];
    private readonly Dictionary<(int Table, string Id), string> groups = [];
    private readonly List<string> notes = [];

    public Subject(LatentSpaceTransformer scorer, ReportOptions options)
    {
        (Scorer, Options) = (scorer, options);
        if (options.LayerClusters is not null)
            Model.Require(ModelFeature.LayerClusters);

        Modes = [.. scorer.Columns.Modes().DistinctBy(TableOf)];
        foreach (IReadOnlyDictionary<string, string> table in options.Names)
            Match(table, "names", names);
        if (options.Groups is { } given)
            Match(given, "groups", groups);
        Communities = Model.Cluster(NetworkMode.Nodes, options.Clusters);
    }

    public LatentSpaceTransformer Scorer { get; }

    public LatentSpaceModel Model => Scorer.Model;

    public ReportOptions Options { get; }

    /// <summary>One mode for each set of ids.</summary>
    public NetworkMode[] Modes { get; }

    public Clustering Communities { get; }

    /// <summary>What was not used of the user's tables.</summary>
    public IReadOnlyList<string> Notes => notes;

    /// <summary>The engine's number for a mode's set of ids, which sources and targets share if they are the same nodes.</summary>
    public int TableOf(NetworkMode mode) => Model.Vocabulary.Shape.IdMode(Model.ModeOf(mode));

    /// <summary>The same for a place in a row.</summary>
    public int TableAt(int place) => Model.Vocabulary.Shape.IdMode(Model.Vocabulary.Shape.ModeAt(place));

    public bool IsTime(NetworkMode mode) => Model.Vocabulary.IsTime(Model.ModeOf(mode));

    public string Name(NetworkMode mode, string id) => names.GetValueOrDefault((TableOf(mode), id), id);

    public string NameAt(int place, string id) => names.GetValueOrDefault((TableAt(place), id), id);

    public string[] Named(IEnumerable<string> row) => [.. row.Select((id, place) => NameAt(place, id))];

    public string? Group(NetworkMode mode, string id) => groups.GetValueOrDefault((TableOf(mode), id));

    /// <summary>The number of edges at each id of a mode, or zeros if the model keeps none.</summary>
    public IReadOnlyList<int> Edges(NetworkMode mode) =>
        Model.Details.HasEdges ? Model.Degrees(mode) : new int[Model.Ids(mode).Count];

    /// <summary>Node 1 and layer 1 are different things, so an id goes to the column that overlaps most with the table, among those that have it.</summary>
    private void Match(IReadOnlyDictionary<string, string> table, string noun, Dictionary<(int, string), string> into)
    {
        bool Has(NetworkMode mode, string id) => Model.Details.IndexOf(mode, id) >= 0;
        double Overlap(NetworkMode mode) =>
            table.Keys.Count(id => Has(mode, id)) is var shared
                ? (double)shared / (table.Count + Model.Ids(mode).Count - shared)
                : 0;

        NetworkMode[] modes = [.. Modes.OrderByDescending(Overlap)];
        List<string> unknown = [];
        foreach (var (id, text) in table)
        {
            int column = Array.FindIndex(modes, mode => Has(mode, id));
            if (column < 0)
                unknown.Add(id);
            else if (!string.IsNullOrWhiteSpace(text))
                into[(TableOf(modes[column]), id)] = text;
        }

        if (unknown.Count == table.Count)
            throw new InvalidDataException(
                $"The table of {noun} has none of the model's ids in its first column. Those are like '{Model.Ids()[0]}'."
            );
        if (unknown.Count > 0)
            notes.Add(
                Invariant(
                    $"{unknown.Count:N0} of the {table.Count:N0} {noun} are for ids that the model lacks, such as '{unknown[0]}', and are not used."
                )
            );
    }
}
