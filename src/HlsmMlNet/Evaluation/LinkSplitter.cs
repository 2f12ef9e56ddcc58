using HlsmMlNet.Columns;
using HlsmMlNet.Fitting;
using HlsmMlNet.Interop;
using HlsmMlNet.Networks;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using static Microsoft.ML.DataOperationsCatalog;

namespace HlsmMlNet.Evaluation;

/// <summary>What a training set says of its test links, and of its non-edges.</summary>
internal enum TrainingRows
{
    /// <summary>Test links are listed as unobserved, which takes a Single label.</summary>
    Hiding,

    /// <summary>The same with counts of 0 listed, at the test set's rate, for a trainer that takes no unlisted cell for 0.</summary>
    HidingWithZeros,

    /// <summary>Test edges look like non-edges, as in the paper's protocol.</summary>
    Deleting,

    /// <summary>Edges and non-edges with a Boolean label, at the test set's rate, which is what ML.NET's own trainers take.</summary>
    Labelled,
}

/// <summary>Reads a network once, and makes training and test rows of its cells, or of its whole hyperedges.</summary>
internal sealed class LinkSplitter
{
    // A labelled training set has non-edges at the test set's rate, up to the larger of these.
    private const double MostNonEdges = 3_000_000,
        MostNonEdgesPerEdge = 10;

    private readonly NamedNetwork data;
    private readonly LinkRows rows;
    private readonly Random random;

    public LinkSplitter(IHost host, IDataView input, NetworkColumns columns, LatentSpaceOptions? options, int seed)
    {
        columns.Check(options ??= new());
        OptionChecks.Require(
            columns.Sequence is null,
            $"With {Option.Sequence}, a split of links would train on rows that follow the test rows. Hold out each user's last items instead, with SplitLastByUser or --last."
        );
        random = new Random(seed);
        using IChannel channel = host.Start("Splitting");
        Binding binding = Binding.Of(input.Schema, columns);
        data = binding.ReadNetwork(input, options with { CheckHost = host.ThrowIfCancelled }, channel);
        OptionChecks.Require(
            columns.Values is null || data.Summary.SplitHyperedges == 0,
            $"The triples of a large hyperedge share its value, so they cannot be split by cell. Set {Option.LargestHyperedge} to 3."
        );
        rows = new LinkRows(input, binding, data.Vocabulary);
        if (rows.OtherColumns.Any())
            channel.Info(
                MessageSensitivity.Schema,
                "Added non-edges have missing values in: {0}.",
                string.Join(", ", rows.OtherColumns)
            );
    }

    private Network Network => data.Network;

    private bool HasValues => data.Summary.Values is not null;

    /// <summary>Whether links are tuples or whole hyperedges. The values of a hypergraph are held out by cell.</summary>
    private bool AreWhole => data.Lists is not null || (!HasValues && Network.Hyperedges is not null);

    private IEnumerable<Link> ListedNonEdges =>
        data.Lists is { } lists ? Links(lists.NonEdges.All) : Links(CellSplits.AllNonEdges(Network));

    private bool ListedOnly => data.Summary.UnlistedCells == UnlistedCells.Unobserved;

    private IEnumerable<Link> Edges => AreWhole ? Links(EdgeListSplits.AllEdges(data)) : Links(Network.Edges);

    /// <summary>Disjoint test sets, each with its training set. They are made one at a time.</summary>
    public IEnumerable<TrainTestData> Folds(int folds, double share, double? nonEdgesPerEdge, TrainingRows training)
    {
        OptionChecks.Within(Option.NonEdgesPerEdge, nonEdgesPerEdge, 1e-6, 1e6);
        return Draw(folds, share, nonEdgesPerEdge)
            .Select(test =>
            {
                HashSet<Link> held = [.. test.Edges, .. test.NonEdges];
                Link[] edges = [.. Edges.Where(link => !held.Contains(link))];
                RequireEnough(test, edges.Length);
                return MlNet.Split(
                    training == TrainingRows.Labelled
                        ? Labelled(new Sample(edges, TrainingNonEdges(edges, test, held)))
                        : Training(edges, test, held, training),
                    Labelled(test)
                );
            });
    }

    /// <summary>The last times as the test set. The training set has no trace of them.</summary>
    public TrainTestData ByTime(double share, double? nonEdgesPerEdge)
    {
        OptionChecks.Require(
            data.Vocabulary.Times is not null,
            $"A split by time needs a column of times: a dynamic network, or a general one with a {Option.TimeBin}."
        );
        OptionChecks.Within(Option.NonEdgesPerEdge, nonEdgesPerEdge, 1e-6, 1e6);
        int times = Network.Shape.Modes[^1].Size,
            first = times - Math.Max(1, (int)Math.Round(share * times));
        Sample test = From(first, nonEdgesPerEdge);
        Link[] edges = [.. Edges.Where(link => link.Last < first)];
        RequireEnough(test, edges.Length);
        return MlNet.Split(WithSingleLabel(edges, OtherRows().Where(row => row.Link.Last < first)), Labelled(test));
    }

    public IDataView WithNonEdges(double nonEdgesPerEdge)
    {
        OptionChecks.Within(Option.NonEdgesPerEdge, nonEdgesPerEdge, 1e-6, 1e6);
        return Labelled(From(0, nonEdgesPerEdge));
    }

    private static IEnumerable<Link> Links(IEnumerable<Cell> cells) => cells.Select(cell => new Link(cell));

    private static Sample SampleOf(Fold fold) => new([.. Links(fold.Edges)], [.. Links(fold.NonEdges)]);

    private IEnumerable<Link> Links(IEnumerable<int[]> sets) =>
        sets.Select(members => Link.Of(members, data.Vocabulary.Dummy));

    private IEnumerable<Sample> Draw(int folds, double share, double? nonEdgesPerEdge) =>
        AreWhole
            ? EdgeListSplits.Draw(data, folds, share, nonEdgesPerEdge, random).Select(SampleOf)
            : CellSplits.Draw(Network, folds, share, nonEdgesPerEdge, random).Select(SampleOf);

    private Sample SampleOf(EdgeListFold fold) => new([.. Links(fold.Edges)], [.. Links(fold.NonEdges)]);

    /// <summary>All edges from a time on, or from 0 all that there are, with non-edges.</summary>
    private Sample From(int firstTime, double? nonEdgesPerEdge) =>
        AreWhole
            ? SampleOf(EdgeListSplits.From(data, firstTime, nonEdgesPerEdge, random))
            : SampleOf(CellSplits.From(Network, firstTime, nonEdgesPerEdge, random));

    /// <summary>The input's rows that are no edges, as far as a fit needs them.</summary>
    private IEnumerable<(Link Link, float Label)> OtherRows() =>
        ListedOnly
            ? ListedNonEdges.Select(link => (link, 0f))
            : (data.Lists is { } lists ? Links(lists.Unobserved.All) : Links(Network.Unobserved)).Select(link =>
                (link, float.NaN)
            );

    private Table Training(Link[] edges, Sample test, HashSet<Link> held, TrainingRows training)
    {
        // To mark a large set as unobserved would hide its triples in every other hyperedge too, so it is just left out.
        IEnumerable<Link> cells = test
            .Edges.Concat(test.NonEdges)
            .Where(link => link.Members is null || Network.Shape.IsTuple);
        IEnumerable<(Link, float)> marks =
            training != TrainingRows.Deleting ? cells.Select(link => (link, float.NaN))
            : ListedOnly ? cells.Select(link => (link, 0f))
            : [];
        if (training == TrainingRows.HidingWithZeros && !ListedOnly && test.NonEdges.Length > 0)
            marks = marks.Concat(TrainingNonEdges(edges, test, held).Select(link => (link, 0f)));
        return WithSingleLabel(edges, OtherRows().Where(row => !held.Contains(row.Link)).Concat(marks));
    }

    private Link[] TrainingNonEdges(Link[] edges, Sample test, HashSet<Link> held)
    {
        double most = Math.Max(MostNonEdgesPerEdge, MostNonEdges / edges.Length),
            ratio = Math.Min((double)test.NonEdges.Length / test.Edges.Length, most);
        IEnumerable<Link> nonEdges = ListedOnly ? ListedNonEdges : From(0, ratio).NonEdges;
        Link[] others = [.. nonEdges.Where(link => !held.Contains(link))];
        random.Shuffle(others);
        return ListedOnly ? others : [.. others.Take((int)Math.Ceiling(ratio * edges.Length))];
    }

    private Table WithSingleLabel(Link[] edges, IEnumerable<(Link, float)> others) =>
        rows.Write<float>([.. edges.Select(link => (link, ValueOf(link))), .. others], NumberDataViewType.Single);

    private float ValueOf(Link link) =>
        !HasValues ? 1
        : data.Lists?.Edges is { } edges ? edges.ValueAt(edges.IndexOf(link.Indices(data.Vocabulary.Dummy)))
        : Network.Edges.ValueAt(Network.Edges.IndexOf(link.Cell));

    private Table Labelled(Sample sample)
    {
        (Link Link, bool IsEdge)[] all =
        [
            .. sample.Edges.Select(link => (link, true)),
            .. sample.NonEdges.Select(link => (link, false)),
        ];
        random.Shuffle(all);
        return HasValues
            ? rows.Write(
                Array.ConvertAll(all, row => (row.Link, row.IsEdge ? ValueOf(row.Link) : 0)),
                NumberDataViewType.Single
            )
            : rows.Write(all, BooleanDataViewType.Instance);
    }

    private void RequireEnough(Sample test, int trainingEdges)
    {
        if (trainingEdges == 0 || test.Edges.Length == 0 || (test.NonEdges.Length == 0 && !HasValues))
        {
            throw new InvalidDataException(
                FormattableString.Invariant(
                    $"The split is too thin to evaluate: of {Edges.Count()} edges and {data.Summary.ObservedCells - data.Summary.Edges} non-edges, it tests {test.Edges.Length} edges and {test.NonEdges.Length} non-edges and trains on {trainingEdges} edges. Each needs at least one."
                )
            );
        }
    }

    private sealed record Sample(Link[] Edges, Link[] NonEdges);
}
