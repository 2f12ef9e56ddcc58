using HlsmMlNet.Fitting;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Structure;

/// <summary>
/// Finds change points in tuples with times, which have too many cells to enumerate. A small fit to half of the
/// rows gives the directions in which times differ. The other half is tested along those directions, and on its
/// number of rows. This sample splitting keeps fitted noise from looking like a change.
/// </summary>
internal static class TupleChangePoints
{
    private const int Rank = 16,
        MostRows = 200_000,
        Directions = 4,
        FewestRows = 100;

    public static ChangePoint[] Detect(Fitted fit, IRowSet edges)
    {
        Vocabulary vocabulary = AsTuples(fit.Vocabulary);
        (int[] Row, float Value)[] rows = [.. edges.Draw(MostRows, 0).Rows];
        if (rows.Length < FewestRows)
            return [];
        new Random(0).Shuffle(rows);
        var (seen, tested) = (rows[..(rows.Length / 2)], rows[(rows.Length / 2)..]);
        Fitted small = FitTo(seen, vocabulary, fit);
        int times = vocabulary[vocabulary.TimeMode].Count;
        Matrix ofSeen = Features(small, seen),
            whitener = Decompositions
                .Power(ofSeen.TransposeTimes(ofSeen).ToDouble() / seen.Length, -0.5, 1e-4)
                .ToFloat();
        var (means, counts) = MeansByTime(ofSeen.Times(whitener), seen, times);
        means.ScaleRows(Array.ConvertAll(counts, MathF.Sqrt));
        Matrix principal = TimeStatistics.PrincipalDirections(means);
        Matrix along = Features(small, tested)
            .Times(whitener.Times(principal.ColumnRange(0, Math.Min(Directions, principal.Columns))));
        double[]? totals =
            fit.Summary.Network.UnlistedCells == UnlistedCells.NonEdges
                ? new KnownRows(fit.Vocabulary, edges, []).Degrees(vocabulary.TimeMode)
                : null;
        return
        [
            .. Segmenter
                .Changes(Statistics(along, tested, times, totals))
                .Select(change => new ChangePoint(vocabulary[vocabulary.TimeMode][change.Time], change.Strength)),
        ];
    }

    /// <summary>Three ids are a tuple too.</summary>
    private static Vocabulary AsTuples(Vocabulary own)
    {
        IReadOnlyList<Mode> modes = own.Shape.Modes;
        var shape = Shape.OfTuples(
            own.Shape.Symmetry,
            [.. modes.Select(mode => mode.Size)],
            [.. modes.Select(mode => mode.IdMode)],
            hasTimes: true,
            own.Shape.Loops
        );
        return new(own.Kind, shape, [.. shape.AllModes.Select(mode => own[mode])], own.Times!.Bin);
    }

    private static Fitted FitTo((int[] Row, float Value)[] rows, Vocabulary vocabulary, Fitted fit)
    {
        // Counts are heavy-tailed, and which rows there are says enough.
        EdgeValues? values = fit.Values == EdgeValues.Real ? EdgeValues.Real : null;

        NetworkSummary summary = fit.Summary.Network with
        {
            Values = values,
            UnlistedCells = values is null ? UnlistedCells.NonEdges : UnlistedCells.Unobserved,
        };
        var data = NamedNetwork.Of(
            vocabulary,
            new(EdgeList.Of(rows, values is not null), EdgeList.Empty, EdgeList.Empty),
            summary
        );
        return Fitter
            .Run(
                Planner.Afresh(
                    data,
                    new()
                    {
                        Rank = Rank,
                        Penalty = 2,
                        Smoothness = 1,
                        Threads = fit.Threads,
                    },
                    fit.Summary.Seed
                )
            )
            .Fit;
    }

    /// <summary>For each row, the gradient of its likelihood by its time's position, taken where all times are alike. The columns are centred.</summary>
    private static Matrix Features(Fitted small, (int[] Row, float Value)[] rows)
    {
        EdgeScorer scorer = small.Scorer(new(small.Parameters, small.Vocabulary));
        int place = small.Vocabulary.TimeMode;
        var features = new Matrix(rows.Length, small.Parameters.Layout.Modes[place].Width);
        foreach (var (at, (row, value)) in rows.Index())
        {
            double pooled =
                scorer.Linearize(row, place, features[at])
                + Vectors.Dot(features[at], scorer.Rows[place, Vocabulary.Unknown]);
            if (small.Values == EdgeValues.Real)
                Vectors.Scale(
                    (float)((value - (small.Line.Slope * pooled) - small.Line.Intercept) / small.Scale.Unit),
                    features[at]
                );
        }
        features.CentreColumns();
        return features;
    }

    private static (Matrix Means, float[] Counts) MeansByTime(
        Matrix features,
        (int[] Row, float Value)[] rows,
        int times
    )
    {
        var (sums, counts) = (new Matrix(times, features.Columns), new float[times]);
        foreach (var (at, (row, _)) in rows.Index())
        {
            Vectors.AddScaled(1, features[at], sums[row[^1]]);
            counts[row[^1]]++;
        }
        sums.ScaleRows(Array.ConvertAll(counts, count => 1 / Math.Max(count, 1)));
        return (sums, counts);
    }

    /// <summary>The mean of each direction at each time, and then the root of its number of rows, whose Poisson variance is a quarter.</summary>
    private static TimeStatistics Statistics(Matrix along, (int[] Row, float Value)[] rows, int times, double[]? totals)
    {
        var (means, counts) = MeansByTime(along, rows, times);
        Matrix squares = along.TransposeTimes(along);
        int columns = along.Columns + (totals is null ? 0 : 1);
        double Precision(int time, int direction) =>
            Math.Max(counts[time], 0.01) * rows.Length / Math.Max(squares[direction, direction], 1e-6 * rows.Length);
        return new(
            Matrix.Of(
                times,
                columns,
                (time, direction) => direction < along.Columns ? means[time, direction] : Math.Sqrt(totals![time])
            ),
            Matrix.Of(times, columns, (time, direction) => direction < along.Columns ? Precision(time, direction) : 4)
        );
    }
}
