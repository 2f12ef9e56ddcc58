using HlsmMlNet.Reports.Markup;
using static System.FormattableString;

namespace HlsmMlNet.Reports.Explorer;

/// <summary>Works out, ahead of time, what the page shows when an id is chosen.</summary>
internal sealed class Details(Subject subject, NetworkMode mode)
{
    private const int Listed = 5,
        MostQueries = 12,
        MostStops = 60,
        MostPaths = 300,
        FewestIds = 50,
        MostIds = 1500;

    // Each query scores all ids, so a large network has details for fewer: this many scores in all.
    private const double ScoreBudget = 3e8,
        NeighborhoodCost = 10;

    private readonly LatentSpaceModel model = subject.Model;

    /// <summary>The details of as many of the first ids as the budget allows.</summary>
    public Detail[] Of(int[] indices)
    {
        NetworkSummary network = model.Summary.Network;
        double cost =
            (double)Math.Max(network.Nodes, network.Targets)
            * (1 + MostQueries)
            * (model.Summary.Neighborhood ? NeighborhoodCost : 1);
        int[] chosen = [.. indices.Take((int)Math.Clamp(ScoreBudget / cost, FewestIds, MostIds))];
        Dictionary<int, List<string?[]>>? queries = model.Details.HasEdges ? Queries(chosen) : null;
        bool hasPaths = mode == NetworkMode.Nodes && model.Supports(ModelFeature.Movements);

        Detail DetailOf(int index, int rank)
        {
            string id = model.Ids(mode)[index];
            return new(
                [.. model.Similar(id, Listed, mode).Select(near => near with { Id = subject.Name(mode, near.Id) })],
                queries is null ? null : Links(queries[index]),
                hasPaths && rank < MostPaths ? Path(id) : null
            );
        }

        return [.. chosen.AsParallel().AsOrdered().Select(DetailOf)];
    }

    /// <summary>For each id, some of its own rows with another id left open. That suits every shape, and asks only where the id is active.</summary>
    private Dictionary<int, List<string?[]>> Queries(int[] chosen)
    {
        Dictionary<int, List<string?[]>> queries = chosen.ToDictionary(index => index, _ => new List<string?[]>());
        int table = subject.TableOf(mode);
        IEnumerable<int[]> rows = model.Known.Edges.Rows.Select(edge => edge.Row);

        // The latest times are the ones to ask about.
        foreach (int[] row in model.HasTimes() ? rows.OrderByDescending(row => row[^1]) : rows)
        {
            for (int place = 0; place < row.Length; place++)
            {
                if (
                    subject.TableAt(place) != table
                    || !queries.TryGetValue(row[place], out List<string?[]>? own)
                    || own.Count == MostQueries
                )
                    continue;

                string?[] query = [.. model.Vocabulary.Names(row)];
                if (place >= query.Length || query[place] != model.Ids(mode)[row[place]])
                    continue;
                query[place == 1 ? 0 : 1] = null;
                if (!own.Exists(other => other.SequenceEqual(query)))
                    own.Add(query);
            }
        }

        return queries;
    }

    private MissingLink[] Links(List<string?[]> queries)
    {
        IEnumerable<(string[] Row, ScoredId Scored)> found =
            from query in queries
            from scored in model.Complete(query, Listed)
            orderby scored.Score descending
            select (Array.ConvertAll(query, id => id ?? scored.Id), scored);

        return
        [
            .. found
                .DistinctBy(link => string.Join(' ', model.Vocabulary.Shape.Canonical(model.Vocabulary.Find(link.Row))))
                .Take(Listed)
                .Select(link => new MissingLink(
                    Html.Shorten(Title(link.Row, link.Scored.Id), 200),
                    model.HasValues() ? Parts.Number(link.Scored.Score) : Parts.Percent(link.Scored.Probability),
                    Reasons(link.Row)
                )),
        ];
    }

    /// <summary>A large hyperedge is named by its new member and a few of the others.</summary>
    private string Title(string[] row, string added)
    {
        if (model.Summary.Network.Kind != NetworkKind.Hypergraph || row.Length <= Listed)
            return string.Join(" · ", subject.Named(row));

        IEnumerable<string> others = subject.Named([.. row.Where(id => id != added).Take(2)]);
        return Invariant(
            $"{subject.Name(mode, added)}, in the set of {string.Join(", ", others)} and {row.Length - 3} more"
        );
    }

    /// <summary>The source's own edges that did most for the link, and the largest terms of its score.</summary>
    private string Reasons(string[] row)
    {
        string[] edges = model.Supports(ModelFeature.Recommendations)
            ? [.. model.Because(row, 2).Where(edge => edge.Contribution > 0).Select(edge => subject.NameAt(1, edge.Id))]
            : [];
        IEnumerable<string> terms = model
            .Explain(row)
            .Skip(1)
            .Where(part => part.Contribution > 0)
            .OrderByDescending(part => part.Contribution)
            .Take(2)
            .Select(part => Invariant($"{WithNames(part.Description, row)} ({part.Contribution:+0.0#})"));
        return Html.Shorten(
            string.Join("; ", edges.Length == 0 ? terms : terms.Prepend($"links to {string.Join(" and ", edges)}")),
            300
        );
    }

    private string WithNames(string description, string[] row) =>
        row.Index()
            .Aggregate(
                description,
                (text, id) =>
                    text.Replace($"'{id.Item}'", $"'{subject.NameAt(id.Index, id.Item)}'", StringComparison.Ordinal)
            );

    private Stop[] Path(string id)
    {
        IReadOnlyList<TimedPosition> path = model.Trajectory(id);
        return
        [
            .. path.Where((_, at) => at % (1 + (path.Count / MostStops)) == 0)
                .Select(stop => new Stop(stop.Time, stop.Position[0], stop.Position[1])),
        ];
    }
}
