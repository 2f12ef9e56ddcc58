using System.IO.Hashing;
using System.Runtime.InteropServices;
using HlsmMlNet.Columns;
using HlsmMlNet.Interop;
using HlsmMlNet.Networks;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet.Evaluation;

/// <summary>A hash that is the same for all rows of one cell.</summary>
internal sealed class CellKeyMap(NetworkColumns columns, TimeBin bin, string output, DataViewSchema schema) : IColumnMap
{
    private readonly (DataViewSchema.Column Column, IdValues Values)[] ids =
    [
        .. columns
            .Names.Select((_, mode) => ColumnChecks.RequireId(schema, columns, mode))
            .Select((column, mode) => (column, IdValues.OfIds(column, columns.IsTime(mode)))),
    ];

    public IEnumerable<int> Inputs => ids.Select(id => id.Column.Index);

    public DataViewSchema.DetachedColumn[] Outputs { get; } = [new(output, NumberDataViewType.UInt64)];

    public Delegate[] Getters(DataViewRow row)
    {
        IdListReader read = RowIds.Reader(row, ids);
        Symmetry symmetry = Vocabulary.SymmetryOf(columns.Kind, columns.Directed);
        return
        [
            new ValueGetter<ulong>(
                (ref ulong key) =>
                {
                    // Places that can be swapped are hashed alike, and a sum does not see their order.
                    key = 0;
                    foreach (var (at, id) in read().Index().Where(id => !id.Item.IsEmpty))
                    {
                        int place =
                            symmetry == Symmetry.Hypergraph || (symmetry == Symmetry.Undirected && at == 1) ? 0 : at;
                        ReadOnlySpan<char> text =
                            at == columns.Names.Count - 1
                            && (columns.HasTime || columns.Kind.HasTimes(bin))
                            && Time.Parse(id.Span, bin) is { } time
                                ? time.Value.ToString("G29", System.Globalization.CultureInfo.InvariantCulture)
                                : id.Span;
                        key += XxHash3.HashToUInt64(MemoryMarshal.AsBytes(text), place);
                    }
                }
            ),
        ];
    }

    public void Export(OnnxGraph graph) =>
        throw new NotSupportedException("A cell key is for splitting data, and is no part of a model.");
}
