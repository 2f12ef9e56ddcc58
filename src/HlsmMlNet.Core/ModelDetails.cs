using HlsmMlNet.Anomalies;
using HlsmMlNet.Checks;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Prediction;
using HlsmMlNet.Structure;
using MathNet.Numerics.Statistics;

namespace HlsmMlNet;

/// <summary>Lower-level access to a model: its parameters, vectors for a vector database, degrees, and the degree-only baseline.</summary>
public sealed class ModelDetails
{
    private readonly LatentSpaceModel model;
    private readonly Lazy<(float, float)> valueRange;

    internal ModelDetails(LatentSpaceModel model) => (this.model, valueRange) = (model, new(FindValueRange));

    /// <summary>The link function.</summary>
    public LinkFunction Link => model.Fit.Link;

    /// <summary>The scale of the link.</summary>
    public double LinkScale => model.Fit.LinkScale;

    /// <summary>How the times were grouped.</summary>
    public TimeBin TimeBin => Vocabulary.Times?.Bin ?? TimeBin.None;

    /// <summary>Whether the model remembers the edges that it was fitted to.</summary>
    public bool HasEdges => model.KeepsEdges;

    /// <summary>The least and the greatest value that a model of values was fitted to.</summary>
    public (float Least, float Greatest) ValueRange => valueRange.Value;

    /// <summary>The numbers from which any score can be rebuilt.</summary>
    /// <exception cref="NotSupportedException">The score has neighbourhood terms, which need the edges.</exception>
    public ScoreTerms Terms
    {
        get
        {
            model.Require(ModelFeature.Export);
            return new(model.Fit, model.Predictor);
        }
    }

    private Vocabulary Vocabulary => model.Vocabulary;

    /// <summary>
    /// The index of an id among the model's ids of a mode, or −1. A time may be given in any format, and is matched by its bin.
    /// </summary>
    public int IndexOf(NetworkMode mode, string id) =>
        model.Has(mode) ? Math.Max(Vocabulary.Find(model.ModeOf(mode), id), -1) : -1;

    /// <summary>
    /// The number of known edges at each id of a mode. For the nodes of a directed network it is the out-degree. A
    /// node of ordered tuples counts its edges in every column.
    /// </summary>
    public IReadOnlyList<int> EdgeCounts(NetworkMode mode = NetworkMode.Nodes) =>
        Array.ConvertAll(Degrees(mode, ofValues: false), degree => (int)degree);

    /// <summary>The sum of the known values at each id of a mode, counted like <see cref="EdgeCounts"/>.</summary>
    public IReadOnlyList<double> Totals(NetworkMode mode = NetworkMode.Nodes) => Degrees(mode, ofValues: true);

    /// <summary>
    /// A baseline model over the same ids, which uses only each id's degree, or for values its offset. How far the
    /// fitted model beats it shows how much it has learned beyond degrees.
    /// </summary>
    public LatentSpaceModel DegreesAlone() => new(DegreeModel.Of(model.Fit, model.Known.Edges), model.KnownEdges);

    /// <summary>A random sample of the fitted cells of a model of values, for a plot of observed against expected ones. Counts of 0 are at most half of it.</summary>
    public IReadOnlyList<ObservedCell> ObservedCells(int count)
    {
        model.Require(ModelFeature.Interval);
        OptionChecks.Within("The count", count, 1, 10_000_000);
        return ObservedSample.Draw(model.Fit, model.Predictor, model.Known.Edges, count);
    }

    /// <summary>The Tucker core tensor, in the coordinates of the three modes' positions.</summary>
    public float[,,] Core()
    {
        model.Require(ModelFeature.Core);
        Cube core = model.Svd.Core;
        for (int mode = 0; mode < 3; mode++)
        {
            if (model.PositionsOf(mode).Principal.RotationTo(model.LandmarksOf(mode)) is { } rotation)
                core = core.Times(mode, rotation.Transpose());
        }
        return core.ToArray();
    }

    /// <summary>
    /// The local positions and the interaction matrix of some layers, such as a cluster's members. If <paramref name="rank"/>
    /// is null, dimensions with at least a twentieth of the first one's singular value are kept.
    /// </summary>
    public LocalSpace LocalSpace(IEnumerable<string> layers, int? rank = null)
    {
        model.Require(ModelFeature.Core);
        model.Require(Vocabulary.Kind.HasLayers(), "A local space needs layers");
        int[] indices = [.. layers.Select(layer => Vocabulary.Require(2, layer))];
        OptionChecks.Within("The number of layers", indices.Length, 1);
        return model.Svd.Local(indices, rank);
    }

    /// <summary>
    /// The local space as Lyu, Xia and Zhang compute it: the layers are fitted anew on their own, by the plain model
    /// at the ranks (rank, rank, 1). Unlike <see cref="LocalSpace"/>, it is not bound to the whole fit's positions.
    /// </summary>
    public LocalSpace FitLocalSpace(IEnumerable<string> layers, int rank = 3)
    {
        // A tiny penalty keeps the position of a node without edges in these layers finite.
        const double Penalty = 0.01;
        model.Require(ModelFeature.Core);
        model.Require(Vocabulary.Kind.HasLayers(), "A local space needs layers");
        HashSet<int> indices = [.. layers.Select(layer => Vocabulary.Require(2, layer))];
        OptionChecks.Within("The number of layers", indices.Count, 1);
        OptionChecks.Within("rank", rank, 1, Math.Min(Vocabulary[0].Count, Vocabulary[1].Count));
        NamedNetwork part = Refits
            .NetworkOf(model.Fit, model.KnownEdges, model.Known.Edges)
            .Among((mode, index) => mode < 2 || indices.Contains(index));
        var options = new LatentSpaceOptions
        {
            Plain = true,
            Rank = (rank, rank, 1),
            Penalty = Penalty,
            Link = Link,
            LinkScale = LinkScale,
            Threads = model.Fit.Threads,
        };
        Fitted local = Fitter.Run(Planner.Afresh(part, options, model.Summary.Seed)).Fit;
        return new HigherOrderSvd(local).Local([.. Enumerable.Range(0, indices.Count)], rank);
    }

    /// <summary>The leading singular values of the observed network along a mode, and the incoherence of that mode's positions.</summary>
    public ModeSpectrum Spectrum(NetworkMode mode = NetworkMode.Nodes, int count = 10)
    {
        OptionChecks.Within("The count", count, 1, 1000);
        return ModeSpectrum.Of(Vocabulary.Shape, model.Known.Edges, model.ModeOf(mode), model.Positions(mode), count);
    }

    /// <summary>A map of a mode in two dimensions, in which ids lie by their community and not by their degree.</summary>
    public LatentPositions CommunityMap(NetworkMode mode = NetworkMode.Nodes)
    {
        Matrix directions = model.DirectionsOf(model.ModeOf(mode));
        return new LatentPositions(
            Vocabulary[model.ModeOf(mode)],
            directions,
            [.. Enumerable.Repeat(1.0, directions.Columns)]
        ).Embed2D();
    }

    /// <summary>
    /// The change point screening of Lyu, Xia and Zhang: the times whose position is at least
    /// <paramref name="threshold"/> (ε) from the one before.
    /// </summary>
    public IReadOnlyList<ChangePoint> ScreenChanges(double threshold) =>
        Screen(positions => positions.Coordinates, threshold);

    /// <summary>
    /// Screens for change points on positions that are weighted by their singular values, relative to the first. The
    /// noise of a weak dimension then no longer hides a change. If <paramref name="threshold"/> is null, it is the
    /// geometric mean of the median step and the longest, and at least twice the median.
    /// </summary>
    public IReadOnlyList<ChangePoint> ScreenWeightedChanges(double? threshold = null)
    {
        ChangePoint[] steps = Screen(positions => positions.Weighted(1), threshold ?? 0);
        double[] lengths = Array.ConvertAll(steps, step => step.Strength);
        var (noise, longest) = lengths.Length > 0 ? (lengths.Median(), lengths.Max()) : (0, 0);
        double least = threshold ?? Math.Max(Math.Sqrt(noise * longest), (2 * noise) + 1e-6);
        return Array.FindAll(steps, step => step.Strength >= least);
    }

    /// <summary>The steps between the times' points that reach a threshold.</summary>
    private ChangePoint[] Screen(Func<LatentPositions, Matrix> points, double threshold)
    {
        model.Require(Vocabulary.Times is not null, "Change points need times");
        OptionChecks.Within("The threshold", threshold, 0);
        Matrix times = points(model.PositionsOf(Vocabulary.TimeMode));
        ChangePoint Step(int time) =>
            new(
                Vocabulary[Vocabulary.TimeMode][time],
                System.Numerics.Tensors.TensorPrimitives.Distance(times[time - 1], times[time])
            );
        return [.. Enumerable.Range(1, times.Rows - 1).Select(Step).Where(change => change.Strength >= threshold)];
    }

    /// <summary>A user's vector, whose dot product with an <see cref="ItemVector"/> is the score before any neighbourhood terms; for counts, its log.</summary>
    /// <param name="user">A known user.</param>
    /// <param name="context">The ids of the columns after the item's, as in <see cref="RecommendOptions.ContextIds"/>.</param>
    public float[] QueryVector(string user, params IReadOnlyList<string> context) =>
        QueryOf(model.Context(context), Vocabulary.Require(0, user), null);

    /// <summary>The query vector of a visitor (a user whom the model does not know), given the items that they liked or clicked on.</summary>
    /// <exception cref="KeyNotFoundException">None of the items is known.</exception>
    public float[] QueryVectorFor(IEnumerable<string> items, params IReadOnlyList<string> context)
    {
        int[] indices = model.Context(context);
        float[] row =
            model.VisitorFoldIn.Place(model.Clicked(items), indices).Row
            ?? throw new KeyNotFoundException("The model knows none of the visitor's items.");
        return QueryOf(indices, Vocabulary.Unknown, row);
    }

    /// <summary>An item's vector for a vector database that does maximum inner product search. It is the same in every context.</summary>
    /// <exception cref="KeyNotFoundException">The item is unknown.</exception>
    public float[] ItemVector(string item)
    {
        model.Require(ModelFeature.Recommendations);
        return [.. model.Predictor.Row(1, Vocabulary.Require(1, item)), 1];
    }

    private float[] QueryOf(int[] context, int user, float[]? visitor)
    {
        float[] vector = new float[model.Fit.Parameters.Layout.Modes[1].Width + 1];
        model.Predictor.QueryVector(new([user, Vocabulary.Unknown, .. context], 1), visitor, vector);
        return vector;
    }

    private double[] Degrees(NetworkMode mode, bool ofValues) =>
        model.Has(mode) ? model.Known.Degrees(model.ModeOf(mode), ofValues)[..model.Ids(mode).Count] : [];

    private (float, float) FindValueRange() =>
        model.Values is null
            ? throw new InvalidOperationException(
                "Only counts and real values have a range, and this model is of edges."
            )
            : (model.Known.Edges.Values!.Min(), model.Known.Edges.Values!.Max());
}
