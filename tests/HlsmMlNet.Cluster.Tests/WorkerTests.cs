using HlsmMlNet.Buckets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace HlsmMlNet.Cluster.Tests;

public class WorkerTests : ClusterTest
{
    [Fact]
    public async Task Workers_may_join_and_leave_and_the_model_is_the_same()
    {
        using var leave = new CancellationTokenSource();
        List<Task> workers = [];
        await using (Coordinator fit = await Coordinator.StartAsync(new() { Log = Log.Enqueue }))
        {
            void Join(string name, CancellationToken until)
            {
                var options = new ClusterOptions { Log = line => Log.Enqueue($"{name}: {line}") };
                workers.Add(
                    Task.Run(() => Worker.RunAsync(fit.EndPoint, Work, options, 1, until), CancellationToken.None)
                );
                WaitUntil(() => Logged($"{name}: Joined") > 0);
            }

            void Hear(FitProgress step)
            {
                if (step is { Iteration: 1, Round: 2 })
                    Join("first", leave.Token);
                else if (step is { Iteration: 2, Round: 1 })
                    Join("second", default);
                else if (step is { Iteration: 3, Round: 1 })
                    leave.Cancel();
            }

            Assert.Equal(Expected, await FitWith(fit.Workers, Hear));
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => workers[0]);
        }

        await workers[1];
        Assert.All(["this process trains", "first: Trained", "second: Trained"], phrase =>
            Assert.NotEqual(0, Logged(phrase))
        );
    }

    [Theory]
    [InlineData("0.0.1", "work", "one version")]
    [InlineData(null, "elsewhere", "does not hold the fit")]
    public async Task A_worker_refuses_another_version_or_folder_and_writes_nothing(
        string? version,
        string folder,
        string cause
    )
    {
        await using StandaloneSilo silo = await StandaloneSilo.Start(new(), null, default);
        Task worker = Task.Run(() =>
            Worker.RunAsync(silo.Address.Endpoint, Scratch[folder], new() { Log = Log.Enqueue })
        );
        var workers = new ClusterWorkers(silo.Grains)
        {
            Log = Log.Enqueue,
            Awaited = (2, TimeSpan.FromMinutes(2)),
            Version = version ?? BucketPlan.EngineVersion,
        };

        Assert.Equal(Expected, await FitWith(workers));
        Assert.Contains(
            cause,
            (await Assert.ThrowsAsync<InvalidOperationException>(() => worker)).Message,
            StringComparison.Ordinal
        );
        Assert.Equal((1, 0), (Logged(cause), Logged("Trained")));
        Assert.Equal([Work], Directory.GetFileSystemEntries(Scratch.Folder));
    }

    [Fact]
    public async Task An_app_hosts_a_worker_in_its_own_silo()
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new());
        builder.UseOrleans(silo =>
            silo.UseLocalhostClustering(FreePort().Port, gatewayPort: 0).AddLatentSpaceWorker(Work, threads: 1)
        );
        using IHost app = builder.Build();
        await app.StartAsync();

        Assert.Equal(
            Expected,
            await FitWith(new ClusterWorkers(app.Services.GetRequiredService<IGrainFactory>()) { Log = Log.Enqueue })
        );
        Assert.Empty(Log);
        await app.StopAsync();
    }

    [Fact]
    public async Task A_pair_whose_reply_is_lost_is_done_again()
    {
        int calls = 0;
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new());
        builder.UseOrleans(silo =>
            silo.UseLocalhostClustering(FreePort().Port, gatewayPort: 0)
                .AddLatentSpaceWorker(Work, threads: 1)
                .AddOutgoingGrainCallFilter(async call =>
                {
                    await call.Invoke();
                    if (call.MethodName == "Train" && Interlocked.Increment(ref calls) == 2)
                        await new TaskCompletionSource().Task;
                })
        );
        using IHost app = builder.Build();
        await app.StartAsync();

        var workers = new ClusterWorkers(app.Services.GetRequiredService<IGrainFactory>())
        {
            Log = Log.Enqueue,
            CheckInterval = TimeSpan.FromSeconds(0.5),
        };
        Assert.Equal(Expected, await FitWith(workers));
        Assert.Equal(1, Logged("reply was lost"));
        await app.StopAsync();
    }

    [Fact]
    public async Task One_failed_question_does_not_make_a_worker_leave()
    {
        Queue<Task<bool>> answers = new([
            Task.FromException<bool>(new IOException()),
            Task.FromResult(true),
            Task.FromResult(false),
        ]);
        Assert.True(await Worker.Serve(answers.Dequeue, new(Work, 1), TimeSpan.FromSeconds(0.5), default));
        Assert.Empty(answers);
    }

    [Fact]
    public void A_warning_of_Orleans_reaches_the_log_once()
    {
        using var warnings = new OrleansWarnings(Log.Enqueue);
        foreach (LogLevel level in (LogLevel[])[LogLevel.Warning, LogLevel.Error])
            warnings.Log(level, new(7), "first\nmore", null, (text, _) => text);
        Assert.Equal(["Orleans: first"], Log);
    }
}
