using Microsoft.ML;

namespace HlsmMlNet.Tool;

/// <summary>Reading a file keeps one core busy. Meanwhile a toy fit on another has the engine compiled, which takes longer than many real fits.</summary>
internal static class WarmUp
{
    private static int begun;

    public static void Begin(LatentSpaceOptions options)
    {
        if ((options.Threads ?? Environment.ProcessorCount) < 2 || Interlocked.Exchange(ref begun, 1) == 1)
            return;

        bool isProjected = options.Solver == Solver.ProjectedGradient;
        var toy = new LatentSpaceOptions
        {
            Rank = 3,
            Penalty = isProjected ? 0 : 1,
            Plain = options.Plain,
            Solver = isProjected ? options.Solver : default,
            Link = options.Link,
            MaximumIterations = 3,
        };
        _ = Task.Run(() =>
        {
            var ml = new MLContext();
            var columns = NetworkColumns.Multilayer(nameof(Edge.Source), nameof(Edge.Target), nameof(Edge.Layer));
            ml.BinaryClassification.Trainers.LatentSpace(columns, toy)
                .Fit(ml.Data.LoadFromEnumerable(Simulate.Multilayer(nodes: 80, layers: 4).Edges));
        });
    }
}
