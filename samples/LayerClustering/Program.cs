// Find groups of like layers, and each group's own latent space.
using HlsmMlNet;
using Microsoft.ML;

var ml = new MLContext(seed: 1);
SimulatedNetwork truth = Simulate.Multilayer(nodes: 80, layers: 24, classes: 3);
var options = new LatentSpaceOptions { Plain = true, RankGoal = RankGoal.Interpretation };
LatentSpaceModel model = ml
    .BinaryClassification.Trainers.LatentSpace(NetworkColumns.Multilayer("Source", "Target", "Layer"), options)
    .Fit(ml.Data.LoadFromEnumerable(truth.Edges))
    .Model;

Clustering clusters = model.Cluster(NetworkMode.Layers);
for (int cluster = 0; cluster < clusters.Count; cluster++)
{
    LocalSpace local = model.Details.LocalSpace(clusters.Members(cluster));
    Console.WriteLine(
        $"Cluster {cluster}, of local dimension {local.Nodes.Dimension}: {string.Join(' ', clusters.Members(cluster))}"
    );
}

Console.WriteLine($"Share in the wrong cluster: {Recovery.HammingError(clusters, truth.LayerClusters!)}");
