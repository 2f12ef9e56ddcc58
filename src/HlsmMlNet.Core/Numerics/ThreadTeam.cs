using System.Runtime.ExceptionServices;

namespace HlsmMlNet.Numerics;

/// <summary>
/// Threads that work in lockstep through thousands of short phases. They keep their cores and their caches between phases,
/// where a parallel loop for each would spend much of its time on waking up.
/// </summary>
internal sealed class ThreadTeam
{
    private readonly Action throwIfStopped;
    private int waiting;
    private volatile int phase;
    private readonly object gate = new();
    private int sleepers;
    private volatile Exception? failure;

    private ThreadTeam(int size, Action throwIfStopped) => (Size, this.throwIfStopped) = (size, throwIfStopped);

    public int Size { get; }

    /// <summary>Runs <paramref name="body"/>(team, thread) on so many threads at once. If one fails, all stop at their next barrier.</summary>
    public static void Run(int size, Action<ThreadTeam, int> body, Action throwIfStopped) =>
        Run(size, body, throwIfStopped, Start);

    /// <summary>The same, with the means to start a thread.</summary>
    public static void Run(
        int size,
        Action<ThreadTeam, int> body,
        Action throwIfStopped,
        Func<int, Action<int>, Thread> start
    )
    {
        var team = new ThreadTeam(size, throwIfStopped);
        void Work(int thread)
        {
            try
            {
                body(team, thread);
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref team.failure, error, null);
            }
        }

        // Threads of their own: a busy pool might never start the last thread, whom all others wait for.
        List<Thread> others = [];
        try
        {
            for (int thread = 1; thread < size; thread++)
                others.Add(start(thread, Work));
        }
        catch (Exception error) when (error is OutOfMemoryException or ThreadStartException)
        {
            // Those that did start must not wait at a barrier for one that never comes.
            team.failure = new InvalidOperationException(
                $"Only {others.Count + 1} of {size} threads could be started. Lower {Option.Threads}, or raise the limit on processes.",
                error
            );
        }

        if (team.failure is null)
            Work(0);
        others.ForEach(thread => thread.Join());
        if (team.failure is { } failure)
            ExceptionDispatchInfo.Throw(failure);
    }

    /// <summary>Waits until all threads have come here. A long wait means that another thread has lost its core, so this one then sleeps and frees its own.</summary>
    public void Barrier()
    {
        const int SpinsBeforeSleep = 2000,
            MostMilliseconds = 20;
        throwIfStopped();
        int current = phase;
        if (Interlocked.Increment(ref waiting) == Size)
        {
            waiting = 0;
            Interlocked.Increment(ref phase);
            if (Volatile.Read(ref sleepers) > 0)
            {
                lock (gate)
                    Monitor.PulseAll(gate);
            }
        }

        for (SpinWait spin = default; phase == current; spin.SpinOnce(sleep1Threshold: -1))
        {
            if (failure is not null)
                throw new OperationCanceledException();
            if (spin.Count < SpinsBeforeSleep)
                continue;
            lock (gate)
            {
                Interlocked.Increment(ref sleepers);
                if (phase == current)
                    Monitor.Wait(gate, MostMilliseconds);
                Interlocked.Decrement(ref sleepers);
            }
        }
    }

    public static Thread Start(int index, Action<int> work)
    {
        var thread = new Thread(() => work(index));
        thread.Start();
        return thread;
    }
}
