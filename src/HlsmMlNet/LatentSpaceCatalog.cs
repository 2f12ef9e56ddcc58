using HlsmMlNet.Interop;
using Microsoft.ML;

namespace HlsmMlNet;

/// <summary>Extension methods that add the latent space trainer and featurizers to ML.NET's catalogs.</summary>
public static class LatentSpaceCatalog
{
    /// <summary>
    /// Creates a trainer for link prediction in a graph, or in a bipartite, multilayer, dynamic, hypergraph or
    /// general network. It fits the latent space model of Lyu, Xia and Zhang, a generalized Tucker decomposition.
    /// </summary>
    /// <param name="catalog">The binary trainers of an ML.NET context.</param>
    /// <param name="columns">The id columns and what they stand for.</param>
    /// <param name="options">How to fit. By default everything is chosen from the data.</param>
    public static LatentSpaceTrainer LatentSpace(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        NetworkColumns columns,
        LatentSpaceOptions? options = null
    ) =>
        columns?.Values is null
            ? new(MlNet.Environment(catalog), columns!, options)
            : throw new ArgumentException(
                "The columns have values, which are for the trainer in ml.Regression.Trainers."
            );

    /// <summary>Fits a latent space model, and writes positions as features.</summary>
    /// <param name="catalog">The transforms of an ML.NET context.</param>
    /// <param name="outputColumnName">The vector column to add.</param>
    /// <param name="columns">The id columns and what they stand for.</param>
    /// <param name="options">How to fit. By default everything is chosen from the data.</param>
    /// <param name="features">Which positions to write.</param>
    public static LatentPositionsEstimator LatentPositions(
        this TransformsCatalog catalog,
        string outputColumnName,
        NetworkColumns columns,
        LatentSpaceOptions? options = null,
        LatentFeatures features = default
    ) =>
        new(
            MlNet.Environment(catalog),
            new FeatureSpec(outputColumnName, features),
            new LatentSpaceTrainer(MlNet.Environment(catalog), columns, options)
        );

    /// <summary>Writes the positions of a scorer that is already fitted. Fitting this estimator reads no rows.</summary>
    /// <param name="catalog">The transforms of an ML.NET context.</param>
    /// <param name="outputColumnName">The vector column to add.</param>
    /// <param name="scorer">The fitted scorer, whose columns are read.</param>
    /// <param name="features">Which positions to write.</param>
    public static LatentPositionsEstimator LatentPositionsFrom(
        this TransformsCatalog catalog,
        string outputColumnName,
        LatentSpaceTransformer scorer,
        LatentFeatures features = default
    ) => new(MlNet.Environment(catalog), new FeatureSpec(outputColumnName, features), scorer.Columns, _ => scorer);
}
