using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Fitting;

/// <summary>The user's own starting factors, checked and put in index order.</summary>
internal static class GivenFactors
{
    public static Matrix?[]? Read(LatentSpaceOptions options, Vocabulary vocabulary)
    {
        if (options.InitialPositions is not { Count: > 0 } positions)
            return null;

        var factors = new Matrix?[3];
        foreach (var (place, rows) in positions.OrderBy(entry => entry.Key))
        {
            int mode = (int)place;
            IdTable ids = vocabulary[mode];
            float[] Row(int index) =>
                rows.GetValueOrDefault(ids[index])
                ?? throw new ArgumentException(
                    $"{Option.InitialPositions} has no row for the {vocabulary.Noun(mode)} '{ids[index]}'."
                );
            var factor = new Matrix(vocabulary.Shape.Size(mode), Row(0).Length);
            for (int index = 0; index < ids.Count; index++)
            {
                float[] row = Row(index);
                OptionChecks.Require(
                    row.Length == factor.Columns && row.Length > 0 && row.All(float.IsFinite),
                    $"{Option.InitialPositions} must give each {vocabulary.Noun(mode)} {Math.Max(factor.Columns, 1)} finite numbers, and '{ids[index]}' does not have that."
                );
                row.CopyTo(factor[index]);
            }

            if (vocabulary.Dummy >= 0)
                factor.MeanRow().CopyTo(factor[vocabulary.Dummy]);
            bool tied = mode < vocabulary.Shape.SymmetricModes || (mode == 1 && options.SharedPositions == true);
            factors[tied ? 0 : mode] = factor;
        }

        return factors;
    }

    /// <summary>The rank that was asked for, or else the one that the factors imply.</summary>
    public static TuckerRank? Rank(Matrix?[]? factors, LatentSpaceOptions options, Shape shape)
    {
        if (factors is null)
            return options.Rank;

        int widest = factors.Max(factor => factor?.Columns ?? 0);
        int Implied(int mode) =>
            factors[mode]?.Columns
            ?? Math.Min(mode < 2 ? (factors[0] ?? factors[1])?.Columns ?? widest : widest, shape.Size(mode));
        TuckerRank rank = options.Rank ?? (Implied(0), Implied(1), Implied(2));
        int[] ranks = [rank.First, rank.Second, rank.ThirdFor(shape.Slices)];
        for (int mode = 0; mode < 3; mode++)
            OptionChecks.Require(
                factors[mode] is null || Implied(mode) == ranks[mode],
                $"{Option.Rank} is {rank}, but {Option.InitialPositions} has {Implied(mode)} columns for {(NetworkMode)mode}."
            );
        return rank;
    }
}
