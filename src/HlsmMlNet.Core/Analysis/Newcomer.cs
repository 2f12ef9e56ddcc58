using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Starts;

namespace HlsmMlNet.Analysis;

/// <summary>Adds one id to a finished fit.</summary>
internal static class Newcomer
{
    /// <summary>The fit and its known edges with one more id, which is placed by its edges while all else stays as it is.</summary>
    public static (Fitted Fit, CellSet? Known) FoldIn(
        Fitted fit,
        CellSet? known,
        int mode,
        string id,
        IEnumerable<Edge> edges,
        IEnumerable<Edge> unobserved
    )
    {
        Vocabulary old = fit.Vocabulary;
        int own = old.Shape.IdMode(mode);
        OptionChecks.Require(
            id != "" && old.Find(own, id) < 0,
            $"The {old.Noun(own)} '{id}' cannot be folded in: its id is empty or in the model already."
        );
        Vocabulary grown = old.With(own, id);
        int index = grown.Require(own, id);
        bool Involves(Cell cell) =>
            Enumerable.Range(0, 3).Any(role => grown.Shape.IdMode(role) == own && cell[role] == index);
        CellSet hidden = grown.Cells(unobserved),
            added = grown.Cells(edges).Where(Involves).Except(hidden);

        Parameters parameters = WarmStart.Reindex(fit.Parameters, old, grown);
        var cells = Network.Complete(grown.Shape, added, hidden);
        new Placement(parameters, cells, fit.Family, fit.Calibration, new Random(fit.Summary.Seed)).Place(own, index);

        NetworkSummary before = fit.Summary.Network;
        NetworkSummary after = before with
        {
            Nodes = grown[0].Count,
            Targets = grown[1].Count,
            Layers = grown[2].Count,
            Edges = before.Edges + added.Count,
            ObservedCells = before.ObservedCells + grown.Shape.Cells - old.Shape.Cells - hidden.Where(Involves).Count,
        };
        return (
            fit with
            {
                Vocabulary = grown,
                Parameters = parameters,
                Summary = fit.Summary with { Network = after },
            },
            known is null ? null : grown.Cells(Renamed(known, old, grown).Concat(added))
        );
    }

    private static IEnumerable<Cell> Renamed(CellSet cells, Vocabulary from, Vocabulary to)
    {
        int[][] indices = [.. Enumerable.Range(0, 3).Select(mode => from.IndicesIn(to, mode))];
        return cells.Select(cell => new Cell(indices[0][cell.I], indices[1][cell.J], indices[2][cell.K]));
    }
}
