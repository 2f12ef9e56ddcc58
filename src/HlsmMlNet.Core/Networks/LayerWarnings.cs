using static System.FormattableString;

namespace HlsmMlNet.Networks;

/// <summary>Warns if the third id is the same for all edges, or differs for nearly every edge. Such a column carries no information.</summary>
internal static class LayerWarnings
{
    private const int FewestEdges = 16;
    private const double MostLayersPerEdge = 0.6;

    public static IEnumerable<string> Of(RowRules rules, int layers, int edges)
    {
        if (rules.Bin.Groups() && layers == 1)
            yield return $"All times fall into one {rules.Bin.ToString().ToLowerInvariant()}. Numbers are binned as Unix time, so give a finer {Option.TimeBin} or, if they count something else, none.";
        if (!rules.Kind.HasLayers() || edges < FewestEdges || layers < MostLayersPerEdge * edges)
            yield break;
        yield return rules.Kind.HasTimes(rules.Bin)
            ? Invariant(
                $"There are {layers:N0} times for {edges:N0} edges, so nearly every edge is alone in its time. Group them with {(!rules.Bin.Groups() ? "a" : "a coarser")} {Option.TimeBin} such as a week or a month."
            )
            : Invariant(
                $"There are {layers:N0} layers for {edges:N0} edges, so nearly every edge is alone in its layer. If the third id is a time, give a {Option.TimeBin} to group them. If it is no id, leave it out, with {Option.Pairs}."
            );
    }
}
