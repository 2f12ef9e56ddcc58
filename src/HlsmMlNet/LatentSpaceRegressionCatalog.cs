using HlsmMlNet.Interop;
using Microsoft.ML;

namespace HlsmMlNet;

/// <summary>The extension method that adds the trainer for counts and real values to ML.NET's regression catalog.</summary>
public static class LatentSpaceRegressionCatalog
{
    /// <summary>Creates a trainer that predicts the counts or real values of a network's cells. Its Score is the expected value.</summary>
    /// <param name="catalog">The regression trainers of an ML.NET context.</param>
    /// <param name="columns">The id columns and what they stand for.</param>
    /// <param name="valueColumnName">
    /// The column of values, with NaN for an unobserved cell. If null, it is the column that <paramref name="columns"/>
    /// name, or the label that this library's reader or splits made. Without either, each row counts 1.
    /// </param>
    /// <param name="values">Whether the values are counts or real numbers.</param>
    /// <param name="options">How to fit. By default everything is chosen from the data.</param>
    public static LatentSpaceTrainer LatentSpace(
        this RegressionCatalog.RegressionTrainers catalog,
        NetworkColumns columns,
        string? valueColumnName,
        EdgeValues values,
        LatentSpaceOptions? options = null
    ) => new(MlNet.Environment(catalog), columns.WithValues(valueColumnName ?? columns.Label, values), options);
}
