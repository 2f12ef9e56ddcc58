using System.Runtime.InteropServices;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;
using HlsmMlNet.Prediction;
using HlsmMlNet.Sequences;

namespace HlsmMlNet.Storage;

/// <summary>
/// The rank as an int32. Then, as words: where each user's events start (users + 1), their items, their times as doubles of two words each, the
/// items' rows in a history, their rows as candidates, and the weights.
/// </summary>
internal static class SequenceFormat
{
    public static void Write(BinaryWriter writer, SequenceTerms? terms)
    {
        if (terms is null)
            return;
        writer.Write(terms.AsRecent.Columns);
        writer.WriteWords(terms.Histories.Starts);
        writer.WriteWords(terms.Histories.Items);
        writer.WriteWords(MemoryMarshal.Cast<double, int>(terms.Histories.Times));
        writer.WriteWords(terms.AsRecent.Span);
        writer.WriteWords(terms.AsNext.Span);
        writer.WriteWords(terms.Weights);
    }

    public static SequenceTerms Read(BinaryReader reader, Shape shape, double decay)
    {
        int rank = reader.ReadInt32();
        int[] starts = reader.ReadWords<int>(shape.Rows + 1L),
            items = reader.ReadWords<int>(starts[^1]);
        double[] times = MemoryMarshal.Cast<int, double>(reader.ReadWords<int>(2L * items.Length)).ToArray();
        Matrix Rows(int width) =>
            new(reader.ReadWords<float>((long)shape.Columns * width), 0, shape.Columns, width, width);
        return new(
            new(starts, items, times),
            decay,
            Rows(rank),
            Rows(rank + 1),
            reader.ReadWords<float>(OrderEvidence.Terms)
        );
    }
}
