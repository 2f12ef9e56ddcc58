using HlsmMlNet.Disk;

namespace HlsmMlNet.Networks;

/// <summary>Collects rows of four or more ids, or ordered tuples of nodes. Like <see cref="NetworkBuilder"/>, it does not depend on their order.</summary>
internal sealed class TupleBuilder
{
    private readonly RowRules rules;
    private readonly SpillList<SpooledRow>? spool;
    private readonly int[] idModes;
    private readonly IdTable[] tables;
    private readonly EdgeListBuilder[] rows;
    private long emptyIds,
        selfLoops;

    public TupleBuilder(RowRules rules, SpillList<SpooledRow>? spool = null)
    {
        (this.rules, this.spool, idModes) = (rules, spool, rules.IdModes!);
        tables = new IdTable[idModes.Length];
        for (int mode = 0; mode < tables.Length; mode++)
            tables[mode] = tables[idModes[mode]] ?? new();
        rows =
        [
            .. Enum.GetValues<Label>().Select(label => new EdgeListBuilder(label == Label.Edge ? rules.Values : null)),
        ];
    }

    private bool HasLoops => rules.Loops || rules.Kind != NetworkKind.DynamicMultilayer;

    public void Add(ReadOnlySpan<ReadOnlyMemory<char>> ids, Label label, float value = 1)
    {
        foreach (ReadOnlyMemory<char> id in ids)
        {
            if (!id.IsEmpty)
                continue;
            emptyIds++;
            return;
        }

        Span<int> indices = stackalloc int[ids.Length];
        for (int mode = 0; mode < ids.Length; mode++)
            indices[mode] = tables[mode].Intern(ids[mode].Span);
        if (indices[0] == indices[1] && !HasLoops)
            selfLoops++;
        else if (spool is not null)
            spool.Add(SpooledRow.Of(new(indices[0], indices[1], indices[2]), indices[3], label, value));
        else
            rows[(int)label].Add(indices, value);
    }

    /// <summary>Builds the network, once.</summary>
    public NamedNetwork Build()
    {
        if (rows[(int)Label.Edge].Count == 0)
            throw NoEdges(rows.Sum(list => list.Count));
        var (vocabulary, renamed) = SortIds();
        Rename(renamed, vocabulary.Shape);
        var lists = EdgeLists.Of(rows, vocabulary);
        NetworkSummary summary = Summarize(rules.ListsOnly(lists.NonEdges.Count));
        IEnumerable<string> warnings = vocabulary.Times is null
            ? []
            : LayerWarnings.Of(rules, vocabulary[vocabulary.TimeMode].Count, lists.Edges.Count);
        return NamedNetwork.Of(vocabulary, lists, summary).WithWarnings(warnings);
    }

    /// <summary>Puts the ids in order, and leaves the rows, of a source, a target, a layer and a time, in the spool.</summary>
    public SpooledNetwork Close()
    {
        if (!spool!.Any(row => row.Value > 0))
            throw NoEdges(spool!.Length);
        var (vocabulary, renamed) = SortIds();
        return new(vocabulary, renamed, spool!, rules, Summarize(listedOnly: false));
    }

    private InvalidDataException NoEdges(long others) =>
        new(
            $"There are no edges among the rows: {emptyIds} have an empty id, {selfLoops} are self-loops, and {others} are non-edges or unobserved."
        );

    private NetworkSummary Summarize(bool listedOnly) =>
        new()
        {
            Kind = rules.Kind,
            Columns = rules.Columns,
            Directed = Vocabulary.SymmetryOf(rules.Kind, rules.Directed) == Symmetry.Directed,
            Values = rules.Values,
            UnlistedCells = listedOnly ? UnlistedCells.Unobserved : UnlistedCells.NonEdges,
            EmptyIds = emptyIds,
            RepeatedNodes = selfLoops,
        };

    /// <summary>The ids in their order, and for each mode the new index of each old one.</summary>
    private (Vocabulary Vocabulary, int[][] Renamed) SortIds()
    {
        bool hasTimes = rules.Kind.HasTimes(rules.Bin);
        var sorted = new (IdTable Table, int[] Renamed)[tables.Length];
        for (int mode = 0; mode < tables.Length; mode++)
        {
            sorted[mode] =
                idModes[mode] < mode ? sorted[idModes[mode]]
                : hasTimes && mode == tables.Length - 1 ? TimeAxis.Order(tables[mode], rules.Bin)
                : tables[mode].Sorted();
        }

        var shape = Shape.OfTuples(
            Vocabulary.SymmetryOf(rules.Kind, rules.Directed),
            [.. sorted.Select(ids => ids.Table.Count)],
            idModes,
            hasTimes,
            HasLoops
        );
        return (
            new Vocabulary(rules.Kind, shape, [.. sorted.Select(ids => ids.Table)], rules.Bin),
            [.. sorted.Select(ids => ids.Renamed)]
        );
    }

    private void Rename(int[][] renamed, Shape shape)
    {
        foreach (EdgeListBuilder list in rows)
        {
            for (int row = 0; row < list.Count; row++)
            {
                for (int mode = 0; mode < tables.Length; mode++)
                    list[row][mode] = renamed[mode][list[row][mode]];
                shape.Canonicalize(list[row]);
            }
        }
    }
}
