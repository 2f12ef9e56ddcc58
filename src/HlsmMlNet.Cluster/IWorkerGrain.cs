using Orleans.Concurrency;

namespace HlsmMlNet.Cluster;

internal enum Outcome
{
    Done,

    /// <summary>Another silo answered, since the one that was asked for is gone, is too new to be known, or lacks this package.</summary>
    Misplaced,
    NoWorker,

    /// <summary>The worker will take no pair of this fit.</summary>
    Refused,
    Failed,
}

[GenerateSerializer, Immutable, Alias("hlsm-reply")]
internal sealed record Reply(Outcome Outcome, string Cause = "");

/// <summary>
/// The grain that stands for a silo, whose address begins its key. No message has a path in it. The aliases and signatures must never change,
/// or a worker of another version could not even refuse.
/// </summary>
[Alias("hlsm-worker")]
internal interface IWorkerGrain : IGrainWithStringKey
{
    /// <summary>A pair may take hours. If the silo dies meanwhile, Orleans ends the call.</summary>
    [Alias("train"), ResponseTimeout("7.00:00:00")]
    Task<Reply> Train(string version, Guid fit, int round, int pair);

    /// <summary>Is done if this silo is training a pair.</summary>
    [Alias("trains"), AlwaysInterleave, ResponseTimeout("00:00:03")]
    Task<Reply> IsTraining();

    /// <summary>Is done if this silo counts another among its members. Workers of 0.1.0 ask it.</summary>
    [Alias("knows"), AlwaysInterleave, ResponseTimeout("00:00:10")]
    Task<Reply> Knows(SiloAddress other);

    /// <summary>Tells a worker that runs on its own that the fit is over. One in an app's silo stays.</summary>
    [Alias("dismiss"), AlwaysInterleave, ResponseTimeout("00:00:02")]
    Task<Reply> Dismiss();
}
