using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Model;

/// <summary>Scores rows of any shape. A score is affine in the table row of any one of its ids, and that is all that rankings, explanations, confidence
/// and updates know of a model. Safe to share between threads.</summary>
internal abstract class EdgeScorer(IdRows rows)
{
    private const int QueriesAtOnce = 32;

    public IdRows Rows { get; private set; } = rows;
    public Shape Shape => Rows.Layout.Shape;

    /// <summary>Whether any <see cref="RepeatTerm"/> is not 0.</summary>
    public virtual bool HasRepeatTerms => false;

    /// <summary>The same scorer, for which the index <see cref="Vocabulary.Given"/> has a row.</summary>
    public EdgeScorer WithGiven(float[] row)
    {
        var copy = (EdgeScorer)MemberwiseClone();
        copy.Rows = Rows.WithGiven(row);
        return copy;
    }

    /// <summary>The part of the score of an edge of this size that none of its ids has a say in.</summary>
    public virtual float Constant(int size) => 0;

    public float Offset(int mode, int index) =>
        Rows.Layout.Ranks.Plain ? 0 : Rows[mode, index][Rows.Layout.Modes[mode].OffsetColumns][0];

    public abstract float Score(ReadOnlySpan<int> edge);

    /// <summary>Writes the weights that the row at one place has in an edge's score, and returns the constant.</summary>
    public abstract float Linearize(ReadOnlySpan<int> edge, int place, Span<float> weights);

    /// <summary>The factor on anything that is added to the latent score of an edge of this size.</summary>
    public virtual float Scale(int size) => 1;

    /// <summary>What an id adds by standing at a place where the edge has it at another too.</summary>
    public virtual float RepeatTerm(int place, int other) => 0;

    /// <summary>Shows <paramref name="use"/>(query, scores) the score of every <paramref name="stride"/>-th id in each query's open place.</summary>
    public void ScoreCandidates(OpenEdge[] queries, Workers workers, Action<int, Span<float>> use, int stride = 1)
    {
        foreach (
            IGrouping<int, int> group in Enumerable
                .Range(0, queries.Length)
                .GroupBy(at => Shape.IdModeAt(queries[at].Place))
        )
        {
            Matrix candidates = Rows.Candidates[group.Key].EveryRow(stride).Transpose();
            int[][] chunks = [.. group.Chunk(QueriesAtOnce)];
            var buffers = new Matrix?[workers.Count];
            workers.For(chunks.Length, (chunk, worker) =>
            {
                Matrix scores = (buffers[worker] ??= new Matrix(chunks[0].Length, candidates.Columns)).RowRange(
                    0,
                    chunks[chunk].Length
                );
                Fill(scores, Array.ConvertAll(chunks[chunk], at => queries[at]), candidates, stride);
                foreach (var (row, at) in chunks[chunk].Index())
                    use(at, scores[row]);
            });
        }
    }

    /// <summary>Adds so many times the repeat terms to the scores of every <paramref name="stride"/>-th id in a query's open place.</summary>
    public void AddRepeatTerms(OpenEdge query, float factor, Span<float> scores, int stride = 1)
    {
        var (edge, place) = query;
        for (int other = 0; other < edge.Length; other++)
        {
            if (
                other != place
                && edge[other] >= 0
                && edge[other] % stride == 0
                && RepeatTerm(place, other) is not 0 and var term
            )
                scores[edge[other] / stride] += factor * term;
        }
    }

    private void Fill(Matrix scores, OpenEdge[] queries, Matrix candidates, int stride)
    {
        var weights = new Matrix(queries.Length, candidates.Rows);
        foreach (var (row, query) in queries.Index())
        {
            scores[row].Fill(Linearize(query.Indices, query.Place, weights[row]));
            AddRepeatTerms(query, 1, scores[row], stride);
        }
        Products.Add(weights, candidates, scores);
    }
}
