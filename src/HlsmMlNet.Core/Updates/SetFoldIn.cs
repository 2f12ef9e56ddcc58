using System.Numerics.Tensors;
using HlsmMlNet.Fitting;
using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.Updates;

/// <summary>
/// Folds nodes into a model of whole hyperedges. Given the other members of a set, a node completes it at a rate of e^score over
/// that of all nodes, so its row is a Poisson regression of its own sets against a sample of everyone else's.
/// </summary>
internal sealed class SetFoldIn
{
    private const int Contexts = 2000,
        MostCandidates = 8192;

    private readonly Parameters parameters;
    private readonly SetScorer scorer;
    private readonly int stride;
    private readonly (Matrix Features, float[] Constants) others;
    private readonly float contextWeight;
    private readonly Matrix root;
    private readonly Workers workers;

    public SetFoldIn(Fitted fit)
    {
        (parameters, scorer) = (fit.Parameters, new SetScorer(new IdRows(fit.Parameters, fit.Vocabulary)));
        workers = fit.Workers();
        stride = 1 + (fit.Vocabulary[0].Count / MostCandidates);
        root = FoldInRegression.SpreadRoot(scorer.Rows.Candidates[0]);

        // A model that keeps no edges has only single nodes to offer as contexts.
        var random = new Random(fit.Summary.Seed);
        EdgeList? known = fit.KnownLists?.Edges;
        OpenEdge AnyContext()
        {
            if (known is null)
                return new([Vocabulary.Unknown, random.Next(fit.Vocabulary[0].Count)], 0);
            int place = random.Next(known.Indices.Length),
                edge = CellSet.LowerBound(known.Starts, place + 1) - 1;
            return new(known[edge].ToArray(), place - known.Starts[edge]);
        }

        others = Linearize([.. Enumerable.Range(0, Contexts).Select(_ => AnyContext())]);
        contextWeight = (known?.Indices.Length ?? (3f * fit.Summary.Network.Edges)) / Contexts;
    }

    /// <summary>Overwrites the rows of some nodes. Their prior is centred on the rows that they have now.</summary>
    public void Place(int[] nodes, EdgeList sets)
    {
        ILookup<int, OpenEdge> own = sets
            .All.SelectMany(set => set.Select((_, place) => new OpenEdge(set, place)))
            .ToLookup(query => query.Own);
        foreach (int node in nodes)
        {
            var (features, constants) = Linearize([.. own[node]]);
            var all = new Matrix(features.Rows + Contexts, features.Columns);
            features.CopyTo(all);
            others.Features.CopyTo(all.RowRange(features.Rows, Contexts));
            Outcomes outcomes = Outcomes.Of(features.Rows, Enumerable.Repeat(contextWeight, Contexts));
            Span<float> row = parameters.Table(0)[node];
            FoldInRegression
                .Regress(
                    all,
                    [.. constants, .. others.Constants],
                    outcomes,
                    (row.ToArray(), root, 1),
                    Family.Poisson,
                    Calibration.None
                )
                .CopyTo(row);
        }
    }

    /// <summary>For each context, the weights of the row in its open place, and the constant that makes their score a log-probability.</summary>
    private (Matrix Features, float[] Constants) Linearize(OpenEdge[] contexts)
    {
        var features = new Matrix(contexts.Length, scorer.Rows.Layout.Modes[0].Width);
        float[] constants =
        [
            .. contexts.Select((context, at) => scorer.Linearize(context.Indices, context.Place, features[at])),
        ];
        scorer.ScoreCandidates(
            contexts,
            workers,
            (at, scores) => constants[at] -= LogTotal(scores, contexts[at]),
            stride
        );
        return (features, constants);
    }

    private float LogTotal(Span<float> scores, OpenEdge context)
    {
        foreach (
            int member in context.Indices.Where(member => member >= 0 && member != context.Own && member % stride == 0)
        )
            scores[member / stride] = Link.Masked;
        float top = TensorPrimitives.Max<float>(scores);
        TensorPrimitives.Subtract(scores, top, scores);
        TensorPrimitives.Exp(scores, scores);
        return top + MathF.Log(stride * TensorPrimitives.Sum<float>(scores));
    }
}
