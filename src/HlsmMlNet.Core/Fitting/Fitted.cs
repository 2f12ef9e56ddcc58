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
    public Family Family => (Family)Link;

    public Setting Setting =>
        new(Parameters.Layout.Ranks, new Penalty(Summary.Penalty, Summary.PairwisePenalty, Summary.Smoothness));
}
