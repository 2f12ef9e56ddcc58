using System.Collections.ObjectModel;

namespace HlsmMlNet;

/// <summary>The cells or ids that anomaly detection found, with any warnings.</summary>
/// <typeparam name="T"><see cref="ObservedCell"/> or <see cref="ObservedId"/>.</typeparam>
public sealed class SurpriseList<T> : ReadOnlyCollection<T>
{
    internal SurpriseList(IList<T> surprises, IReadOnlyList<string> warnings)
        : base(surprises) => Warnings = warnings;

    /// <summary>Warnings that say which new rows could not be tested, and why.</summary>
    public IReadOnlyList<string> Warnings { get; }
}

/// <summary>The anomaly test of one node, layer or time, summed over its cells.</summary>
/// <param name="Id">The id.</param>
/// <param name="Observed">Its number of edges, or the sum of its values.</param>
/// <param name="Expected">The number or the sum that the model expects.</param>
/// <param name="Deviation">
/// The larger of two z-scores: how far its total is from the expected total, and how much worse than usual its cells fit the model.
/// </param>
/// <param name="TailProbability">The p-value: how often an id that follows the model would deviate at least as much.</param>
public sealed record ObservedId(string Id, double Observed, double Expected, double Deviation, double TailProbability);
