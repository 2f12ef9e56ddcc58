using HlsmMlNet.Losses;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Model;

/// <summary>A network to fit, and weighted cells to evaluate the fit by.</summary>
internal sealed record Holdout(Network Training, Cell[] Cells, Outcomes Outcomes)
{
    /// <summary>The cells that are edges, which come first.</summary>
    public CellSet Edges => CellSet.Of(Cells.TakeWhile((_, at) => Outcomes.Values[at] > 0), Training.Shape.Slices);

    /// <summary>Only the cells of one slice, unless none is given or none of its edges is here.</summary>
    public Holdout In(int? slice)
    {
        int[] places = [.. Enumerable.Range(0, slice is null ? 0 : Cells.Length).Where(at => Cells[at].K == slice)];
        return Array.TrueForAll(places, at => Outcomes.Values[at] == 0)
            ? this
            : new(Training, Array.ConvertAll(places, at => Cells[at]), Outcomes.At(places));
    }

    /// <summary>A fit's score of each cell.</summary>
    public float[] Scores(Parameters fit, Workers workers)
    {
        var scorer = new Scorer(fit);
        float[] scores = new float[Cells.Length];
        workers.InRuns(
            Cells.Length,
            at => scores[at] = scorer.Score(Cells[at]) + (Training.FixedScores?.ValueOf(Cells[at]) ?? 0)
        );
        return scores;
    }
}
