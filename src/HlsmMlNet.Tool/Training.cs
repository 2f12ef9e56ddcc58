using Microsoft.ML;

namespace HlsmMlNet.Tool;

/// <summary>All that a command fits with, beside the rows.</summary>
internal sealed record Training(MLContext Ml, NetworkColumns Columns, LatentSpaceOptions Options, Terminal Terminal)
{
    public IReadOnlyList<(NetworkMode Mode, AttributeFile File)> Attributes { get; init; } = [];

    public Func<LatentSpaceTrainer, LatentSpaceTrainer> AddCovariates { get; init; } = trainer => trainer;

    public NetworkFile? Validation { get; init; }

    public ClusterPlan? Cluster { get; init; }

    /// <summary>Does some work with the trainer, under a progress bar.</summary>
    public T With<T>(Func<LatentSpaceTrainer, T> work) =>
        Terminal.Fitting(
            Options,
            watched =>
            {
                using LocalCluster? cluster = Cluster is null ? null : new(Cluster, watched, Terminal);

                // Before and after the rounds, the local workers' cores are free.
                watched = watched with
                {
                    Workers = cluster?.Workers,
                    Threads = watched.Threads * Math.Max(Cluster?.LocalWorkers ?? 1, 1),
                };
                LatentSpaceTrainer trainer = Columns.Values is { } values
                    ? Ml.Regression.Trainers.LatentSpace(Columns, null, values, watched)
                    : Ml.BinaryClassification.Trainers.LatentSpace(Columns, watched);
                foreach (var (mode, file) in Attributes)
                    trainer = trainer.WithAttributes(mode, file.Rows);
                return work(AddCovariates(trainer));
            }
        );

    /// <summary>Fits, and says what was read and chosen.</summary>
    public LatentSpaceTransformer Fit(IDataView rows, LatentSpaceModel? earlier = null)
    {
        if (Validation is not null && earlier is not null)
            throw new ArgumentException(
                "--continue keeps the earlier model's settings, so --validation has nothing to choose."
            );
        LatentSpaceTransformer scorer = With(trainer =>
            (Validation, earlier) switch
            {
                ({ } validation, _) => trainer.Fit(rows, validation),
                (_, { } start) => trainer.Fit(rows, start),
                _ => trainer.Fit(rows),
            }
        );

        FitSummary summary = scorer.Model.Summary;
        Terminal.Say(summary.Network.ToString());
        if (summary.ResumedRounds > 0)
            Terminal.Say(
                $"Resumed after round {summary.ResumedRounds:N0} of {summary.Iterations * Options.Buckets:N0}."
            );
        if (earlier?.Details.HasEdges == false)
            Terminal.Say("Like the earlier model, this one keeps no edges.");
        if (summary.PlacedIds > 0)
            Terminal.Say($"{summary.PlacedIds:N0} of the ids have no edge, and were placed by their attributes.");
        Terminal.Say($"{(summary with { Warnings = [] }).ToString()} It took {summary.Seconds:F1} s.");
        return scorer;
    }
}
