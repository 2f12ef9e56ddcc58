using Microsoft.ML;

namespace HlsmMlNet.Tool.Evaluation;

/// <summary>The ways to test a fit of one network. None lets the fit see what it is tested on.</summary>
internal sealed class Protocols(NetworkFile network, Training training)
{
    // Below this share of edges among the cells, or this many edges for each node, counts know much that positions cannot.
    private const double SparseShare = 0.005,
        FewEdges = 10;

    // A small network has few edges for each node however dense it is.
    private const double DenseShare = 0.03;

    private readonly MLContext ml = training.Ml;
    private readonly LatentSpaceOptions options = training.Options;
    private readonly Terminal terminal = training.Terminal;
    private readonly NetworkFile? validation = training.Validation;

    /// <summary>Whether the last fit was to a sparse network.</summary>
    public bool IsSparse { get; private set; }

    /// <summary>The length of the lists to grade, if one was asked for. They then take the place of the ranks of single edges.</summary>
    public int? ListLength { get; init; }

    public RecommendOptions? ListOptions { get; init; }

    private NetworkColumns Columns => network.Columns;

    /// <summary>For a split that holds out items of each user.</summary>
    public Assessment ByUser(DataOperationsCatalog.TrainTestData split)
    {
        LatentSpaceTransformer scorer = Fit(split.TrainSet);
        return new(
            Columns.Values == EdgeValues.Real ? scorer.Evaluate(split.TestSet) : null,
            Lists(scorer, split.TestSet)
        );
    }

    public Assessment Split(double share, double? nonEdgesPerEdge)
    {
        var split = ml.Data.SplitLinks(network, Columns, share, nonEdgesPerEdge, options);
        return new(Fit(split.TrainSet).Evaluate(split.TestSet));
    }

    public Assessment ByTime(double share, double? nonEdgesPerEdge)
    {
        var split = ml.Data.SplitLinksByTime(network, Columns, share, nonEdgesPerEdge, options);
        ModelEvaluation forecast = Fit(split.TrainSet).EvaluateForecast(split.TestSet, ListLength);
        return new(forecast, forecast.Lists);
    }

    public Assessment Classes(IReadOnlyDictionary<string, string> classes, string column) =>
        new(Fit(network).EvaluateClasses(classes, column));

    public Assessment Folds(int count, double? nonEdgesPerEdge) =>
        Repeated(trainer =>
            Columns.Values is not null
                ? ml.Regression.CrossValidateLinks(network, trainer, Columns, count, options)
                : ml.BinaryClassification.CrossValidateLinks(network, trainer, Columns, count, nonEdgesPerEdge, options)
        );

    public Assessment Repeats(int count, double share, double? nonEdgesPerEdge) =>
        Repeated(trainer =>
            ml.BinaryClassification.RepeatLinkPrediction(
                network,
                trainer,
                Columns,
                count,
                share,
                nonEdgesPerEdge,
                options
            )
        );

    /// <summary>Labelled rows are scored, and edges alone are ranked.</summary>
    public Assessment Given(NetworkFile test, NetworkFile? known)
    {
        NetworkFile shared = network.Overlap(test, options);
        if (shared.GetRowCount() > 0 && HoldsEveryEdge(test))
            throw new InvalidDataException(
                "The file of --test holds every edge of the network's file. Test rows are left out of the fit, so nothing is left to fit. Give it only held-out rows, or leave --test out to have some held out."
            );
        if (shared.GetRowCount() is > 0 and long fitted)
            terminal.Say(
                $"{fitted:N0} of the {test.GetRowCount():N0} test rows are also in the network's file. They are left out of the fit."
            );
        if (validation?.Overlap(test, options).GetRowCount() is > 0 and long chosen)
            terminal.Warn(
                $"{chosen:N0} test rows are also validation rows, on which the settings are chosen, so the metrics flatter. Take them out of one file."
            );
        NetworkFile[] filters = known is null ? [] : [known];
        if (test.Schema.GetColumnOrNull("Label") is not null || Columns.Values is not null)
        {
            LatentSpaceTransformer blind = Fit(network.WithUnobserved(test));
            return new(blind.Evaluate(test, filters), ListLength is null ? null : Lists(blind, test));
        }

        LatentSpaceTransformer scorer = Fit(shared.GetRowCount() > 0 ? network.WithUnobserved(shared) : network);
        bool hasLists = ListLength is not null || scorer.Model.HasListsFor(test);
        return new(
            ListLength is null ? scorer.Evaluate(test, validation is null ? filters : [validation, .. filters]) : null,
            hasLists ? Lists(scorer, test) : null
        );
    }

    private RecommendationMetrics Lists(LatentSpaceTransformer scorer, IDataView test) =>
        scorer.EvaluateRecommendations(test, ListLength ?? Assessment.UsualListLength, ListOptions);

    private int CountEdges(NetworkFile file) =>
        file.Rows.Count(row =>
            (Columns.Values == EdgeValues.Real ? !float.IsNaN(row.Value) : row.Value > 0)
            && (Columns.Kind == NetworkKind.Hypergraph ? Kinds.HasTwoMembers(row.Ids) : !row.Ids.Contains(""))
        );

    private bool HoldsEveryEdge(NetworkFile test) =>
        CountEdges(test) > 0 && CountEdges(test.Overlap(network, options)) == CountEdges(network);

    private LatentSpaceTransformer Fit(IDataView rows) => Noted(training.Fit(rows));

    private LatentSpaceTransformer Noted(LatentSpaceTransformer scorer)
    {
        NetworkSummary fitted = scorer.Model.Summary.Network;
        double share = fitted.Edges / fitted.ObservedCells;
        bool hasFewEdges = fitted.Edges < FewEdges * fitted.Nodes;

        // Among all sets of nodes, any hypergraph is a tiny share.
        IsSparse =
            fitted.HyperedgeForm == HyperedgeForm.Whole
                ? hasFewEdges
                : share < SparseShare || (share < DenseShare && hasFewEdges);
        return scorer;
    }

    private Assessment Repeated(Func<IEstimator<ITransformer>, object> protocol)
    {
        if (validation is not null)
            throw new ArgumentException("--validation goes with one split, not with --folds or --repeats.");
        // The mean of one run keeps its metrics without its rows.
        List<ModelEvaluation> runs = [];
        void Assess(LatentSpaceTransformer scorer, IDataView test) =>
            runs.Add(ModelEvaluation.Mean([Noted(scorer).Evaluate(test)]));
        training.With(trainer => protocol(new WatchedTrainer(trainer, Assess)));
        return new(ModelEvaluation.Mean(runs));
    }
}
