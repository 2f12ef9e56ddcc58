using HlsmMlNet.Covariates;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Storage;

/// <summary>
/// For each effect in the header: its <see cref="NodeTerm"/> as an int32, or −1; the number of its keys, and for each the number of its ids and those;
/// then its cells and their values, as those of the edges are stored.
/// </summary>
internal static class CovariateFormat
{
    public static void Write(BinaryWriter writer, CovariateTerms? terms)
    {
        foreach (Covariate covariate in terms?.Covariates ?? [])
        {
            writer.Write((int?)covariate.Term ?? -1);
            writer.Write(covariate.Ids.Length);
            foreach (IdTable table in covariate.Ids)
            {
                writer.Write(table.Count);
                foreach (string id in table.Ids)
                    writer.Write(id);
            }

            ModelFormat.WriteEdges(writer, StoredEdges.Of(covariate.Values));
            writer.WriteWords(covariate.Values.Values);
        }
    }

    public static CovariateTerms? Read(BinaryReader reader, IReadOnlyList<Effect>? effects) =>
        effects is null ? null : new([.. effects.Select(effect => Read(reader, effect.Covariate))], effects);

    private static Covariate Read(BinaryReader reader, string name)
    {
        T[] Counted<T>(Func<T> read) =>
            [.. Enumerable.Range(0, reader.Count(reader.ReadInt32(), 1)).Select(_ => read())];
        int term = reader.ReadInt32();
        IdTable[] ids = Counted(() => new IdTable(Counted(reader.ReadString)));
        int count = reader.ReadInt32(),
            slices = ids.Length > 2 ? ids[2].Count : 1;
        var values = new CellSet(
            reader.ReadWords<int>(slices + 1L),
            reader.ReadWords<int>(count),
            reader.ReadWords<int>(count),
            reader.ReadWords<float>(count)
        );
        return new(name, term < 0 ? null : (NodeTerm)term, ids, values);
    }
}
