using HlsmMlNet.Evaluation;
using HlsmMlNet.Fitting;
using HlsmMlNet.Interop;
using Microsoft.ML;
using static Microsoft.ML.DataOperationsCatalog;

namespace HlsmMlNet;

/// <summary>
/// Splits that hold out some items of each user, the first id. Every user keeps an
/// item for training, and both sets have the input's own rows and columns.
/// </summary>
public static class UserSplitCatalog
{
    /// <summary>Holds out a random share of each user's items, with all their rows. Without a seed, the context's is used.</summary>
    public static TrainTestData SplitByUser(
        this DataOperationsCatalog catalog,
        IDataView data,
        NetworkColumns columns,
        double testFraction = 0.2,
        int? seed = null
    )
    {
        OptionChecks.Require(
            columns.Sequence is null,
            $"With {Option.Sequence}, a random split would train on rows that follow the test rows. Hold out each user's last items instead."
        );
        OptionChecks.Within(Option.TestFraction, testFraction, 1e-6, 0.999);
        return new UserSplitter(
            data,
            columns,
            null,
            seed ?? MlNet.Environment(catalog).Register("UserSplit").Rand.Next()
        ).ByShare(testFraction);
    }

    /// <summary>
    /// A leave-last-out split. It orders each user's items by when the user first had them, and holds out the last
    /// ones, with any later rows of that user. Items of one time are in a fixed random order. If the columns have a
    /// sequence, it holds out each user's last baskets instead, so an item that is bought again is tested too.
    /// </summary>
    /// <param name="catalog">The data operations of an ML.NET context.</param>
    /// <param name="data">The rows.</param>
    /// <param name="columns">The id columns and what they stand for.</param>
    /// <param name="timeColumnName">A column of numbers or dates. It need not be among <paramref name="columns"/>.</param>
    /// <param name="count">How many items to hold out for each user.</param>
    public static TrainTestData SplitLastByUser(
        this DataOperationsCatalog catalog,
        IDataView data,
        NetworkColumns columns,
        string timeColumnName,
        int count = 1
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        OptionChecks.Within("The number of last items", count, 1);
        var splitter = new UserSplitter(data, columns, timeColumnName, 0);
        return columns.Sequence is null ? splitter.ByCount(count) : splitter.ByBaskets(count);
    }
}
