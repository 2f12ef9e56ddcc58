using CsCheck;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Core.Tests.Networks;

public class SortingTests
{
    [Fact]
    public void Ids_are_sorted_as_they_compare() =>
        Gen.String[Gen.Char["01a\0ÿ日本"], 0, 10]
            .Array[0, 60]
            .Sample(ids =>
            {
                string[] distinct = [.. ids.Concat(ids.Select(id => "1010101" + id)).Distinct()];

                var (table, renamed) = new IdTable(distinct).Sorted();

                Assert.Equal(distinct.Order(Comparer<string>.Create(IdTable.Compare)), table.Ids);
                Assert.Equal(distinct, renamed.Select(index => table[index]));
            });

    [Theory]
    [InlineData(1, 3)]
    [InlineData(3, 900)]
    [InlineData(1, 1_000_000)]
    public void Many_cells_are_sorted_and_their_repeats_summed(int slices, int rows)
    {
        var random = new Random(1);
        Cell[] cells =
        [
            .. Enumerable.Range(0, 5000).Select(_ => new Cell(random.Next(rows), random.Next(4), random.Next(slices))),
        ];

        CellSet sorted = CellSet.Sort(cells, slices, [.. cells.Select(_ => 1f)]);

        Assert.Equal(
            cells
                .CountBy(cell => cell)
                .OrderBy(one => (one.Key.K, one.Key.I, one.Key.J))
                .Select(one => (one.Key, (float)one.Value)),
            sorted.Zip(sorted.Values!)
        );
    }
}
