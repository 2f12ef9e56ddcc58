namespace HlsmMlNet;

/// <summary>
/// What each feature needs of a model. It answers <see cref="LatentSpaceModel.Supports"/>, and writes the error
/// message for an unsupported feature.
/// </summary>
internal static class FeatureTable
{
    private static readonly Need KeptEdges =
            new(
                model => model.KeepsEdges,
                () =>
                    $"needs the model's edges, and it was fitted with {Option.KeepEdges.Is(false)}. Fit one that keeps them"
            ),
        NoOrder =
            new(
                model => !(model.Summary.OrderDecay < 1),
                () =>
                    $"does not go with {Option.Sequence}, since such a score is of a user's next item. Fit one without it for that"
            ),
        Times =
            new(model => model.Vocabulary.Times is not null, () => "needs a column of times. Name one when you fit"),
        Evidence =
            new(
                model => model.Posterior is not null,
                () =>
                    "needs to know how much was seen of each id, which a model of an earlier release did not keep. Continue its fit, or fit afresh"
            );

    private static readonly Dictionary<ModelFeature, (string Name, Need[] Needs)> Table = new()
    {
        [ModelFeature.Probability] = (
            "A probability",
            [
                new(
                    model => model.Values is null,
                    () =>
                        "needs a model of edges. A model of values has no probabilities: its score is the expected value"
                ),
            ]
        ),
        [ModelFeature.Interval] = (
            "An interval",
            [
                new(
                    model => model.Values is not null,
                    () => "needs a model of counts or real values, and this one is of edges and non-edges"
                ),
            ]
        ),
        [ModelFeature.Confidence] = ("Confidence", [KeptEdges.Unless(model => model.IsOfCells), Evidence]),
        [ModelFeature.Completion] = ("Completion", []),
        [ModelFeature.TopLinks] = (
            "A ranking of all cells",
            [AtMostThreeIds("To rank one column, given the others, use Complete")]
        ),
        [ModelFeature.Recommendations] = (
            "Recommending",
            [
                new(
                    model => !model.IsHypergraph,
                    () => "needs users and items, and this model is of a hypergraph. To extend a set, use Complete"
                ),
            ]
        ),
        [ModelFeature.Update] = (
            "An update",
            [
                new(
                    model => !model.IsInMemory || model.Fit.Covariates is null,
                    () =>
                        "does not go with covariates, whose effects are estimated on the whole network. Fit afresh with the new rows"
                ),
            ]
        ),
        [ModelFeature.Sampling] = (
            "Drawing a network",
            [
                KeptEdges.Unless(model =>
                    model.Summary.Network is { UnlistedCells: UnlistedCells.NonEdges, LargestWholeHyperedge: null }
                ),
            ]
        ),
        [ModelFeature.FitCheck] = ("The check of fit", [KeptEdges]),
        [ModelFeature.Effects] = (
            "A table of effects",
            [
                new(
                    model => model.Fit.Covariates is not null,
                    () => $"needs covariates, and this model has none. Fit one with {Option.Covariates}"
                ),
            ]
        ),
        [ModelFeature.Movements] = ("A comparison of times", [Times, KeptEdges]),
        [ModelFeature.Embeddings] = ("An embedding", [KeptEdges]),
        [ModelFeature.Surprises] = (
            "A list of surprises among the fitted rows",
            [KeptEdges, NoOrder, Evidence.Unless(model => model.Values is not null)]
        ),
        [ModelFeature.NewSurprises] = (
            "A list of surprises among new rows",
            [
                NoOrder,
                KeptEdges.Unless(model => model.ForecastsAllCells),
                Evidence.Unless(model => model.ForecastsAllCells),
            ]
        ),
        [ModelFeature.Forecasts] = ("A forecast", [Times]),
        [ModelFeature.ChangePoints] = (
            "The search for change points",
            [Times, KeptEdges.Unless(model => model.Vocabulary.Kind == NetworkKind.Dynamic)]
        ),
        [ModelFeature.LayerClusters] = (
            "Clustering layers",
            [new(model => model.IsOfLayers(model.Vocabulary.LayerMode), () => "needs layers, and this model has none")]
        ),
        [ModelFeature.Core] = (
            "The core, or a local space,",
            [AtMostThreeIds("Their score is a product of factors, so use the positions of each column")]
        ),
        [ModelFeature.Export] = (
            "Writing a model as tables of numbers or as ONNX",
            [
                NoOrder,
                new(
                    model => !model.Summary.Neighborhood,
                    () =>
                        $"does not go with {Option.Neighborhood} terms, which are counted from the edges. Fit one without them for that"
                ),
            ]
        ),
    };

    /// <summary>Why a model lacks a feature, with the remedy, or null if it has it.</summary>
    public static string? Obstacle(LatentSpaceModel model, ModelFeature feature)
    {
        if (!Table.TryGetValue(feature, out var entry))
            throw new ArgumentException($"The feature is {feature}, which is none of {string.Join(", ", Table.Keys)}.");
        foreach (Need need in entry.Needs)
        {
            if (!need.Holds(model))
                return $"{entry.Name} {need.Otherwise()}.";
        }
        return null;
    }

    private static Need AtMostThreeIds(string remedy) =>
        new(
            model => !model.Vocabulary.Shape.IsTuple,
            () => $"does not apply to tuples or to four or more ids. {remedy}"
        );

    /// <summary>The words are made when they are needed, since the tool spells options in its own way.</summary>
    private sealed record Need(Func<LatentSpaceModel, bool> Holds, Func<string> Otherwise)
    {
        public Need Unless(Func<LatentSpaceModel, bool> isExempt) =>
            this with
            {
                Holds = model => isExempt(model) || Holds(model),
            };
    }
}
