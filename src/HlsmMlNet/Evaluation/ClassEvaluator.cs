using HlsmMlNet.Columns;
using HlsmMlNet.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using static System.FormattableString;

namespace HlsmMlNet.Evaluation;

/// <summary>Node classification from a model's embeddings, and the agreement of its clusters with the same classes.</summary>
internal static class ClassEvaluator
{
    private const int Repeats = 5,
        FewestIds = 20,
        MostIds = 50_000;

    // The regression's penalty suits rows of about this length.
    private const double RowLength = 3;

    public static ModelEvaluation Evaluate(LatentSpaceModel model, int mode, IReadOnlyDictionary<string, string> given)
    {
        Embedding embedding = model.EmbeddingOf(mode);
        string[] ids = [.. embedding.Ids];
        int[] known =
        [
            .. Enumerable.Range(0, ids.Length).Where(index => given.GetValueOrDefault(ids[index], "") != ""),
        ];
        List<string> names = [.. known.Select(index => given[ids[index]]).Distinct()];
        if (known.Length < FewestIds || names.Count < 2 || 2 * names.Count > known.Length)
            throw new InvalidDataException(
                Invariant(
                    $"Only {known.Length:N0} of the model's ids have a class, and they are in {names.Count:N0} classes. At least {FewestIds} are needed, with several in each of two or more classes. The model has ids such as '{ids[0]}', and the classes are of ids such as '{given.Keys.FirstOrDefault()}'. Check their spelling, and which column they are of."
                )
            );
        int classified = known.Length;
        new Random(0).Shuffle(known);
        known = [.. known.Take(MostIds)];
        int[] classes = Array.ConvertAll(known, index => names.IndexOf(given[ids[index]]));

        Matrix features = embedding.Rows.Gather(known);
        int[] degreeSlots =
        [
            .. embedding
                .Names.Index()
                .Where(slot => slot.Item.EndsWith("Degree", StringComparison.Ordinal))
                .Select(slot => slot.Index),
        ];
        Clustering clusters = model.ClustersOf(mode, null);
        double Agreement(Clustering own) =>
            AdjustedRandIndex(classes, Array.ConvertAll(known, index => own.Labels[index]));
        Dictionary<string, double> metrics = new()
        {
            ["accuracy"] = Accuracy(features.Copy(), classes),
            ["degreesAccuracy"] = Accuracy(features.Transpose().Gather(degreeSlots).Transpose(), classes),
            ["commonestClassShare"] = (double)classes.CountBy(own => own).Max(count => count.Value) / classes.Length,
            ["adjustedRandIndex"] = Agreement(clusters),
            ["clusters"] = clusters.Count,
            ["adjustedRandIndexOfAsManyClusters"] = Agreement(model.ClustersOf(mode, names.Count)),
            ["classes"] = names.Count,
            ["gradedIds"] = known.Length,
        };
        (int Count, string What)[] unused =
        [
            (given.Count - classified, "of the given ids are not in the model or have an empty class"),
            (ids.Length - classified, "of the model's ids have no class"),
        ];
        return new(metrics, () => new Dictionary<string, IReadOnlyDictionary<string, double>>())
        {
            Warnings =
            [
                .. unused
                    .Where(part => part.Count > 0)
                    .Select(part => Invariant($"{part.Count:N0} {part.What}, and are left out.")),
            ],
        };
    }

    /// <summary>Hubert and Arabie's index: 1 for the same partition, and about 0 for a random one.</summary>
    private static double AdjustedRandIndex(int[] left, int[] right)
    {
        static double Pairs<T>(IEnumerable<T> labels)
            where T : notnull => labels.CountBy(label => label).Sum(group => group.Value * (group.Value - 1.0) / 2);
        var (ofLeft, ofRight) = (Pairs(left), Pairs(right));
        double byChance = ofLeft * ofRight / (left.Length * (left.Length - 1.0) / 2);
        return (Pairs(left.Zip(right)) - byChance) / (((ofLeft + ofRight) / 2) - byChance);
    }

    /// <summary>The ids are in random order, so each run of a tenth of them is a random training set.</summary>
    private static double Accuracy(Matrix features, int[] classes)
    {
        features.Scale(RowLength / Math.Max(Math.Sqrt(features.Dot(features) / features.Rows), 1e-9));
        Table View(int[] rows) =>
            new(
                rows.Length,
                [
                    TableColumn.Of(
                        "Features",
                        new VectorDataViewType(NumberDataViewType.Single, features.Columns),
                        at => new VBuffer<float>(features.Columns, [.. features[rows[at]]])
                    ),
                    TableColumn.Of("Label", new KeyDataViewType(typeof(uint), classes.Max() + 1), at =>
                        (uint)classes[rows[at]] + 1
                    ),
                ]
            );
        var trainer = new MLContext(0).MulticlassClassification.Trainers.LbfgsMaximumEntropy(
            new LbfgsMaximumEntropyMulticlassTrainer.Options
            {
                L1Regularization = 0,
                OptimizationTolerance = 1e-4f,
                NumberOfThreads = 1,
            }
        );
        return Enumerable
            .Range(0, Repeats)
            .Average(repeat =>
            {
                ILookup<bool, int> isTraining = Enumerable
                    .Range(0, classes.Length)
                    .ToLookup(at => 10L * at / classes.Length == repeat);
                IEnumerable<uint> predicted = trainer
                    .Fit(View([.. isTraining[true]]))
                    .Transform(View([.. isTraining[false]]))
                    .GetColumn<uint>("PredictedLabel");
                return predicted.Zip(isTraining[false], (key, at) => key == classes[at] + 1 ? 1.0 : 0).Average();
            });
    }
}
