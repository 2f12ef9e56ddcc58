using HlsmMlNet.Networks;

namespace HlsmMlNet.Covariates;

/// <summary>One number for each of some nodes, pairs or cells. It has ids of its own, so it can serve any vocabulary.</summary>
/// <param name="Name">What the user calls it.</param>
/// <param name="Term">For a number of nodes, how that of a pair follows.</param>
/// <param name="Ids">The ids of each of its one to three keys.</param>
/// <param name="Values">Its numbers, at the indices of those ids. Keys that it lacks have the index 0.</param>
internal sealed record Covariate(string Name, NodeTerm? Term, IdTable[] Ids, CellSet Values)
{
    /// <summary>Its number in each cell of a vocabulary, or NaN where it has none. In an undirected network, either order of a pair serves.</summary>
    public Func<Cell, float> In(Vocabulary vocabulary)
    {
        int[][] own =
        [
            .. Enumerable.Range(0, Term is null ? Ids.Length : 2).Select(mode => OwnIndices(vocabulary, mode)),
        ];
        int Own(int mode, int index) =>
            mode >= own.Length ? 0
            : index < 0 ? -1
            : own[mode][index];
        float At(int i, int j, int k) =>
            (i | j | k) >= 0 && Values.IndexOf(new(i, j, k)) is >= 0 and int at ? Values.ValueAt(at) : float.NaN;
        if (Term is { } term)
            return cell => Combine(term, At(Own(0, cell.I), 0, 0), At(Own(1, cell.J), 0, 0));

        float Of(int i, int j, int k) => At(Own(0, i), Own(1, j), Own(2, k));
        bool isUndirected = vocabulary.Shape.SymmetricModes > 1;
        return cell =>
            Of(cell.I, cell.J, cell.K) is var value && float.IsNaN(value) && isUndirected
                ? Of(cell.J, cell.I, cell.K)
                : value;
    }

    /// <summary>How many of its rows have an id that a vocabulary lacks.</summary>
    public int RowsOutside(Vocabulary vocabulary)
    {
        bool IsKnown(int key, int index) =>
            vocabulary.Find(key, Ids[key][index]) >= 0 || (Term is not null && vocabulary.Find(1, Ids[0][index]) >= 0);
        bool[][] known =
        [
            .. Ids.Select((ids, key) => Enumerable.Range(0, ids.Count).Select(index => IsKnown(key, index)).ToArray()),
        ];
        return Values.Count(cell => Enumerable.Range(0, Ids.Length).Any(key => !known[key][cell[key]]));
    }

    private static float Combine(NodeTerm term, float source, float target) =>
        term switch
        {
            NodeTerm.Same => float.IsNaN(source + target) ? float.NaN
            : source == target ? 1
            : 0,
            NodeTerm.Difference => Math.Abs(source - target),
            NodeTerm.Sender => source,
            NodeTerm.Receiver => target,
            _ => source + target,
        };

    /// <summary>For each index of a mode, that of its id here, or −1.</summary>
    private int[] OwnIndices(Vocabulary vocabulary, int mode)
    {
        IdTable ids = Ids[Term is null ? mode : 0];
        int[] own = [.. Enumerable.Repeat(-1, vocabulary.Shape.Size(mode))];
        for (int at = 0; at < ids.Count; at++)
        {
            if (vocabulary.Find(mode, ids[at]) is >= 0 and int index)
                own[index] =
                    own[index] < 0
                        ? at
                        : throw new InvalidDataException(
                            $"The covariate '{Name}' has both '{ids[own[index]]}' and '{ids[at]}', which are one time of the network. Give that time one row for each pair."
                        );
        }

        return own;
    }
}

/// <summary>The covariates of a model, and an effect for each once those are estimated.</summary>
internal sealed record CovariateTerms(IReadOnlyList<Covariate> Covariates, IReadOnlyList<Effect> Effects)
{
    /// <summary>What each covariate adds to a cell's score, beside a cell that has its mean.</summary>
    public Func<Cell, float>[] In(Vocabulary vocabulary) =>
        [
            .. Covariates.Zip(
                Effects,
                Func<Cell, float> (covariate, effect) =>
                {
                    Func<Cell, float> valueAt = covariate.In(vocabulary);
                    return cell =>
                        valueAt(cell) is var value && float.IsNaN(value)
                            ? 0
                            : (float)(effect.Estimate * (value - effect.Mean));
                }
            ),
        ];
}
