using HlsmMlNet.Fitting;
using Microsoft.Extensions.DependencyInjection;

namespace HlsmMlNet.Cluster;

/// <summary>Hosts workers in an app's own silos, whose membership, addresses and TLS stay the app's to configure.</summary>
public static class LatentSpaceSiloExtensions
{
    /// <summary>Lets a silo train pairs of buckets for any fit that is given <see cref="ClusterWorkers"/> of its cluster.</summary>
    /// <param name="silo">The silo.</param>
    /// <param name="workFolder">The fit's work folder, as this machine sees it. The worker touches no other file.</param>
    /// <param name="threads">The threads for a pair. When null, one for each core.</param>
    public static ISiloBuilder AddLatentSpaceWorker(this ISiloBuilder silo, string workFolder, int? threads = null)
    {
        silo.Services.AddSingleton(Settings(workFolder, threads));
        return silo;
    }

    internal static WorkerSettings Settings(string workFolder, int? threads)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(workFolder);
        OptionChecks.Within(Option.Threads, threads, 1, 4096);
        return new(Path.GetFullPath(workFolder), threads ?? Environment.ProcessorCount);
    }
}
