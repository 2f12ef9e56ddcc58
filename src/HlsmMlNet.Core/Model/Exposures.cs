using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Model;

/// <summary>
/// How many cells and edges were observed for each id of one mode. The uncertainty of its row can be computed from these without the edges.
/// </summary>
internal sealed class Exposures(float[] cells, float[] edges)
{
    /// <summary>The observed cells that placed each id.</summary>
    public float[] Cells => cells;

    /// <summary>The edges among those.</summary>
    public float[] Edges => edges;

    /// <summary>Made on first use, by when <see cref="Edges"/> no longer change.</summary>
    public UnigramTable Unigrams => field ??= new(Array.ConvertAll(Edges, count => (double)count));

    /// <summary>Those of all three modes. Modes that can be swapped have the same.</summary>
    public static Exposures[] Of(Network network) =>
        ByMode(network.Shape, mode => new(Floats(network.Exposures(mode)), Floats(network.Degrees(mode))));

    /// <summary>Calls <paramref name="make"/> for each mode that is not the first over again.</summary>
    public static Exposures[] ByMode(Shape shape, Func<int, Exposures> make)
    {
        var all = new Exposures[3];
        for (int mode = 0; mode < 3; mode++)
            all[mode] = mode > 0 && mode < shape.SymmetricModes ? all[0] : make(mode);
        return all;
    }

    /// <summary>The same over other ids, given each one's index here. Nothing was seen of a new one.</summary>
    public Exposures Reindexed(int[] sources)
    {
        float[] Moved(float[] values) => Array.ConvertAll(sources, source => source < 0 ? 0 : values[source]);
        return new(Moved(Cells), Moved(Edges));
    }

    private static float[] Floats(double[] values) => Array.ConvertAll(values, value => (float)value);
}
