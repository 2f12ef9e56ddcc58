using HlsmMlNet.Disk;
using HlsmMlNet.Fitting;
using HlsmMlNet.FullBatch;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Storage;
using HlsmMlNet.Structure;
using HlsmMlNet.Training;
using HlsmMlNet.Updates;

namespace HlsmMlNet.Buckets;

/// <summary>Turns the last round of a fit in buckets into an ordinary model, which goes to disk without ever being in memory.</summary>
internal sealed class BucketModel(
    SpooledNetwork network,
    WorkFiles files,
    BucketPlan plan,
    Tallies tallies,
    LatentSpaceOptions options,
    Workers workers
)
{
    private readonly Vocabulary vocabulary = network.Vocabulary;
    private readonly Layout layout = plan.Everything.Layout(plan.Setting.Ranks);

    private bool HasCounts => network.Summary.Values is not null;

    public StoredModel Write(double[] objectives)
    {
        using var rows = new FinalRows(plan.Grid, layout, files.Folder);
        Fitted sample = FitOfSample(rows, objectives),
            whole = Widened(sample) with { OtherKnown = options.KeepEdges ? network.Declined : null };
        using SortedEdges? edges = options.KeepEdges ? Sorted(block => block.Edges, HasCounts) : null,
            unobserved = options.KeepEdges && tallies.Unobserved > 0 && !layout.Shape.IsTuple
                ? Sorted(block => block.Unobserved, false)
                : null;

        var file = new ScratchFile(files.Folder);
        try
        {
            ModelFormat.Write(file.Stream, whole, Arrays(rows.With(sample.Parameters), edges, unobserved));
            return new(file, whole.Summary, vocabulary, options.KeepEdges);
        }
        catch (IOException error) when (FileBytes.IsDiskFull(error))
        {
            file.Dispose();
            throw FileBytes.DiskFull(files.Folder, error);
        }
        catch (ArgumentOutOfRangeException error) when (FileBytes.IsTooLarge(error))
        {
            file.Dispose();
            throw FileBytes.TooLarge(files.Folder, error);
        }
    }

    /// <summary>The calibrated fit of the sample's nodes, with its change points and its forecast.</summary>
    private Fitted FitOfSample(FinalRows rows, double[] objectives)
    {
        NamedNetwork data = EdgeBlock.Read(files, plan.Sample).Named(plan.Sample, vocabulary, network.Summary);
        var samplePlan = new FitPlan(data, new(plan.Setting), workers, plan.Seed)
        {
            Link = options.Link,
            LinkScale = options.LinkScale,
            Method = Method.Minibatch,
            Scale = plan.ValueScale,
        };
        var (parameters, choice) = new BucketCalibrator(files, plan, samplePlan, rows).Run(tallies);
        Fitted fit = Fitter.SumUp(
            samplePlan,
            null,
            choice with
            {
                Path = plan.Path,
                Passes = plan.Epochs,
            },
            new(parameters, objectives, StopReason.ScheduleCompleted)
        );
        Problem? problem = vocabulary.Kind == NetworkKind.Dynamic ? Fitter.Pose(samplePlan) : null;
        return ForecastBacktester.Prepare(
            samplePlan,
            fit with
            {
                ChangePoints = ChangePointDetector.Detect(problem, fit),
            }
        );
    }

    /// <summary>The fit of all nodes, but for its arrays.</summary>
    private Fitted Widened(Fitted sample) =>
        sample with
        {
            Vocabulary = vocabulary,
            Parameters = new(layout, []),
            Exposures = layout.Shape.IsTuple ? null : tallies.Exposures(),
            LastTime = vocabulary.Times is null ? null : vocabulary[vocabulary.TimeMode][tallies.LastTime],
            Summary = sample.Summary with
            {
                Network = network.Summary.Resized(vocabulary, plan.Edges) with
                {
                    ObservedCells = tallies.ObservedCells,
                },
                Warnings = [.. Warnings()],
            },
        };

    private IEnumerable<string> Warnings()
    {
        int lastIds = vocabulary[vocabulary.TimeMode].Count;
        IEnumerable<string> warnings =
        [
            .. network.Warnings,
            .. LayerWarnings.Of(network.Rules, lastIds, plan.Edges),
            .. plan.Warnings,
        ];
        if (vocabulary.Kind != NetworkKind.Dynamic || plan.SampleBuckets == plan.Buckets)
            return warnings;
        return warnings.Append(
            FormattableString.Invariant(
                $"Change points were looked for among {plan.Sample.Shape.Rows:N0} of the {layout.Shape.Rows:N0} nodes, so a weak one may be missed. A fit in memory looks at all."
            )
        );
    }

    private SortedEdges Sorted(Func<EdgeBlock, CellSet> part, bool hasValues) =>
        new(files, plan.Grid, tallies, part, hasValues, workers);

    private ModelArrays Arrays(WordSource parameters, SortedEdges? edges, SortedEdges? unobserved)
    {
        StoredEdges? none = StoredEdges.Of(CellSet.Empty(layout.Shape.Slices));
        return edges is null ? new(parameters, null, null, [])
            : layout.Shape.IsTuple
                ? new(parameters, none, HasCounts ? none : null, [edges.Stored, StoredEdges.Of(EdgeList.Empty)])
            : new(parameters, edges.Stored, unobserved?.Stored ?? none, []);
    }
}
