using HlsmMlNet.Attributes;
using HlsmMlNet.Evidence;
using HlsmMlNet.Links;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Objectives;

namespace HlsmMlNet.Fitting;

/// <summary>All that a fit leaves behind.</summary>
internal sealed record Fitted(
    Vocabulary Vocabulary,
    Parameters Parameters,
    LinkFunction Link,
    double LinkScale,
    Calibration Calibration,
    IReadOnlyList<ChangePoint> ChangePoints,
    FitSummary Summary
)
{
    /// <summary>The weights of the neighbourhood terms, if the score has them.</summary>
    public Stacks? Stacks { get; init; }

    /// <summary>The attributes of each mode that has its own ids.</summary>
    public Traits?[] Traits { get; init; } = new Traits?[3];

    /// <summary>The last time that had an edge, from which forecasts look back. Null without times, and before format version 3.</summary>
    public string? LastTime { get; init; }

    public Family Family => (Family)Link;

    public Setting Setting =>
        new(
            Parameters.Layout.Ranks,
            new Penalty(Summary.Penalty, Summary.PairwisePenalty, Summary.Smoothness, Summary.AttributeStrength)
        );
}
