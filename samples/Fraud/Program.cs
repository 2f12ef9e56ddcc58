// A fraud classifier that learns from the ids in a payment, and from its amount.
using HlsmMlNet;
using Microsoft.ML;

var ml = new MLContext(seed: 1);
var random = new Random(1);
IDataView past = ml.Data.LoadFromEnumerable(Payments(5_000)),
    fresh = ml.Data.LoadFromEnumerable(Payments(2_000));

// WithoutLabel keeps the fraud label from the positions, which see only which ids occur together.
var columns = NetworkColumns.General("Account", "Device", "Merchant", "Place").WithoutLabel();
var trees = ml
    .Transforms.Concatenate("Features", "Latent", "Amount")
    .Append(ml.BinaryClassification.Trainers.FastTree(numberOfLeaves: 6, numberOfTrees: 40));

// To a fit that has seen a payment, it looks normal. So the trees get each one's features from a fit that has not.
var pipeline = ml
    .Transforms.LatentPositions("Latent", columns, new() { Rank = 16, Penalty = 2 })
    .AppendOutOfFold(trees, folds: 4);
var amountAlone = ml
    .Transforms.Concatenate("Features", "Amount")
    .Append(ml.BinaryClassification.Trainers.FastTree(numberOfTrees: 10));
Console.WriteLine($"AUC on new payments: {Auc(pipeline):F2}, or {Auc(amountAlone):F2} from the amount alone");

double Auc(IEstimator<ITransformer> estimator) =>
    ml.BinaryClassification.Evaluate(estimator.Fit(past).Transform(fresh)).AreaUnderRocCurve;

// People pay with their own phone in their own town. A thief often does neither.
Payment[] Payments(int count) =>
    [.. Enumerable.Range(0, count).Select(_ => Draw(random.Next(200), isFraud: random.Next(10) == 0))];

Payment Draw(int account, bool isFraud)
{
    int phone = isFraud && random.Next(3) > 0 ? random.Next(200) : account;
    int town = random.Next(isFraud ? 2 : 15) == 0 ? random.Next(5) : account % 5;
    float amount = random.Next(5, isFraud ? 130 : 100);
    return new($"account{account}", $"phone{phone}", $"shop{town}.{random.Next(8)}", $"town{town}", amount, isFraud);
}

internal sealed record Payment(string Account, string Device, string Merchant, string Place, float Amount, bool Label);
