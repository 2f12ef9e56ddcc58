using System.Runtime.CompilerServices;
using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.Updates;

/// <summary>A cell that a new row has changed, and its value in the fit's unit. A count is added to what the cell had.</summary>
internal readonly record struct News(Cell Cell, float Value);

/// <summary>Moves the rows of a three-way model to fit the cells that an update has changed, each by a <see cref="RowRegression"/>.</summary>
/// <param name="fit">The fit, which has all the ids.</param>
/// <param name="seen">The cells that it has seen, if it keeps them: its edges, and any listed non-edges.</param>
/// <param name="priors">Of the fit, or of an earlier one with its ids.</param>
/// <param name="isNew">Whether an id of a mode has just been added, so that nothing of it has been seen.</param>
internal sealed class CellPlacer(Fitted fit, CellSet[] seen, RowPriors priors, Func<int, int, bool> isNew)
{
    // An item or a layer occurs in many updates, so its row moves only if the new cells are at least this share of its edges.
    private const double LeastShare = 0.2;

    // An id's other cells are sampled, more of them the further it may move. So are its own edges, if it is a hub.
    private const int DrawsPerNews = 100,
        FewestDraws = 300,
        MostDraws = 4000,
        MostOwnCells = 1000;

    private readonly Shape shape = fit.Vocabulary.Shape;
    private readonly Layout layout = fit.Parameters.Layout;
    private readonly bool hasZeros = fit.Summary.Network.UnlistedCells == UnlistedCells.NonEdges;

    /// <summary>The fit's parameters after the news. The tables move one after another, and the ids of each side by side.</summary>
    public Parameters Move(News[] news)
    {
        Parameters parameters = fit.Parameters;
        news = WithWholeCounts(news);
        foreach (int table in layout.Tables.Where(table => table < 2 || !shape.IsMatrix))
        {
            IGrouping<int, Ends<News>>[] moving =
            [
                .. news.SelectMany(one => EndsIn(table, one.Cell, one))
                    .GroupBy(end => end.Id)
                    .Where(own => Moves(table, own.Key, own.Count())),
            ];
            if (moving.Length == 0)
                continue;

            Dictionary<int, List<Ends<Cell>>> old = SeenCells(table, moving.Select(own => own.Key));
            var (scorer, covariance, current) = (
                new Scorer(parameters),
                priors.Covariance(table),
                parameters.Rows(table)
            );
            float[][] changes = new float[moving.Length][];
            fit.Workers()
                .For(
                    moving.Length,
                    (at, _) =>
                        changes[at] = Change(
                            scorer,
                            current[moving[at].Key].ToArray(),
                            covariance,
                            [.. moving[at]],
                            old[moving[at].Key]
                        )
                );
            Parameters before = parameters;
            Parameters Moved(float share) =>
                before.With(
                    table,
                    moving.Zip(
                        changes,
                        (id, change) => KeyValuePair.Create(id.Key, Sum(current[id.Key], share, change))
                    )
                );
            int ends = layout.Modes.Count(place => place.Table == table);
            parameters = Moved(
                fit.Values is null ? 1 : SharedGap.BestShare(ends, share => Deviance(Moved(share), news))
            );
        }

        return parameters;
    }

    private static float[] Sum(ReadOnlySpan<float> row, float share, float[] change)
    {
        float[] sum = [.. row];
        Vectors.AddScaled(share, change, sum);
        return sum;
    }

    /// <summary>A count adds to what the fit expected of its cell, before any row has moved.</summary>
    private News[] WithWholeCounts(News[] news)
    {
        if (fit.Family != Family.Poisson || !hasZeros)
            return news;
        bool HasNewId(Cell cell) =>
            shape.AllModes.Any(role =>
                cell[role] < fit.Vocabulary[role].Count && isNew(shape.IdMode(role), cell[role])
            );
        return
        [
            .. news.Zip(
                Means(fit.Parameters, news),
                (one, mean) => HasNewId(one.Cell) ? one : one with { Value = one.Value + (float)mean }
            ),
        ];
    }

    private double Deviance(Parameters parameters, News[] news) =>
        news.Zip(Means(parameters, news), (one, mean) => fit.Family.HalfDeviance(one.Value, mean)).Sum();

    private IEnumerable<double> Means(Parameters parameters, News[] news)
    {
        var (scorer, rows) = (new Scorer(parameters), parameters.Rows(0));
        float[] weights = new float[layout.Modes[0].Width];
        return news.Select(one =>
            fit.Family.Mean(
                (
                    fit.Calibration.Slope
                    * (scorer.Linearize(0, one.Cell, weights) + Vectors.Dot(weights, rows[one.Cell.I]))
                ) + fit.Calibration.Intercept
            )
        );
    }

    private bool Moves(int table, int id, int news) =>
        id < fit.Vocabulary[table].Count
        && (shape.IdMode(table) == 0 || news >= LeastShare * (fit.Exposures?[table].Edges[id] ?? news));

    /// <summary>The roles in which a table's ids stand in cells. Where ends can be swapped, the first stands for all.</summary>
    private int[] Roles(int table) =>
        [
            .. Enumerable
                .Range(0, 3)
                .Where(role => layout.Modes[role].Table == table && (role == 0 || role >= shape.SymmetricModes)),
        ];

    /// <summary>The ends of a cell whose rows are in a table. A loop is left out where its score is not affine in that row.</summary>
    private IEnumerable<Ends<T>> EndsIn<T>(int table, Cell cell, T item)
    {
        if (cell.I == cell.J && table == 0 && layout.Modes[1].Table == 0)
            yield break;

        for (int role = 0; role < 3; role++)
        {
            if (layout.Modes[role].Table == table)
                yield return role < shape.SymmetricModes
                    ? new(cell.With(role, cell.I).With(0, cell[role]), 0, item)
                    : new(cell, role, item);
        }
    }

    /// <summary>One pass over the known cells finds those of all the ids.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Dictionary<int, List<Ends<Cell>>> SeenCells(int table, IEnumerable<int> ids)
    {
        Dictionary<int, List<Ends<Cell>>> found = ids.ToDictionary(id => id, _ => new List<Ends<Cell>>());
        bool[][] isWanted = [.. shape.AllModes.Select(mode => new bool[shape.Size(mode)])];
        foreach (int role in shape.AllModes.Where(role => layout.Modes[role].Table == table))
        {
            foreach (int id in found.Keys)
                isWanted[role][id] = true;
        }

        var (ofRows, ofColumns) = (isWanted[0], isWanted[1]);
        foreach (CellSet cells in seen)
        {
            var (rows, columns) = (cells.Rows, cells.Columns);
            for (int slice = 0; slice < cells.Slices; slice++)
            {
                bool isSliceWanted = isWanted[2][slice];
                for (int at = cells.SliceStarts[slice], end = cells.SliceStarts[slice + 1]; at < end; at++)
                {
                    if (isSliceWanted || ofRows[rows[at]] || ofColumns[columns[at]])
                        Note(new Cell(rows[at], columns[at], slice));
                }
            }
        }

        void Note(Cell cell)
        {
            foreach (Ends<Cell> end in EndsIn(table, cell, cell))
                found.GetValueOrDefault(end.Id)?.Add(end);
        }

        return found;
    }

    private float[] Change(Scorer scorer, float[] row, Matrix covariance, Ends<News>[] news, List<Ends<Cell>> old)
    {
        var (id, table) = (news[0].Id, layout.Modes[news[0].Role].Table);
        int[] roles = Roles(table);
        bool isFresh = isNew(shape.IdMode(table), id);
        int draws =
            !hasZeros && (seen.Length > 0 || isFresh) ? 0
            : isFresh ? MostDraws
            : Math.Clamp(DrawsPerNews * news.Length, FewestDraws, MostDraws);
        int oldStride = 1 + (old.Count / MostOwnCells),
            newsStride = 1 + (news.Length / MostDraws);
        var regression = new RowRegression(
            (roles.Length * draws) + Math.Min(old.Count, MostOwnCells) + Math.Min(news.Length, MostDraws) + 1,
            row.Length,
            fit.Family
        );
        double Score(Cell cell, int role)
        {
            Span<float> features = regression.NextFeatures;
            double raw = scorer.Linearize(role, cell, features) + Vectors.Dot(features, row);
            Vectors.Scale((float)fit.Calibration.Slope, features);
            return (fit.Calibration.Slope * raw) + fit.Calibration.Intercept;
        }

        // Own edges and drawn cells are two samples of the same cells, so each is weighted by its chance to be in either.
        double Weight(Cell cell, int role, double score) =>
            !hasZeros
                ? (draws == 0 ? oldStride : (fit.Exposures?[role].Cells[id] ?? 0) / draws)
                : 1
                    / (
                        (draws * ChanceOf(cell, role))
                        + (old.Count == 0 ? 0 : Math.Min(fit.Family.Mean(score) * fit.Scale.Unit, 1) / oldStride)
                    );

        HashSet<Cell> told = [.. news.Select(one => one.Item.Cell)];
        var random = new SplitMix((ulong)fit.Summary.Seed, table, id);
        foreach (int role in roles)
        {
            for (int draw = 0; draw < draws; draw++)
            {
                Cell cell = Draw(role, id, (draw + random.Next()) / draws, random.Next()),
                    stored = shape.Canonical(cell);
                if (
                    shape.Contains(stored)
                    && EndsIn(table, stored, 0).Any()
                    && !told.Contains(stored)
                    && Score(cell, role) is var score
                )
                    regression.Add(score, Weight(cell, role, score), isFresh ? 0 : null);
            }
        }

        foreach (var (cell, role, _) in old.Where((end, at) => at % oldStride == 0 && !told.Contains(end.Item)))
        {
            double score = Score(cell, role);
            regression.Add(score, Weight(cell, role, score));
        }

        foreach (var (cell, role, one) in news.Where((_, at) => at % newsStride == 0))
            regression.Add(Score(cell, role), newsStride, one.Value);

        var outcomes = new Outcomes(Array.ConvertAll(news, one => one.Item.Value), []);
        return regression.Solve(covariance, FoldInRegression.Dispersion(fit.Spread, outcomes));
    }

    /// <summary>A cell of an id, whose two other ids are at these shares of their modes' edges.</summary>
    private Cell Draw(int role, int id, double first, double second)
    {
        int At(int mode, double share) => priors.Unigrams(mode).All[(int)(share * priors.Unigrams(mode).Total)];
        int[] others = Layout.Others(role);
        return new Cell(id, id, id).With(others[0], At(others[0], first)).With(others[1], At(others[1], second));
    }

    /// <summary>The chance that one <see cref="Draw"/> gives a cell, in either order if its two other ids can be swapped.</summary>
    private double ChanceOf(Cell cell, int role)
    {
        int[] others = Layout.Others(role);
        double Share(int mode) => (double)priors.Unigrams(mode).Frequency(cell[mode]) / priors.Unigrams(mode).Total;
        return Share(others[0]) * Share(others[1]) * (others[1] < shape.SymmetricModes ? 2 : 1);
    }

    /// <summary>A cell as one of its ids sees it, which stands in a role.</summary>
    private readonly record struct Ends<T>(Cell Cell, int Role, T Item)
    {
        public int Id => Cell[Role];
    }
}
