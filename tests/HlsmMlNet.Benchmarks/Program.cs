// dotnet run --project tests/HlsmMlNet.Benchmarks -c Release -- SUITE…      (from the repository's root)
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using HlsmMlNet.Benchmarks;

Dictionary<string, Action> suites = new()
{
    ["accuracy"] = AccuracySuite.Run,
    ["baselines"] = AccuracySuite.Baselines,
    ["defaults"] = DefaultsSuite.Run,
    ["default-speed"] = DefaultSpeedSuite.Run,
    ["list-speed"] = DefaultSpeedSuite.Lists,
    ["threads"] = DefaultSpeedSuite.Threads,
    ["evidence"] = DuelSuite.Evidence,
    ["attributes"] = DuelSuite.Attributes,
    ["values"] = DuelSuite.Values,
    ["classes"] = FeatureSuite.Classes,
    ["own-label"] = FeatureSuite.OwnLabel,
    ["embedding-scale"] = FeatureSuite.Scale,
    ["calibration"] = CalibrationSuite.Run,
    ["extras"] = ScaleSuite.Extras,
    ["rules"] = RankingSuite.Neighborhoods,
    ["ranking"] = RankingSuite.Run,
    ["hyperedges"] = HigherOrderSuite.Hyperedges,
    ["many-hyperedges"] = HigherOrderSuite.ManyHyperedges,
    ["tuples"] = HigherOrderSuite.Tuples,
    ["tuple-speed"] = HigherOrderSuite.TupleSpeed,
    ["recommending"] = RecommendSuite.Lists,
    ["implicit"] = RecommendSuite.Implicit,
    ["visitors"] = RecommendSuite.Visitors,
    ["surprises"] = MonitoringSuite.Surprises,
    ["arrivals"] = MonitoringSuite.Arrivals,
    ["sparse-counts"] = MonitoringSuite.SparseCounts,
    ["confidence"] = ConfidenceSuite.Run,
    ["tuple-confidence"] = RowMonitoringSuite.Confidence,
    ["tuple-surprises"] = RowMonitoringSuite.Surprises,
    ["effects"] = InferenceSuite.Effects,
    ["trade"] = InferenceSuite.Trade,
    ["checks"] = InferenceSuite.Checks,
    ["cycles"] = InferenceSuite.Cycles,
    ["movers"] = InferenceSuite.Movers,
    ["next-items"] = ShopSuite.NextItems,
    ["sessions"] = ShopSuite.Sessions,
    ["categories"] = ShopSuite.Categories,
    ["forecasts"] = DuelSuite.Forecasts,
    ["speed"] = SpeedSuite.Run,
    ["passes"] = SpeedSuite.Passes,
    ["reading"] = ReadingSuite.Run,
    ["scale"] = ScaleSuite.Run,
    ["report"] = ScaleSuite.Report,
    ["hubs"] = ScaleSuite.Hubs,
    ["largest"] = ScaleSuite.Largest,
    ["buckets"] = BucketSuite.Run,
    ["bucket-ranking"] = BucketSuite.KnowledgeGraphs,
    ["workers"] = BucketSuite.Workers,
    ["beyond-memory"] = BucketSuite.Largest,
    ["updates"] = UpdateSuite.Run,
    ["new-rows"] = NewRowsSuite.Run,
    ["micro"] = () =>
        BenchmarkRunner.Run(
            [typeof(PassBenchmarks), typeof(ServingBenchmarks)],
            DefaultConfig.Instance.AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance))
        ),
};

// These run in processes of their own, like the others, so that their memory can be measured.
if (args is ["ffm", .. var rest])
    return FactorizationMachine.Run(rest);
if (args is ["embed", var saved])
    return FeatureSuite.Embed(saved);
if (args is ["fit", var edges, .., var model])
    return ScaleSuite.FitAsAnApp(edges, model);
if (args.Length == 0 || !args.All(suites.ContainsKey))
{
    Console.Error.WriteLine($"Name some of the suites: {string.Join(", ", suites.Keys)}.");
    return 2;
}

foreach (string name in args)
    suites[name]();
return 0;
