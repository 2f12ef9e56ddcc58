using System.Runtime.ExceptionServices;

namespace HlsmMlNet.Numerics;

/// <summary>The threads of one fit, and what stops it: a token, or a host's check that throws.</summary>
internal sealed class Workers(int count, Action? checkHost = null, CancellationToken cancellation = default)
{
    public static Workers Single { get; } = new(1);

    public int Count => count;

    /// <summary>The threads that each of several jobs gets while they run side by side.</summary>
    public Workers SharedAmong(int jobs) => new(Math.Max(1, count / jobs), checkHost, cancellation);

    /// <summary>Runs <paramref name="body"/>(team, thread) on so many threads in lockstep.</summary>
    public void Together(int threads, Action<ThreadTeam, int> body) => ThreadTeam.Run(threads, body, ThrowIfStopped);

    /// <summary>Runs <paramref name="body"/>(item, worker) for each item. Which worker takes an item must not affect any result.</summary>
    public void For(int items, Action<int, int> body)
    {
        int next = -1;
        void Work(int worker)
        {
            for (int item; !cancellation.IsCancellationRequested && (item = Interlocked.Increment(ref next)) < items;)
                body(item, worker);
        }

        try
        {
            if (count == 1 || items <= 1)
                Work(0);
            else
                Parallel.For(0, Math.Min(count, items), Work);
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }

        ThrowIfStopped();
    }

    /// <summary>Runs <paramref name="body"/>(item) for items that are each too quick to be handed out on their own.</summary>
    public void InRuns(int items, Action<int> body)
    {
        const int Run = 2048;
        For((items + Run - 1) / Run, (run, _) =>
        {
            for (int item = run * Run; item < Math.Min(items, (run + 1) * Run); item++)
                body(item);
        });
    }

    /// <summary>These workers, but no more than so many, for jobs that each hold much memory.</summary>
    public Workers AtMost(int most) => new(Math.Min(count, most), checkHost, cancellation);

    public void ThrowIfStopped()
    {
        cancellation.ThrowIfCancellationRequested();
        checkHost?.Invoke();
    }
}
