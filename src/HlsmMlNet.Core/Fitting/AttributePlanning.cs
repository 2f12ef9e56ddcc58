using HlsmMlNet.Attributes;
using HlsmMlNet.Networks;
using HlsmMlNet.Training;

namespace HlsmMlNet.Fitting;

/// <summary>The part of the <see cref="Planner"/> that applies to attributes.</summary>
internal static class AttributePlanning
{
    /// <summary>The strength at which a search starts, and which stands if the penalty is given.</summary>
    public const double FirstStrength = 1;

    /// <summary>The network without the ids that have attributes and no edge, and the points of those that stay.</summary>
    public static (NamedNetwork Data, AttributeFeatures?[] AttributeFeatures) Prepare(
        NamedNetwork data,
        AttributeRows?[] attributes,
        int seed
    )
    {
        data = WithoutEdgeless(data, attributes);
        var features = new AttributeFeatures?[attributes.Length];
        foreach (var (mode, rows) in attributes.Index())
        {
            if (rows is null)
                continue;
            string noun = data.Vocabulary.Noun(mode);
            string[] mismatch = [.. AttributeChecks.OfOtherMode(rows, data.Vocabulary, mode)];
            data = data.WithWarnings(mismatch);
            if (rows.RowsOf(data.Vocabulary, mode).All(row => row < 0))
            {
                string example = rows.Ids.Count > 0 ? $", such as '{rows.Ids[0]}'," : "";
                throw new InvalidDataException(
                    $"None of the {rows.Ids.Count} ids with attributes{example} is a {noun} of the network, such as '{data.Vocabulary[mode][0]}'. {mismatch.FirstOrDefault("Ids must be spelled alike.")}"
                );
            }

            features[mode] = AttributeFeatures.Learn(rows, data.Vocabulary, mode, seed);
            if (features[mode] is null)
                data = data.WithWarnings(
                    $"The attributes tell no {noun} from another: each is constant or occurs once. They are not used."
                );
        }

        return (data, features);
    }

    /// <summary>The prior of each mode of whole hyperedges or tuples, or null without attributes. An id pays the penalty for each of its rows.</summary>
    public static RowWeights[]? Priors(FitPlan plan, EdgeList rows)
    {
        Shape shape = plan.Data.Vocabulary.Shape;
        RowWeights Prior(int mode)
        {
            double[] degrees = rows.Degrees(shape.Size(mode), place => shape.IdModeAt(place) == shape.IdMode(mode));
            return new(
                Array.ConvertAll(degrees, degree => degree + 0.5),
                plan.AttributeFeatures[shape.IdMode(mode)]?.Points
            );
        }

        return plan.AttributeFeatures.Any(own => own is not null) ? [.. shape.AllModes.Select(Prior)] : null;
    }

    /// <summary>Such an id is in the rows only as unobserved. Where non-edges or whole hyperedges are listed, the rows stand as they are.</summary>
    private static NamedNetwork WithoutEdgeless(NamedNetwork data, AttributeRows?[] attributes)
    {
        Network network = data.Network;
        if (
            attributes.All(rows => rows is null)
            || data.Summary.UnlistedCells == UnlistedCells.Unobserved
            || network.Hyperedges is not null
            || data.Lists is not null
        )
            return data;
        int[]?[] rows = [.. attributes.Select((own, mode) => own?.RowsOf(data.Vocabulary, mode))];
        return data.Among((mode, index) => !(rows[mode]?[index] >= 0) || network.HasEdge(mode, index));
    }
}
