using HlsmMlNet.Fitting.Solvers;
using HlsmMlNet.Fitting.Starts;
using HlsmMlNet.Likelihood;
using HlsmMlNet.Model;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Fitting;

/// <summary>One network, ready to be fitted at any ranks and penalty.</summary>
internal sealed class Problem(Network network, LinkFunction link, Workers workers, int seed, bool? sample = null)
{
    /// <summary>The root mean square of the noise that lets dead components grow again.</summary>
    public const double Revive = 0.02;

    /// <summary>Noise that only keeps every direction defined.</summary>
    public const double Whisper = 1e-4;

    private readonly Random random = new(seed);
    private (Layout Layout, NegativeLogLikelihood Likelihood)? latest;
    private int earlierPasses;

    public Network Network => network;

    public Workers Workers => workers;

    public Random Random => random;

    public Margins Margins { get; } = new(network, link);

    public Coverage Coverage { get; } = new(network, workers, sample, seed);

    /// <summary>The passes over the cells so far.</summary>
    public int Passes => earlierPasses + (latest?.Likelihood.Passes ?? 0);

    public NegativeLogLikelihood Likelihood(Layout layout)
    {
        if (latest?.Layout.Ranks != layout.Ranks)
        {
            earlierPasses = Passes;
            latest = (layout, Coverage.Loss(layout, link, workers));
            latest.Value.Likelihood.Draw = earlierPasses;
        }

        return latest.Value.Likelihood;
    }

    public Parameters Start(Ranks ranks, StartMethod method = StartMethod.Hooi, Matrix?[]? given = null)
    {
        var layout = new Layout(network.Shape, ranks);
        return SpectralStart.Create(Margins, layout, Likelihood(layout), method, given, workers, random);
    }

    /// <summary>Parameters of any ranks, made ready for <see cref="Solve"/> at these.</summary>
    public Parameters Prepare(Parameters from, Ranks ranks, Penalty penalty, double noise)
    {
        var layout = new Layout(network.Shape, ranks);
        return Restart.From(from, layout, new Regularizer(Margins, layout, penalty), noise, random);
    }

    public Objective Objective(Layout layout, Penalty penalty) =>
        new(Likelihood(layout), new Regularizer(Margins, layout, penalty), Margins);

    /// <summary>Minimises from <paramref name="start"/>, which may be overwritten.</summary>
    public Descent Solve(Parameters start, Penalty penalty, Stopping stopping) =>
        Coverage.IsSampled
            ? Adam.Minimize(Objective(start.Layout, penalty), start, stopping, workers)
            : Lbfgs.Minimize(Objective(start.Layout, penalty), start, stopping);
}
