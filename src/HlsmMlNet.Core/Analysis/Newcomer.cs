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
    public Newcomer ByEdges(int mode, string id, IEnumerable<Edge> edges, IEnumerable<Edge> unobserved)
    {
        RequireNew(mode, id);
        int own = Fit.Vocabulary.Shape.IdMode(mode);
        Vocabulary grown = Fit.Vocabulary.With(own, id);
        int[] indices = [grown.Require(own, id)];
        CellSet hidden = Touching(grown.Cells(unobserved), grown, own, indices),
            added = Touching(grown.Cells(edges), grown, own, indices).Except(hidden);
        Newcomer next = Grown(grown, added, hidden.Count);
        next.Place(Network.Complete(grown.Shape, added, hidden), own, indices);
        return next;
    }

    /// <summary>The ids of those rows that are new, placed by their attributes, and from there by any edges that they have.</summary>
    public Newcomer ByAttributes(int mode, AttributeRows attributes, IEnumerable<Edge> edges)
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

        CellSet added = Touching(grown.Cells(edges), grown, mode, indices);
        Newcomer next = Grown(grown, added, 0);
        next.Predict(mode, attributes, indices);
        var cells = Network.Complete(grown.Shape, added);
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
    public Newcomer Later(IReadOnlyList<Edge> edges)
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
        return Later(grown, Network.Complete(grown.Shape, grown.Cells(edges)), last + 1);
    }

    /// <summary>The same, for the times from <paramref name="first"/> on of a network that has all of this fit's ids.</summary>
    public Newcomer Later(Vocabulary grown, Network network, int first)
    {
        CellSet added = network.Edges.Where(cell => cell.K >= first);
        Newcomer next = Grown(grown, added, 0);
        next.Place(
            network,
            2,
            [.. Enumerable.Range(first, grown[2].Count - first).Where(time => added.CountIn(time) > 0)]
        );
        return next;
    }

    private void RequireNew(int mode, string id) =>
        OptionChecks.Require(
            id != "" && Fit.Vocabulary.Find(mode, id) < 0,
            $"The {Fit.Vocabulary.Noun(mode)} '{id}' cannot be folded in: its id is empty or in the model already."
        );

    private static CellSet Touching(CellSet cells, Vocabulary vocabulary, int mode, int[] indices)
    {
        int[] roles = [.. Enumerable.Range(0, 3).Where(role => vocabulary.Shape.IdMode(role) == mode)];
        return cells.Where(cell => Array.Exists(roles, role => Array.BinarySearch(indices, cell[role]) >= 0));
    }

    /// <summary>A copy over more ids, whose rows are yet to be placed.</summary>
    private Newcomer Grown(Vocabulary grown, CellSet added, int hidden)
    {
        Vocabulary old = Fit.Vocabulary;
        NetworkSummary before = Fit.Summary.Network,
            after =
                before.Resized(grown, before.Edges + added.Count) with
                {
                    ObservedCells = before.ObservedCells + grown.Shape.Cells - old.Shape.Cells - hidden,
                };
        int latest = added.Count > 0 ? added[added.Count - 1].K : 0;
        Fitted fit = Fit with
        {
            Vocabulary = grown,
            Parameters = WarmStart.Reindex(Fit.Parameters, old, grown),
            Traits = [.. Fit.Traits.Select((traits, mode) => traits?.Reindexed(grown.IndicesIn(old, mode)))],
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
        var placement = new Placement(Fit.Parameters, cells, Fit.Family, Fit.Calibration, new Random(Fit.Summary.Seed))
        {
            TrustsOwnRow = fromOwnRows,
        };
        foreach (int index in indices)
            placement.Place(mode, index);
    }
}
