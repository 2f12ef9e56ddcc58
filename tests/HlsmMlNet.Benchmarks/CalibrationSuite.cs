using Microsoft.ML;
using Microsoft.ML.Data;
using static HlsmMlNet.Benchmarks.Bench;

namespace HlsmMlNet.Benchmarks;

/// <summary>Default fits of simulated values: how often their intervals hold, and how often they find a change where there is none.</summary>
internal static class CalibrationSuite
{
    private const int Runs = 10;

    public static void Run()
    {
        Header(
            "Simulated values, 40 nodes and 20 times",
            "values | dispersion | estimated | within 90% intervals | runs without a change point"
        );
        var ml = new MLContext(seed: 1);
        NetworkColumns columns = NetworkColumns.Dynamic(nameof(Edge.Source), nameof(Edge.Target), nameof(Edge.Layer));
        foreach (
            var (values, dispersion) in ((EdgeValues, double)[])
                [(EdgeValues.Counts, 1), (EdgeValues.Counts, 5), (EdgeValues.Counts, 20), (EdgeValues.Real, 0.25)]
        )
        {
            (double Dispersion, double Covered, bool IsQuiet) One(int seed)
            {
                IDataView rows = ml.Data.LoadFromEnumerable(
                    Simulate.Values(values, 40, 20, dispersion: dispersion, seed: seed).Values
                );
                var split = ml.Data.SplitLinks(rows, columns.WithValues("Value", values));
                LatentSpaceTransformer scorer = ml
                    .Regression.Trainers.LatentSpace(columns, "Value", values)
                    .Fit(split.TrainSet);
                IDataView scored = scorer.Transform(split.TestSet);
                double covered = scored
                    .GetColumn<float>("Score")
                    .Select(score => scorer.Model.Interval(score))
                    .Zip(scored.GetColumn<float>("Value"), (interval, value) =>
                        value >= interval.Lower && value <= interval.Upper ? 1.0 : 0
                    )
                    .Average();
                return (
                    scorer.Model.Summary.Dispersion.GetValueOrDefault(),
                    covered,
                    scorer.Model.ChangePoints().Count == 0
                );
            }

            var runs = Enumerable.Range(1, Runs).Select(One).ToArray();
            Row(
                values,
                dispersion,
                $"{runs.Average(run => run.Dispersion):G3}",
                $"{100 * runs.Average(run => run.Covered):F1}%",
                $"{runs.Count(run => run.IsQuiet)} of {Runs}"
            );
        }
    }
}
