using HlsmMlNet.Reports.Markup;
using static System.FormattableString;

namespace HlsmMlNet.Reports.Explorer;

/// <summary>The stops of the page's slider of time.</summary>
internal static class TimeSteps
{
    private const int MostSteps = 48,
        Movers = 5,
        MostGroups = 3;

    // Of the many pairs of communities, some are two standard errors off by chance.
    private const double ClearDeviation = 3;

    /// <summary>Each time against the one before. A long series is cut into equal spans.</summary>
    public static TimeStep[] Of(Subject subject)
    {
        LatentSpaceModel model = subject.Model;
        if (!model.Supports(ModelFeature.Movements))
            return [];

        IReadOnlyList<string> times = model.Ids(subject.Scorer.Columns.Modes()[^1]);
        string[][] spans = [.. times.Chunk(1 + ((times.Count - 1) / MostSteps))];
        static string Title(string[] span) => span.Length == 1 ? span[0] : $"{span[0]} to {span[^1]}";

        TimeStep Step(string[] before, string[] after)
        {
            NetworkChange change = model.WhatChanged(new(before[0], before[^1]), new(after[0], after[^1]));
            string[] movers = [.. change.Movers.Take(Movers).Select(mover => mover.Id)];

            // These groups are the communities that the data chose, so they are not named beside a given number of clusters.
            IEnumerable<GroupChange> groups = change
                .Groups.Where(group => Math.Abs(group.Deviation) >= ClearDeviation && subject.Options.Clusters is null)
                .Take(MostGroups);
            return new(
                $"{Title(after)}, against {Title(before)}",
                movers,
                [
                    .. model
                        .ChangePoints()
                        .Where(point => after.Contains(point.Time))
                        .Select(point => $"A new regime begins at {point.Time}."),
                    $"Moved most, and ringed on the map: {string.Join(", ", movers.Select(id => subject.Name(NetworkMode.Nodes, id)))}.",
                    .. groups.Select(group =>
                        Invariant(
                            $"{Between(subject, group)} went from {Parts.Number(group.Before)} to {Parts.Number(group.After)}."
                        )
                    ),
                ]
            );
        }

        return [.. spans.Zip(spans.Skip(1), Step)];
    }

    private static string Between(Subject subject, GroupChange group)
    {
        string what = subject.Model.HasValues() ? "Values" : "Edges";
        return subject.Communities.Count == 1 ? what
            : group.Sources == group.Targets ? Invariant($"{what} within community {group.Sources}")
            : Invariant($"{what} between communities {group.Sources} and {group.Targets}");
    }
}
