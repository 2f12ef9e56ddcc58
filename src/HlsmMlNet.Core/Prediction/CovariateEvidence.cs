using HlsmMlNet.Covariates;
using HlsmMlNet.Networks;
using static System.FormattableString;

namespace HlsmMlNet.Prediction;

/// <summary>Adds the covariates' terms to latent scores. A cell for which a covariate has no value is scored with its mean.</summary>
internal sealed class CovariateEvidence(CovariateTerms terms, Vocabulary vocabulary) : Evidence, IEvidenceSweep
{
    private readonly Func<Cell, float>[] parts = terms.In(vocabulary);

    public override IReadOnlyList<string> Names => [.. terms.Effects.Select(effect => effect.Covariate)];

    public float Sum(Cell cell)
    {
        float sum = 0;
        foreach (Func<Cell, float> part in parts)
            sum += part(cell);
        return sum;
    }

    public override void Count(ReadOnlySpan<int> edge, Span<float> counts)
    {
        for (int at = 0; at < parts.Length; at++)
            counts[at] = parts[at](vocabulary.CellOf(edge));
    }

    public override float Score(ReadOnlySpan<int> edge, float latent) => latent + Sum(vocabulary.CellOf(edge));

    public override ScorePart[] Explain(int[] edge, IReadOnlyList<string> ids, ScorePart[] latent)
    {
        Cell cell = vocabulary.CellOf(edge);
        ScorePart Part(Effect effect, int at)
        {
            float value = terms.Covariates[at].In(vocabulary)(cell);
            string words = float.IsNaN(value)
                ? Invariant($"is not known here, and counts as its mean of {effect.Mean:G3}")
                : Invariant($"is {value:G3}, where its mean is {effect.Mean:G3}");
            return new(effect.Covariate, $"'{effect.Covariate}' {words}", parts[at](cell));
        }

        return [.. latent, .. terms.Effects.Select(Part)];
    }

    public override IEvidenceSweep NewSweep() => this;

    public bool TryApply(Query query, Span<float> scores, ReadOnlySpan<int> ids)
    {
        Cell cell = vocabulary.CellOf(query.Edge.Indices);
        for (int at = 0; at < scores.Length; at++)
            scores[at] += Sum(cell.With(query.Edge.Place, ids.IsEmpty ? at : ids[at]));
        return true;
    }
}
