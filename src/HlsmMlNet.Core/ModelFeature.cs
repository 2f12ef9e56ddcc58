namespace HlsmMlNet;

/// <summary>Something that a model may or may not be able to do. Ask it with <see cref="LatentSpaceModel.Supports"/>.</summary>
public enum ModelFeature
{
    /// <summary>The probability of an edge.</summary>
    Probability,

    /// <summary>Prediction intervals of counts and real values.</summary>
    Interval,

    /// <summary>Confidence intervals of scores, standard errors of positions and the certainty of clusters.</summary>
    Confidence,

    /// <summary>Ranking the ids that could complete a row with one id missing.</summary>
    Completion,

    /// <summary>The likeliest missing links among all cells.</summary>
    TopLinks,

    /// <summary>Lists of items for users and visitors.</summary>
    Recommendations,

    /// <summary>Updating the model with new rows, without a refit.</summary>
    Update,

    /// <summary>Anomaly detection among the fitted rows.</summary>
    Surprises,

    /// <summary>Anomaly detection among new rows.</summary>
    NewSurprises,

    /// <summary>Scores for times after the last.</summary>
    Forecasts,

    /// <summary>The times at which the network changes.</summary>
    ChangePoints,

    /// <summary>Groups of layers with similar scores.</summary>
    LayerClusters,

    /// <summary>The core tensor, and the local spaces of groups of layers.</summary>
    Core,

    /// <summary>The model as tables of numbers, or as ONNX.</summary>
    Export,

    /// <summary>Vectors of features for ids.</summary>
    Embeddings,

    /// <summary>Networks drawn from the model.</summary>
    Sampling,

    /// <summary>The goodness-of-fit check, which compares the observed network with networks drawn from the model.</summary>
    FitCheck,

    /// <summary>The effects of covariates.</summary>
    Effects,

    /// <summary>Which nodes moved between two spans of time, and a node's path through time.</summary>
    Movements,
}
