using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.Updates;

/// <summary>Moves the rows of tuples that have real values or are dense, each by a <see cref="RowRegression"/> on its own cells.</summary>
/// <param name="fit">A fit that has all the ids, and parameters of its own.</param>
/// <param name="seen">The rows that it has seen, if it keeps them.</param>
/// <param name="given">The others, with their values in the fit's unit, and 0 for a non-edge.</param>
/// <param name="isNew">Whether an id of a mode has just been added.</param>
internal sealed class PointwisePlacer(Fitted fit, EdgeList? seen, EdgeList given, Func<int, int, bool> isNew)
    : IListPlacer
{
    private const int Draws = 2000,
        MostOwnRows = 4000;

    private readonly Shape shape = fit.Vocabulary.Shape;
    private readonly EdgeScorer scorer = fit.Scorer(new(fit.Parameters, fit.Vocabulary));
    private readonly bool hasZeros = fit.Summary.Network.UnlistedCells == UnlistedCells.NonEdges;

    private readonly EdgeList news = WithWholeCounts(fit, given, isNew);

    public void Move(int mode, IReadOnlyCollection<int> ids, bool fresh)
    {
        if (ids.Count == 0)
            return;
        int[] moving = [.. ids],
            places = [.. shape.AllModes.Where(place => shape.IdMode(place) == mode)];
        ILookup<int, Observation> told = ById(news, places, [.. ids], areNews: true),
            old = ById(hasZeros ? null : seen, places, [.. ids], areNews: false);
        Matrix rows = fit.Parameters.Table(mode),
            covariance = new RowPriors(fit).Covariance(mode);
        double dispersion = FoldInRegression.Dispersion(fit.Spread, new(news.Values!, []));
        float[][] changes = new float[moving.Length][];
        fit.Workers()
            .For(
                moving.Length,
                (at, _) =>
                {
                    int id = moving[at];
                    Observation[] own = [.. Thinned(told[id]), .. Thinned(old[id])];
                    bool drawsCells = hasZeros || (seen is null && !fresh);
                    changes[at] = Pose(
                            [.. own, .. drawsCells ? Drawn(id, places, fresh ? own : null) : []],
                            rows.Columns
                        )
                        .Solve(covariance, dispersion);
                }
            );
        float taken = 0;
        void MoveTo(float share)
        {
            foreach (var (id, change) in moving.Zip(changes))
                Vectors.AddScaled(share - taken, change, rows[id]);
            taken = share;
        }

        double LossAt(float share)
        {
            MoveTo(share);
            return news.Rows.Sum(one =>
                fit.Family.HalfDeviance(one.Value, fit.Family.Mean(Score(fit, scorer, one.Row)))
            );
        }

        MoveTo(fit.Values is null ? 1 : SharedGap.BestShare(places.Length, LossAt));
    }

    private static double Score(Fitted fit, EdgeScorer scorer, int[] row) =>
        (fit.Calibration.Slope * scorer.Score(row)) + fit.Calibration.Intercept;

    /// <summary>A count adds to what the fit expected of its cell, before any row has moved.</summary>
    private static EdgeList WithWholeCounts(Fitted fit, EdgeList news, Func<int, int, bool> isNew)
    {
        if (fit.Family != Family.Poisson || fit.Summary.Network.UnlistedCells != UnlistedCells.NonEdges)
            return news;
        EdgeScorer scorer = fit.Scorer(new(fit.Parameters, fit.Vocabulary));
        bool Adds((int[] Row, float Value) one) =>
            one.Value > 0 && !one.Row.Where((id, place) => isNew(fit.Vocabulary.Shape.IdMode(place), id)).Any();
        return news.With([
            .. news.Rows.Select(one =>
                Adds(one) ? one.Value + (float)fit.Family.Mean(Score(fit, scorer, one.Row)) : one.Value
            ),
        ]);
    }

    private static IEnumerable<Observation> Thinned(IEnumerable<Observation> all)
    {
        int stride = 1 + (all.Count() / MostOwnRows);
        return all.Where((_, at) => at % stride == 0).Select(one => one with { Weight = stride });
    }

    private RowRegression Pose(Observation[] cells, int width)
    {
        var regression = new RowRegression(cells.Length + 1, width, fit.Family);
        foreach (var ((row, place), weight, target) in cells)
        {
            scorer.Linearize(row, place, regression.NextFeatures);
            Vectors.Scale((float)fit.Calibration.Slope, regression.NextFeatures);
            regression.Add(Score(fit, scorer, row), weight, target);
        }

        return regression;
    }

    /// <summary>An id that a row has twice is not affine in its score, so such a row is left out.</summary>
    private ILookup<int, Observation> ById(EdgeList? rows, int[] places, HashSet<int> ids, bool areNews) =>
        (
            from at in Enumerable.Range(0, rows?.Count ?? 0)
            from place in places
            where ids.Contains(rows![at][place]) && places.Count(other => rows[at][other] == rows[at][place]) == 1
            where areNews || !news.Contains(rows![at])
            select new Observation(new(rows![at].ToArray(), place), 1, areNews ? rows.ValueAt(at) : null)
        ).ToLookup(one => one.Cell.Own);

    /// <summary>
    /// A sample of an id's cells that the update has not changed. Those with a new id are zeros, and the fit has seen
    /// the others. A new id has none before its first time.
    /// </summary>
    private IEnumerable<Observation> Drawn(int id, int[] places, Observation[]? ofFresh)
    {
        int firstTime =
            fit.Vocabulary.Times is null || ofFresh is not [_, ..] || places[0] == shape.Order - 1
                ? 0
                : ofFresh.Min(one => one.Cell.Indices[^1]);
        double share =
            (1 - ((double)firstTime / shape.Size(shape.Order - 1))) * fit.Summary.Network.ObservedCells / shape.Cells;
        var random = new Random(fit.Summary.Seed + id);
        for (int draw = 0; draw < Draws; draw++)
        {
            int place = places[draw % places.Length];
            int[] row =
            [
                .. shape.AllModes.Select(mode =>
                    mode == place ? id : random.Next(mode == shape.Order - 1 ? firstTime : 0, shape.Size(mode))
                ),
            ];
            if (
                !shape.IsImpossible(row)
                && places.Count(other => row[other] == id) == 1
                && !news.Contains(shape.Canonical(row))
            )
                yield return new(
                    new(row, place),
                    share * places.Length * shape.Cells / shape.Size(place) / Draws,
                    hasZeros && HasNewId(row) ? 0 : null
                );
        }
    }

    private bool HasNewId(int[] row) => row.Where((id, place) => isNew(shape.IdMode(place), id)).Any();

    /// <summary>A cell as one of its ids sees it. Without a target, it is one that the fit has seen.</summary>
    private readonly record struct Observation(OpenEdge Cell, double Weight, double? Target);
}
