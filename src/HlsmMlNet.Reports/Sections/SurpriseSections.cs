using HlsmMlNet.Reports.Markup;
using static HlsmMlNet.Reports.Markup.Parts;

namespace HlsmMlNet.Reports.Sections;

/// <summary>The cells that are not as the model expects.</summary>
internal static class SurpriseSections
{
    private const string Title = "Surprises";
    private const int EachSide = 8;

    /// <summary>Of edges it shows only the unlikely ones, since the missing ones have a section of their own.</summary>
    public static Html Cells(Subject subject)
    {
        LatentSpaceTransformer scorer = subject.Scorer;
        LatentSpaceModel model = scorer.Model;
        if (!model.Supports(ModelFeature.Surprises))
            return model.HasValues()
                ? Section(
                    Title,
                    "The model was fitted without keeping its values, so it cannot tell which are surprising.",
                    default
                )
                : default;
        int? busiest =
            !model.HasAllCells() ? null
            : model.HasValues() ? model.SearchableNodes()
            : 1;
        ILookup<bool, ObservedCell> sides = model
            .FindSurprises(new() { Count = EachSide, AmongBusiest = busiest })
            .ToLookup(cell => cell.Deviation > 0);
        IEnumerable<string> OfValue(ObservedCell cell) =>
            [
                Number(cell.Observed),
                Number(cell.Expected),
                $"{Number(cell.Lower)} to {Number(cell.Upper)}",
                $"{cell.Deviation:+0.0;−0.0}",
            ];
        Html Side(string caption, bool above, string[] header, Func<ObservedCell, IEnumerable<string>> numbers) =>
            Figure(
                caption,
                Table(
                    [.. scorer.RowNames(), .. header, "Tail probability"],
                    sides[above]
                        .Select(cell =>
                            scorer
                                .RowFields(subject.Named(cell.Ids))
                                .Concat(numbers(cell))
                                .Append(Chance(cell.TailProbability))
                                .Select(Text)
                        )
                )
            );

        string[] ofValues = ["Observed", "Expected", "90% interval", "Standard deviations"];
        return Section(
            Title,
            "The fitted cells that are furthest from what the model expects of them.",
            model.HasValues()
                ? Html.Of($"{Side("Above", true, ofValues, OfValue)}{Side("Below", false, ofValues, OfValue)}")
                : Side("The least likely edges", true, ["Probability"], cell => [Chance(cell.Expected)])
        );
    }

    private static string Chance(double probability) => probability < 1e-12 ? "below 1E-12" : $"{probability:G2}";
}
