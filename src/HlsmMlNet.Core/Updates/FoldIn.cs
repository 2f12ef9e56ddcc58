using HlsmMlNet.Attributes;
using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.Updates;

/// <summary>Folds new ids into a finished fit, and adds their edges to its known ones. The rows of all other ids stay as they are.</summary>
internal sealed record FoldIn(Fitted Fit, CellSet? Known)
{
    private const string CountsChange =
        "The new ids' edges count in the neighbourhood terms, so the scores of other ids can change too. Their positions stay as they are.";

    /// <summary>One more id, which is placed by its edges.</summary>
    public FoldIn ByEdges(int mode, string id, IEnumerable<ValuedEdge> rows)
    {
        RequireNew(mode, id);
        return ByEdges(Fit.Vocabulary.With(mode, id), rows, $"to fold in the {Fit.Vocabulary.Noun(mode)} '{id}'");
    }

    /// <summary>All new ids of some rows, which are placed by their edges.</summary>
    public FoldIn ByEdges(IReadOnlyList<ValuedEdge> rows)
    {
        Vocabulary old = Fit.Vocabulary;
        bool HasKnownNode(ValuedEdge row) =>
            old.Find(row.Cell) is var (i, j, k) && (i >= 0 || j >= 0 || (k >= 0 && old.Shape.IdMode(2) == 0));
        OptionChecks.Require(
            rows.Any(HasKnownNode),
            $"None of the {rows.Count:N0} rows has a node that the model knows, so nothing can place the new ones. Check the order of the columns, and the ids' spelling."
        );
        Vocabulary grown = WithIdsOf(rows);
        return (this with { Fit = Fit.WithWarnings(IdWarnings.OfNewIds(old, grown)) }).ByEdges(
            grown,
            rows,
            "to fold in"
        );
    }

    /// <summary>All new members of some whole hyperedges.</summary>
    public FoldIn ByHyperedges(string[][] sets)
    {
        Vocabulary old = Fit.Vocabulary;
        string[][] used = Array.FindAll(sets, set => set.Length > 1 && old.Find(set).Min() < 0);
        OptionChecks.Require(
            used.Any(set => old.Find(set).Max() >= 0),
            $"None of the {sets.Length:N0} hyperedges joins a new node to one that the model knows. Check the ids' spelling."
        );
        Vocabulary grown = old.With(0, used.SelectMany(set => set));
        EdgeList added = EdgeList.Of(used.Select(set => grown.Find(set).Order().ToArray()));
        FoldIn next = Grown(grown, Network.Complete(grown.Shape, Hyperedges.Small(added, grown)), added);
        next.PlaceMembers(grown.NewSince(old, 0), added);

        string[] skipped =
            used.Length == sets.Length
                ? []
                :
                [
                    FormattableString.Invariant(
                        $"{sets.Length - used.Length:N0} of the {sets.Length:N0} hyperedges to fold in were left out, since they have no new node or only one member. To change the edges of known nodes, continue the fit."
                    ),
                ];
        return next with
        {
            Fit = next.Fit.WithWarnings([
                .. skipped,
                .. IdWarnings.OfNewIds(old, grown),
                .. Fit.Summary.Neighborhood ? [CountsChange] : Array.Empty<string>(),
            ]),
        };
    }

    /// <summary>The ids of those rows that are new, placed by their attributes, and from there by any edges that they have.</summary>
    public FoldIn ByAttributes(int mode, AttributeRows attributes, IEnumerable<ValuedEdge> rows)
    {
        Vocabulary grown = Fit.Vocabulary.With(mode, attributes.Ids.Ids);
        int[] indices = grown.NewSince(Fit.Vocabulary, mode);
        AddedRows added = RowsOfNewIds(grown, rows);
        FoldIn next = this;
        if (indices.Length > 0)
        {
            next = Grown(grown, added.Network);
            next.Predict(mode, attributes, indices);
        }

        int[] linked = !rows.Any()
            ? []
            : Array.FindAll(
                indices,
                index => added.Network.HasEdge(mode, index) || added.Network.HasListedNonEdge(mode, index)
            );
        next.Place(added.Network, mode, linked, fromOwnRows: true);
        FitSummary summary = next.Fit.Summary with
        {
            PlacedIds = Fit.Summary.PlacedIds + indices.Length - linked.Length,
        };
        return (next with { Fit = next.Fit with { Summary = summary } }).Reporting(added, "of edges for the new ids");
    }

    private void RequireNew(int mode, string id) =>
        OptionChecks.Require(
            id != "" && Fit.Vocabulary.Find(mode, id) < 0,
            $"The {Fit.Vocabulary.Noun(mode)} '{id}' cannot be folded in: its id is empty or in the model already."
        );

    private FoldIn ByEdges(Vocabulary grown, IEnumerable<ValuedEdge> rows, string purpose)
    {
        AddedRows added = RowsOfNewIds(grown, rows);
        if (added.AreAllLost)
            throw added.Refusal(purpose);
        FoldIn next = Grown(grown, added.Network);
        foreach (int mode in grown.Shape.OwnModes)
            next.Place(added.Network, mode, grown.NewSince(Fit.Vocabulary, mode));
        return next.Reporting(added, purpose);
    }

    public Vocabulary WithIdsOf(IReadOnlyList<ValuedEdge> rows)
    {
        Vocabulary nodes = Fit
            .Vocabulary.With(0, rows.Select(row => row.Source))
            .With(1, rows.Select(row => row.Target));
        return nodes.Kind.HasTwoIds() ? nodes : nodes.With(2, rows.Select(row => row.Layer));
    }

    private AddedRows RowsOfNewIds(Vocabulary grown, IEnumerable<ValuedEdge> rows)
    {
        int[][] fresh = [.. grown.Shape.AllModes.Select(mode => grown.NewSince(Fit.Vocabulary, mode))];
        bool IsNew(Cell cell) => fresh.Index().Any(ids => Array.BinarySearch(ids.Item, cell[ids.Index]) >= 0);
        return new AddedRows(grown, Fit.Summary.Network, rows, IsNew);
    }

    private FoldIn Reporting(AddedRows added, string purpose)
    {
        Fitted fit = Fit.WithWarnings(added.Warnings(purpose));
        return this with
        {
            Fit = fit.Summary.Neighborhood && added.Network.Edges.Count > 0 ? fit.WithWarnings(CountsChange) : fit,
        };
    }

    /// <summary>A copy over more ids, whose rows are yet to be placed, with their cells and any whole <paramref name="sets"/>.</summary>
    public FoldIn Grown(Vocabulary grown, Network cells, EdgeList? sets = null)
    {
        Vocabulary old = Fit.Vocabulary;
        var (added, hidden) = (cells.Edges, cells.Unobserved);
        double observed = cells.NonEdges is null
            ? grown.Shape.Cells - old.Shape.Cells - hidden.Count
            : cells.ObservedCells;
        CellSet? Extended(CellSet? earlier, CellSet? more) =>
            earlier is null ? null : old.Translate(earlier, grown).Union(more ?? CellSet.Empty(grown.Shape.Slices));

        // A real value replaces the one that its cell had, while counts add up.
        CellSet? known = Extended(Known, null) is { } all
            ? (Fit.Values == EdgeValues.Real ? all.Except(added) : all).Union(added)
            : null;
        EdgeLists? lists = Fit.KnownLists is null
            ? null
            : ExtendedLists(Fit.KnownLists, grown, sets ?? AsSets(added, grown), AsSets(cells.NonEdges, grown));
        NetworkSummary before = Fit.Summary.Network,
            after =
                before.Resized(
                    grown,
                    lists?.Edges.Count ?? known?.Count ?? before.Edges + (sets?.Count ?? added.Count)
                ) with
                {
                    ObservedCells = before.ObservedCells + observed,
                    LargestWholeHyperedge = before.LargestWholeHyperedge is { } largest
                        ? Math.Max(largest, sets?.LargestSize ?? 0)
                        : null,
                };
        int latest =
            sets?.All.Select(edge => edge[^1]).DefaultIfEmpty().Max()
            ?? (added.Count > 0 ? added[added.Count - 1].K : 0);
        Fitted fit = Fit with
        {
            Vocabulary = grown,
            Parameters = WarmStart.Reindex(Fit.Parameters, old, grown),
            AttributeFeatures =
            [
                .. Fit.AttributeFeatures.Select((features, mode) => features?.Reindexed(grown.IndicesIn(old, mode))),
            ],
            Unobserved = cells.NonEdges is null ? Extended(Fit.Unobserved, hidden) : null,
            Outliers = Extended(Fit.Outliers, null),
            OtherKnown = Extended(Fit.OtherKnown, null),
            Exposures = Fit.Exposures is { } seen
                ? Exposures.ByMode(grown.Shape, mode => seen[mode].Reindexed(grown.IndicesIn(old, mode)))
                : null,
            ListedNonEdges = Extended(Fit.ListedNonEdges, cells.NonEdges),
            Sequences = Fit.Sequences?.Reindexed(old, grown),
            KnownLists = lists,
            LastTime = Fit.LastTime is { } last
                ? grown[grown.TimeMode][Math.Max(grown.Require(grown.TimeMode, last), latest)]
                : null,
            Summary = Fit.Summary with { Network = after },
        };
        return new FoldIn(fit, known);
    }

    private static EdgeList AsSets(CellSet? cells, Vocabulary vocabulary) =>
        cells is null ? EdgeList.Empty : EdgeList.Of(new CellRows(cells, vocabulary).Rows, cells.Values is not null);

    private EdgeLists ExtendedLists(EdgeLists lists, Vocabulary grown, EdgeList edges, EdgeList nonEdges)
    {
        int[][] renamed = Fit.Vocabulary.IndicesIn(grown);
        EdgeList old = lists.Edges.Renamed(grown.Shape, renamed);
        return new(
            (Fit.Values == EdgeValues.Real ? old.Except(edges) : old).Union(edges),
            lists.NonEdges.Renamed(grown.Shape, renamed).Union(nonEdges),
            EdgeList.Empty
        );
    }

    private void PlaceMembers(int[] nodes, EdgeList sets) =>
        new ListPlacer(Fit, Fit.KnownLists?.Edges.Except(sets), sets).Move(0, nodes, fresh: true);

    private void Predict(int mode, AttributeRows attributes, int[] indices)
    {
        if (Fit.AttributeFeatures[mode] is not { } features)
            return;
        int[] rows = attributes.RowsOf(Fit.Vocabulary, mode);
        Matrix points = features.Map.Points(attributes, Array.ConvertAll(indices, index => rows[index]));
        foreach (var (at, index) in indices.Index())
            points[at].CopyTo(features.Points[index]);

        Layout layout = Fit.Parameters.Layout;
        foreach (
            Matrix table in layout
                .Tables.Where(table => layout.Shape.IdMode(table) == mode)
                .Select(Fit.Parameters.Table)
        )
        {
            Matrix predicted = features.Predict(table);
            foreach (int index in indices)
                predicted[index].CopyTo(table[index]);
        }
    }

    /// <summary>Overwrites the rows of some ids of a fit that has just been <see cref="Grown"/>.</summary>
    public void Place(Network cells, int mode, int[] indices, FoldInCells? among = null, bool fromOwnRows = false)
    {
        if (indices.Length == 0)
            return;
        if (Fit.Summary.Network.HyperedgeForm == HyperedgeForm.Whole)
        {
            PlaceMembers(indices, AsSets(cells.Edges, Fit.Vocabulary));
            return;
        }

        var regression = new FoldInRegression(
            Fit.Parameters,
            Fit.Scale.Apply(cells),
            Fit.Family,
            Fit.Calibration,
            new Random(Fit.Summary.Seed)
        )
        {
            TrustsOwnRow = fromOwnRows,
            Spread = Fit.Spread,
            Among = among ?? FoldInCells.All,
            Exposures = Fit.Exposures,
        };
        foreach (int index in indices)
            regression.Place(mode, index);
    }
}
