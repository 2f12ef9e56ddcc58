using HlsmMlNet.Attributes;
using HlsmMlNet.Covariates;
using HlsmMlNet.FullBatch;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Neighborhood;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Selection;
using HlsmMlNet.Training;

namespace HlsmMlNet.Fitting;

/// <summary>How the hyperparameters that were not given are chosen.</summary>
internal enum Search
{
    None,
    Bic,
    HeldOut,
}

/// <summary>A fit with every option resolved and checked against the data. The stages read this, and never the options.</summary>
internal sealed record FitPlan(NamedNetwork Data, SearchSpace Space, Workers Workers, int Seed)
{
    public LinkFunction Link { get; init; }

    public Family Family => Losses.Link.FamilyOf(Link, Data.Summary.Values);

    /// <summary>The unit in which the stages see the values of <see cref="Data"/> and <see cref="Validation"/>.</summary>
    public ValueScale Scale { get; init; } = ValueScale.None;

    public Fold? ScaledValidation =>
        Validation is null ? null : Validation with { Edges = Scale.Apply(Validation.Edges) };

    public double LinkScale { get; init; }

    public Method Method { get; init; }

    /// <summary>Whether least squares is tried beside minibatches, and taken if it does better.</summary>
    public bool TriesLeastSquares { get; init; }

    public bool Sampled => Method is Method.Sampled or Method.Minibatch or Method.LeastSquares;

    public Search Search { get; init; }

    /// <summary>The user's cells for choosing settings. <see cref="Data"/> does not observe them.</summary>
    public Fold? Validation { get; init; }

    /// <summary>The layer by which settings are judged, if the user has named one.</summary>
    public string? TargetRelation { get; init; }

    /// <summary>Whether the score gets neighbourhood terms.</summary>
    public bool Neighborhood { get; init; }

    /// <summary>The user's attributes of each mode that has its own ids, also of those that <see cref="Data"/> lacks.</summary>
    public AttributeRows?[] Attributes { get; init; } = new AttributeRows?[Data.Vocabulary.Shape.Order];

    /// <summary>The same as points, for the ids of <see cref="Data"/>.</summary>
    public AttributeFeatures?[] AttributeFeatures { get; init; } = new AttributeFeatures?[Data.Vocabulary.Shape.Order];

    /// <summary>The covariates, if any were given. Their effects are estimated first, unless they are known.</summary>
    public CovariateTerms? Covariates { get; init; }

    public StartMethod Start { get; init; }

    /// <summary>The user's starting factor for each mode that has one.</summary>
    public Matrix?[]? GivenFactors { get; init; }

    /// <summary>The fit that this one continues.</summary>
    public Fitted? Earlier { get; init; }

    /// <summary>Set if the last fit is by the paper's Algorithm 1.</summary>
    public ProjectedGradient.Tuning? Projected { get; init; }

    /// <summary>The most iterations of the last fit, or null to let its size decide.</summary>
    public int? Iterations { get; init; }

    public double Tolerance { get; init; }

    /// <summary>Whether the user has given the iterations or the tolerance.</summary>
    public bool HasStoppingRule { get; init; }

    public IProgress<FitProgress>? Progress { get; init; }

    public StackingSetBuilder StackingSetBuilder() =>
        new(Data.Vocabulary, AttributeFeatures[0]?.Points, Family, Workers, Seed);

    public StackFitter StackFitter() =>
        new(
            NeighborhoodFeatures.Of(Data.Vocabulary, AttributeFeatures[0] is not null),
            Data.Vocabulary,
            Family,
            Workers
        );
}
