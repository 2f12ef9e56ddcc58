using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Prediction;
using MathNet.Numerics.Distributions;

namespace HlsmMlNet.Checks;

/// <summary>
/// Draws the edges of a sparse network without going through its cells. Each edge is a Markov chain that starts at an observed edge, and
/// redraws one id at a time given the others, in proportion to the cell's rate. A step chooses among the present id and a sample of candidates
/// (iterated sampling importance resampling), which leaves the model's distribution as it is.
/// </summary>
internal sealed class EdgeChains
{
    // Chains that share a sample of candidates favour the same ids, so they are few beside the candidates.
    private const int Candidates = 512,
        ChainsAtOnce = 16,
        ChainsPerJob = 2048;

    // A chain that starts at random ids, as for a model without its edges, has further to go.
    private const int Sweeps = 3,
        SweepsFromRandom = 12,
        MostRounds = 20;

    // The rates of scores are looked up in a table. A cell at the highest rate is an edge in 98% of the draws.
    private const int Steps = 32,
        Reach = 60;
    private const double HighestRate = 4;

    private readonly Fitted fit;
    private readonly Predictor predictor;
    private readonly OutcomeSampler outcomes;
    private readonly int[][]? observed;
    private readonly Shape shape;
    private readonly UnigramTable[] unigrams;
    private readonly float[] rates;

    public EdgeChains(Fitted fit, Predictor predictor, OutcomeSampler outcomes, IRowSet? edges)
    {
        (this.fit, this.predictor, this.outcomes, shape) = (fit, predictor, outcomes, fit.Vocabulary.Shape);
        observed = edges?.Rows.Select(edge => edge.Row).ToArray();
        double[][] degrees = [.. shape.AllModes.Select(mode => new double[fit.Vocabulary[mode].Count])];
        foreach (int[] row in observed ?? [])
        {
            for (int place = 0; place < row.Length; place++)
                degrees[shape.ModeAt(place)][row[place]]++;
        }

        unigrams = [.. degrees.Select(own => new UnigramTable(own))];
        rates =
        [
            .. Enumerable.Range(-Reach * Steps, (2 * Reach * Steps) + 1).Select(step => RateAt((step + 0.5) / Steps)),
        ];

        // A whole set's score is its log-odds against a random set of its size, and so is its log rate up to a constant.
        float RateAt(double score) =>
            (float)(
                fit.Summary.Network.HyperedgeForm == HyperedgeForm.Whole
                    ? Math.Exp(score)
                    : Math.Min(outcomes.Rate((float)(fit.LinkScale * score)), HighestRate)
            );
    }

    /// <summary>About as many distinct edges as the fit had. Chains that end at one cell are made up for by further ones.</summary>
    public IEnumerable<(int[] Row, float Value)> Draw(int seed, Workers workers)
    {
        int wanted = Poisson.Sample(new Random(NetworkSampler.HashSeed(seed, 0, 1)), fit.Summary.Network.Edges);
        var drawn = new Dictionary<int[], float>(wanted, Hyperedges.Comparer);
        for (int round = 0; round < MostRounds && drawn.Count < wanted; round++)
        {
            int chains = wanted - drawn.Count;
            void Job(int job, Random random, List<(int[], float)> ends) =>
                ends.AddRange(Run(Math.Min(ChainsPerJob, chains - (job * ChainsPerJob)), random));
            foreach (
                var (row, value) in NetworkSampler.InJobs(
                    1 + ((chains - 1) / ChainsPerJob),
                    NetworkSampler.HashSeed(seed, round, 2),
                    workers,
                    Job
                )
            )
                drawn.TryAdd(row, value);
        }

        return drawn.Select(edge => (edge.Key, edge.Value));
    }

    private IEnumerable<(int[] Row, float Value)> Run(int count, Random random)
    {
        var stream = new SplitMix((ulong)random.Next(), 0, 0);
        int[][] rows = [.. Enumerable.Range(0, count).Select(_ => Start(random))];
        int width = predictor.Scorer.Rows.Layout.Modes.Max(mode => mode.Width) + 1,
            places = rows.Max(row => row.Length);
        var scratch = new Scratch(
            new(ChainsAtOnce, width),
            new(Candidates, width),
            new(ChainsAtOnce, Candidates),
            new int[Candidates],
            new float[Candidates]
        );
        for (int step = 0; step < places * (observed is null ? SweepsFromRandom : Sweeps); step++)
        {
            int place = step % places;
            random.Shuffle(rows);
            foreach (int[][] chains in rows.Where(row => row.Length > place).Chunk(ChainsAtOnce))
                Step(chains, place, scratch, ref stream);
        }

        return
        [
            .. rows.Where(row => !shape.IsImpossible(row))
                .Select(row => (shape.Canonical(row), outcomes.Value(predictor.Score([.. row]), random))),
        ];
    }

    private int[] Start(Random random) =>
        observed is null
            ? [.. Enumerable.Range(0, fit.Vocabulary.Columns).Select(mode => random.Next(fit.Vocabulary[mode].Count))]
            : [.. observed[random.Next(observed.Length)]];

    private void Step(int[][] chains, int place, Scratch scratch, ref SplitMix random)
    {
        int mode = shape.ModeAt(place),
            width = predictor.Scorer.Rows.Layout.Modes[mode].Width,
            size = fit.Vocabulary[mode].Count;
        bool takesAll = size <= Candidates;
        int count = Math.Min(size, Candidates);
        Matrix queries = scratch.Queries.Corner(chains.Length, width + 1),
            candidates = scratch.Candidates.Corner(count, width + 1),
            scores = scratch.Scores.Corner(chains.Length, count);
        for (int at = 0; at < count; at++)
        {
            predictor
                .Row(mode, scratch.Ids[at] = takesAll ? at : unigrams[mode].Draw(ref random))
                .CopyTo(candidates[at]);
            (candidates[at, width], scratch.Weights[at]) = (
                1,
                takesAll ? 1 : 1f / unigrams[mode].Frequency(scratch.Ids[at])
            );
        }

        for (int chain = 0; chain < chains.Length; chain++)
            predictor.QueryVector(new(chains[chain], place), null, queries[chain]);
        scores.Clear();
        Products.AddDots(queries, candidates, scores);
        foreach (var (chain, row) in chains.Index())
        {
            double staying = takesAll ? 0 : Rate(predictor.Score([.. row])) / unigrams[mode].Frequency(row[place]);
            row[place] = Choose(new(row, place), scores[chain], staying, scratch, ref random);
        }
    }

    /// <summary>One of the candidates, or the present id with the weight <paramref name="staying"/>. The scores become weights.</summary>
    private int Choose(OpenEdge query, Span<float> scores, double staying, Scratch scratch, ref SplitMix random)
    {
        double total = staying;
        for (int at = 0; at < scores.Length; at++)
        {
            // An id that the row has already may make no cell, or have a term for its repeat.
            float score = query.Indices.AsSpan().Contains(scratch.Ids[at])
                ? predictor.Score(query.With(scratch.Ids[at]))
                : scores[at];
            total += scores[at] = scratch.Weights[at] * Rate(score);
        }

        double left = random.Next() * total;
        for (int at = 0; at < scores.Length; at++)
        {
            if ((left -= scores[at]) < 0)
                return scratch.Ids[at];
        }

        return query.Own;
    }

    private float Rate(float score) =>
        rates[(int)Math.Clamp(((score / fit.LinkScale) + Reach) * Steps, 0, rates.Length - 1)];

    private sealed record Scratch(Matrix Queries, Matrix Candidates, Matrix Scores, int[] Ids, float[] Weights);
}
