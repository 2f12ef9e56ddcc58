namespace HlsmMlNet.Prediction;

/// <summary>What the known edges, or covariates, add to a latent score. Rows come in their stored order. Safe to share between threads.</summary>
internal abstract class Evidence
{
    /// <summary>The names of the counts behind the terms.</summary>
    public abstract IReadOnlyList<string> Names { get; }

    public abstract void Count(ReadOnlySpan<int> edge, Span<float> counts);

    public abstract float Score(ReadOnlySpan<int> edge, float latent);

    /// <summary>The parts of a row's score, given those of its latent score, of which the first is the baseline. This row is in the order of its ids.</summary>
    public abstract ScorePart[] Explain(int[] edge, IReadOnlyList<string> ids, ScorePart[] latent);

    public abstract IEvidenceSweep NewSweep();
}

/// <summary>Adds the terms to the scores of many ids at once. For one thread.</summary>
internal interface IEvidenceSweep
{
    /// <summary>
    /// Overwrites the latent scores that some <paramref name="ids"/>, or all, have in a query's open place.
    /// Returns false if it knows no faster way than to score each on its own.
    /// </summary>
    bool TryApply(Query query, Span<float> scores, ReadOnlySpan<int> ids);
}
