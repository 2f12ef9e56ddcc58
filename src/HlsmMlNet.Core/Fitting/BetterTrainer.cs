using HlsmMlNet.Model;
using HlsmMlNet.Selection;
using HlsmMlNet.Training;

namespace HlsmMlNet.Fitting;

/// <summary>Chooses between implicit ALS and sampled softmax for users and items, by which ranks the held-out edges better.</summary>
internal sealed class BetterTrainer(LeastSquaresTrainer leastSquares, MinibatchTrainer softmax) : ITrainer
{
    private ITrainer chosen = leastSquares;

    /// <summary>Least squares goes first, since its whole search costs about one trial of the other.</summary>
    public Choice Select()
    {
        Choice first = leastSquares.Select(),
            second = softmax.Select(toBeat: first.Criterion);
        chosen = second.Criterion < first.Criterion ? softmax : leastSquares;
        return (chosen == softmax ? second : first) with
        {
            Path = [.. first.Path, .. second.Path],
            Passes = first.Passes + second.Passes,
        };
    }

    public Parameters Start(Choice choice) => chosen.Start(choice);

    public Solution Train(Setting setting, Parameters start) => chosen.Train(setting, start);

    public Choice Calibrate(Choice choice, Parameters fit) => chosen.Calibrate(choice, fit);
}
