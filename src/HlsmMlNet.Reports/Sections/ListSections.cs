using HlsmMlNet.Reports.Markup;
using static HlsmMlNet.Reports.Markup.Parts;

namespace HlsmMlNet.Reports.Sections;

/// <summary>What a model of users and items recommends, and how well.</summary>
internal static class ListSections
{
    private const int Users = 8,
        Items = 5;

    public static Html Quality(RecommendationMetrics lists) =>
        Section(
            $"The top {lists.Count} on the test rows",
            $"Means over {lists.Lists:N0} lists, each out of all items, beside those of the most popular items. Coverage is the share of the items that are on some list. ",
            Table(
                ["Metric", "This model", "Most popular"],
                ListMeasures.All.Select(measure =>
                    (Html[])[Text(measure.Title), Share(measure.Of(lists)), Share(measure.Of(lists.MostPopular!))]
                )
            )
        );

    public static Html Examples(Subject subject)
    {
        LatentSpaceModel model = subject.Model;
        IReadOnlyList<string> all = model.Ids();
        IEnumerable<string> some = Enumerable
            .Range(0, Users)
            .Select(at => all[(int)((long)at * all.Count / Users)])
            .Distinct();
        Html[] Row(Recommendations list) =>
            [
                Text(subject.NameAt(0, list.User)),
                Listing([.. list.Select(item => subject.NameAt(1, item.Id))], Items),
                Listing(
                    [
                        .. list.Take(1)
                            .SelectMany(first => model.Because(list.User, first.Id, 2))
                            .Select(own => subject.NameAt(1, own.Id)),
                    ],
                    2
                ),
            ];
        return Section(
            "Recommendations",
            "The best new items of a few users. For all, run hlsm recommend.",
            Table(
                ["User", "Items, best first", "The first, because of"],
                model.RecommendAll(Items, users: some).Select(Row)
            )
        );
    }

    private static Html Share(double value) => Bar(value, $"{value:F4}");
}
