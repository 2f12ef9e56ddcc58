using HlsmMlNet.Attributes;
using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Starts;

namespace HlsmMlNet.Analysis;

/// <summary>Adds ids to a finished fit, and their edges to its known ones. The rows of all other ids stay as they are.</summary>
internal sealed record Newcomer(Fitted Fit, CellSet? Known)
{
    /// <summary>One more id, which is placed by its edges.</summary>
    public Newcomer ByEdges(int mode, string id, IEnumerable<ValuedEdge> rows)
    {
        RequireNew(mode, id);
        int own = Fit.Vocabulary.Shape.IdMode(mode);
        Vocabulary grown = Fit.Vocabulary.With(own, id);
        int[] indices = [grown.Require(own, id)];
        Network cells = grown.ToNetwork(rows, Fit.Values);
        Newcomer next = Grown(grown, cells, Touching(grown, own, indices));
        next.Place(cells, own, indices);
        return next;
    }

    /// <summary>The ids of those rows that are new, placed by their attributes, and from there by any edges that they have.</summary>
    public Newcomer ByAttributes(int mode, AttributeRows attributes, IEnumerable<ValuedEdge> rows)
    {
        Vocabulary old = Fit.Vocabulary,
            grown = old.With(mode, attributes.Ids.Ids);
        int[] indices =
        [
            .. grown
                .IndicesIn(old, mode)
                .Index()
                .Where(id => id.Item < 0 && id.Index != grown.Dummy)
                .Select(id => id.Index),
        ];
        if (indices.Length == 0)
            return this;

        Network cells = grown.ToNetwork(rows, Fit.Values);
        Newcomer next = Grown(grown, cells, Touching(grown, mode, indices));
        next.Predict(mode, attributes, indices);

        int[] linked = Array.FindAll(indices, index => cells.HasEdge(mode, index));
        next.Place(cells, mode, linked, fromOwnRows: true);
        FitSummary summary = next.Fit.Summary;
        return next with
        {
            Fit = next.Fit with
            {
                Summary = summary with { PlacedIds = summary.PlacedIds + indices.Length - linked.Length },
            },
        };
    }

    /// <summary>The edges of later times. Each time is placed by its edges, and a node that is new is an average one.</summary>
    public Newcomer Later(IReadOnlyList<ValuedEdge> edges)
    {
        Vocabulary old = Fit.Vocabulary;
        int last = Fit.LastTime is { } time ? old.Require(2, time) : old[2].Count - 1;
        foreach (string id in edges.Select(edge => edge.Layer).Distinct())
        {
            OptionChecks.Require(
                old.Find(2, id) is var index && (index == Vocabulary.Future || index > last),
                $"The time '{id}' is not after '{old[2][last]}', the model's last. To change the past, continue the fit on the whole network."
            );
        }

        Vocabulary grown = old.With(0, edges.Select(edge => edge.Source))
            .With(1, edges.Select(edge => edge.Target))
            .With(2, edges.Select(edge => edge.Layer));
        return Later(grown, grown.ToNetwork(edges, Fit.Values), last + 1);
    }

    /// <summary>The same, for the times from <paramref name="first"/> on of a network that has all of this fit's ids.</summary>
    public Newcomer Later(Vocabulary grown, Network network, int first)
    {
        Newcomer next = Grown(grown, network, cell => cell.K >= first);
        next.Place(
            network,
            2,
            [.. Enumerable.Range(first, grown[2].Count - first).Where(time => network.Edges.CountIn(time) > 0)]
        );
        return next;
    }

    private void RequireNew(int mode, string id) =>
        OptionChecks.Require(
            id != "" && Fit.Vocabulary.Find(mode, id) < 0,
            $"The {Fit.Vocabulary.Noun(mode)} '{id}' cannot be folded in: its id is empty or in the model already."
        );

    private static Func<Cell, bool> Touching(Vocabulary vocabulary, int mode, int[] indices)
    {
        int[] roles = [.. Enumerable.Range(0, 3).Where(role => vocabulary.Shape.IdMode(role) == mode)];
        return cell => Array.Exists(roles, role => Array.BinarySearch(indices, cell[role]) >= 0);
    }

    /// <summary>A copy over more ids, whose rows are yet to be placed, with those of some cells that are new.</summary>
    private Newcomer Grown(Vocabulary grown, Network cells, Func<Cell, bool> isNew)
    {
        CellSet added = cells.Edges.Where(isNew),
            hidden = cells.Unobserved.Where(isNew);
        double observed =
            Fit.Values == EdgeValues.Real ? added.Count : grown.Shape.Cells - Fit.Vocabulary.Shape.Cells - hidden.Count;
        Vocabulary old = Fit.Vocabulary;
        NetworkSummary before = Fit.Summary.Network,
            after =
                before.Resized(grown, before.Edges + added.Count) with
                {
                    ObservedCells = before.ObservedCells + observed,
                };
        int latest = added.Count > 0 ? added[added.Count - 1].K : 0;
        Fitted fit = Fit with
        {
            Vocabulary = grown,
            Parameters = WarmStart.Reindex(Fit.Parameters, old, grown),
            Traits = [.. Fit.Traits.Select((traits, mode) => traits?.Reindexed(grown.IndicesIn(old, mode)))],
            Unobserved = Fit.Unobserved is { } unobserved ? old.Translate(unobserved, grown).Union(hidden) : null,
            LastTime = Fit.LastTime is { } last ? grown[2][Math.Max(grown.Require(2, last), latest)] : null,
            Summary = Fit.Summary with { Network = after },
        };
        return new Newcomer(fit, Known is null ? null : old.Translate(Known, grown).Union(added));
    }

    private void Predict(int mode, AttributeRows attributes, int[] indices)
    {
        if (Fit.Traits[mode] is not { } traits)
            return;
        int[] rows = attributes.RowsOf(Fit.Vocabulary, mode);
        Matrix points = traits.Map.Points(attributes, Array.ConvertAll(indices, index => rows[index]));
        foreach (var (at, index) in indices.Index())
            points[at].CopyTo(traits.Points[index]);

        Layout layout = Fit.Parameters.Layout;
        foreach (
            Matrix table in layout
                .Tables.Where(table => layout.Shape.IdMode(table) == mode)
                .Select(Fit.Parameters.Table)
        )
        {
            Matrix predicted = traits.Predict(table);
            foreach (int index in indices)
                predicted[index].CopyTo(table[index]);
        }
    }

    private void Place(Network cells, int mode, int[] indices, bool fromOwnRows = false)
    {
        var placement = new Placement(
            Fit.Parameters,
            Fit.Scale.Apply(cells),
            Fit.Family,
            Fit.Calibration,
            new Random(Fit.Summary.Seed)
        )
        {
            TrustsOwnRow = fromOwnRows,
            Spread = Fit.Spread,
        };
        foreach (int index in indices)
            placement.Place(mode, index);
    }
}
