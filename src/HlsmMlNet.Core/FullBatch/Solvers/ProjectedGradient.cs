using HlsmMlNet.Losses;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Training;

namespace HlsmMlNet.FullBatch;

/// <summary>
/// Algorithm 1 of Lyu, Xia and Zhang: a gradient step on the factors, projected back onto the Grassmannians and made
/// incoherent, then a Newton solve of the core within a ball.
/// </summary>
internal sealed class ProjectedGradient
{
    // The accelerated form solves the core on all cells for at least this many iterations at the end.
    private const int ExactIterations = 3;

    private readonly Problem problem;
    private readonly Tuning tuning;
    private readonly Layout layout;
    private readonly NegativeLogLikelihood likelihood;
    private readonly CoreNewton newton;
    private readonly double[] rowBounds = new double[3];
    private readonly double coreBound;
    private readonly Parameters gradient;
    private Parameters point;
    private (int[][] Kept, CoreNewton Newton, Parameters Point)? sample;

    private ProjectedGradient(Problem problem, Parameters start, Tuning tuning)
    {
        (this.problem, this.tuning, layout) = (problem, tuning, start.Layout);
        Shape shape = layout.Shape;
        (point, gradient, likelihood) = (new Parameters(layout), new Parameters(layout), problem.Likelihood(layout));
        Tucker.ThreeWayTerm(start).Hosvd(layout.Ranks.ToArray(), layout.TiedFactors).Form.CopyTo(point);
        foreach (int table in layout.Tables)
        {
            Matrix factor = point.Factor(table);

            double? given = tuning.Incoherence.Where((_, mode) => layout.Modes[mode].Table == table).Min();
            rowBounds[table] = given ?? Math.Max(2 * LongestRow(factor), 3 * EvenRow(factor));
            Regularize(factor, table);
        }

        double level = Math.Abs(problem.Marginals.Family.Score(problem.Network.Density));
        coreBound = tuning.CoreNorm ?? ((level + 10) * Math.Sqrt(shape.Volume));
        Vectors.Scale((float)Math.Min(1, coreBound / Vectors.Norm(point.Core.Span)), point.Core.Span);
        newton = new CoreNewton(likelihood, layout, coreBound, shape.Volume);
        sample = tuning.CoreSample < 1 ? DrawSample() : null;
    }

    /// <summary>The paper's η, a δ for each mode, and ξ, each null to take it from the data, and the share of cells that solve the core.</summary>
    internal sealed record Tuning(double? StepSize, double?[] Incoherence, double? CoreNorm, double CoreSample);

    /// <summary>Minimises the bare likelihood of a plain model. The bounds in <paramref name="tuning"/> are for a link of scale 1.</summary>
    public static Solution Minimize(Problem problem, Parameters start, Tuning tuning, Stopping stopping) =>
        new ProjectedGradient(problem, start, tuning).Run(stopping);

    /// <summary>The length that the rows of an orthonormal factor would have if all were alike: √(rank / size).</summary>
    public static double EvenRow(Matrix factor) => Math.Sqrt((double)factor.Columns / factor.Rows);

    public static double LongestRow(Matrix factor) =>
        Enumerable.Range(0, factor.Rows).Max(row => Vectors.Norm(factor[row]));

    /// <summary>SVD(Reg_δ(U)). The polar factor spans the same space as the singular vectors, and keeps the core in step.</summary>
    internal static void MakeIncoherent(Matrix factor, double bound)
    {
        float[] shrinks =
        [
            .. Enumerable.Range(0, factor.Rows).Select(row => (float)Math.Min(1, bound / Vectors.Norm(factor[row]))),
        ];
        if (shrinks.Min() == 1)
            return;
        factor.ScaleRows(shrinks);
        Decompositions.Polar(factor).CopyTo(factor);
    }

    /// <summary>
    /// With a given step, Reg_δ is applied once, as in the paper. But it is no projection: making the factor orthonormal lengthens its rows again,
    /// so even a step of 0 would move it. A line search needs a short step to be a small move, so there it is repeated until the factor rests.
    /// </summary>
    private void Regularize(Matrix factor, int table)
    {
        const int MostRounds = 300;
        const double Resting = 1e-5;
        for (int round = 0; round < (tuning.StepSize is null ? MostRounds : 1); round++)
        {
            Matrix move = factor.Copy();
            MakeIncoherent(factor, rowBounds[table]);
            move.Add(-1, factor);
            if (move.Dot(move) < Resting * Resting * factor.Columns)
                return;
        }
    }

    private Solution Run(Stopping stopping)
    {
        List<double> trace = [];
        double value = SolveCore(likelihood.Evaluate(point, gradient));
        double step =
            tuning.StepSize
            ?? (1 / (problem.Marginals.CellInformation * Math.Max(Vectors.Dot(point.Core.Span, point.Core.Span), 1)));
        while (!stopping.Record(trace, value) || sample is not null || value > trace[^2])
        {
            if (trace.Count > stopping.Iterations)
                return new Solution(point, trace, StopReason.IterationLimit);

            // Solving the core on a share f of the cells adds about (core size) / 2f to the loss. Once an iteration gains
            // far less than that, use all cells.
            bool stalled = trace.Count > 1 && trace[^2] - value < 0.02 * point.Core.Span.Length / tuning.CoreSample;
            if (stalled || trace.Count > stopping.Iterations - ExactIterations)
                sample = null;

            Parameters before = point,
                slope = gradient.Copy();
            slope.Core.Span.Clear();
            if (MoveFactors(slope, value, ref step) is not { } moved)
                return new Solution(point, trace, StopReason.NoDescent);
            value = SolveCore(moved);
            step = tuning.StepSize ?? NextStep(before, slope, step);
        }

        return new Solution(point, trace, StopReason.Converged);
    }

    /// <summary>Steps 2 and 3. Unless η is given, it is halved until the loss falls.</summary>
    private double? MoveFactors(Parameters slope, double value, ref double step)
    {
        var trial = new Parameters(layout);
        for (int trials = 0; trials < 30; trials++, step /= 2)
        {
            trial.MoveFrom(point, -step, slope.Values);
            foreach (int table in layout.Tables)
            {
                Decompositions.Polar(trial.Factor(table)).CopyTo(trial.Factor(table));
                Regularize(trial.Factor(table), table);
            }

            double reached = likelihood.Evaluate(trial, gradient);
            if (reached < value || (tuning.StepSize is not null && double.IsFinite(reached)))
            {
                point = trial;
                return reached;
            }
        }

        return null;
    }

    /// <summary>The Barzilai–Borwein step: the inverse of the curvature along the last move.</summary>
    private double NextStep(Parameters before, Parameters slopeBefore, double step)
    {
        int factors = 1 + point.Core.Span.Length;
        float[] move = point.Values[factors..],
            change = gradient.Values[factors..];
        Vectors.AddScaled(-1, before.Values.AsSpan(factors), move);
        Vectors.AddScaled(-1, slopeBefore.Values.AsSpan(factors), change);
        double product = Vectors.Dot(move, change);
        return product > 0 ? Vectors.Dot(move, move) / product : 2 * step;
    }

    /// <summary>Step 4. Takes and returns the loss on all cells, and leaves the gradient at the new point.</summary>
    private double SolveCore(double value)
    {
        if (sample is not var (kept, sampleNewton, part))
            return newton.Solve(point, gradient, value);

        foreach (int table in layout.Tables)
        {
            foreach (var (row, index) in kept[table].Index())
                point.Factor(table)[index].CopyTo(part.Factor(table)[row]);
        }

        point.Core.CopyTo(part.Core);
        sampleNewton.Solve(part);
        part.Core.CopyTo(point.Core);
        return likelihood.Evaluate(point, gradient);
    }

    /// <summary>A sub-network with the wanted share of the cells. Layers are all kept: one alone may hold a whole component.</summary>
    private (int[][], CoreNewton, Parameters)? DrawSample()
    {
        Shape shape = layout.Shape;
        bool layered = shape.Symmetry is Symmetry.Directed or Symmetry.Undirected;
        int[][] kept = new int[3][];
        for (int mode = 0; mode < 3; mode++)
        {
            int[] all = [.. Enumerable.Range(0, shape.Size(mode))];
            problem.Random.Shuffle(all);
            double share =
                !layered ? Math.Cbrt(tuning.CoreSample)
                : mode < 2 ? Math.Sqrt(tuning.CoreSample)
                : 1;
            int count = Math.Max((int)Math.Ceiling(share * all.Length), 2 * layout.Ranks.ToArray().Max());
            kept[mode] = shape.IdMode(mode) < mode ? kept[0] : [.. all.Take(count).Order()];
        }

        Network part = problem.Network.Among(kept);
        if (part.Edges.Count < point.Core.Span.Length)
            return null;
        var partLayout = new Layout(part.Shape, layout.Ranks);
        var loss = new Coverage(part, problem.Workers, problem.Coverage.IsSampled).Loss(
            partLayout,
            problem.Marginals.Family,
            problem.Workers
        );
        return (kept, new CoreNewton(loss, partLayout, coreBound, shape.Volume), new Parameters(partLayout));
    }
}
