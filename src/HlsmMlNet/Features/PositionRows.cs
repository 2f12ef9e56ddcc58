using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Prediction;
using HlsmMlNet.Storage;

namespace HlsmMlNet;

/// <summary>One mode's positions or embeddings as features, for every index: as in scoring, an unknown id is the average and a future time is forecast.</summary>
internal sealed class PositionRows
{
    private readonly Matrix rows;
    private readonly float[] average,
        future;

    private PositionRows(LatentSpaceModel model, int mode, Matrix rows, IReadOnlyList<string> names)
    {
        (this.rows, Names, average) = (rows, names, rows.MeanRow());
        future =
            mode == model.Vocabulary.TimeMode ? ForecastWeights.Row(ForecastWeights.Weights(model.Fit), rows) : average;
    }

    public IReadOnlyList<string> Names { get; }

    public int Width => rows.Columns;

    public ReadOnlySpan<float> this[int index] =>
        index >= 0 ? rows[index]
        : Vocabulary.IsFuture(index) ? future
        : average;

    public static PositionRows Of(LatentSpaceModel model, int mode, FeatureSpec spec)
    {
        if (spec.OmitsTime && model.Vocabulary.IsTime(mode))
            return new(model, mode, new(model.Vocabulary[mode].Count, 0), []);
        if (spec.Features == LatentFeatures.Embedding)
            return new(model, mode, model.EmbeddingOf(mode).Rows, model.EmbeddingOf(mode).Names);
        Matrix rows = model.PositionsOf(mode).Coordinates.Copy();
        rows.Scale(Math.Sqrt(rows.Rows));
        return new(model, mode, rows, [.. Enumerable.Range(1, rows.Columns).Select(slot => $"{slot}")]);
    }

    /// <summary>The number of slots as an int32, their names, and the rows as words.</summary>
    public static PositionRows Read(BinaryReader reader, LatentSpaceModel model, int mode)
    {
        string[] names = [.. Enumerable.Range(0, reader.Count(reader.ReadInt32(), 1)).Select(_ => reader.ReadString())];
        int ids = model.Vocabulary[mode].Count;
        return new(
            model,
            mode,
            new(reader.ReadWords<float>((long)ids * names.Length), 0, ids, names.Length, names.Length),
            names
        );
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Width);
        foreach (string name in Names)
            writer.Write(name);
        writer.WriteWords(rows.Span);
    }

    /// <summary>The same under the slots of another model's, with zeros in any that these lack.</summary>
    public PositionRows Like(PositionRows other, LatentSpaceModel model, int mode)
    {
        int[] sources = [.. other.Names.Select(name => Names.ToList().IndexOf(name))];
        return new(
            model,
            mode,
            Matrix.Of(rows.Rows, sources.Length, (row, slot) => sources[slot] < 0 ? 0 : rows[row, sources[slot]]),
            other.Names
        );
    }
}
