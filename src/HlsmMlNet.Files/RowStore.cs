using HlsmMlNet.Disk;
using HlsmMlNet.Networks;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading;

/// <summary>Rows of ids, with each distinct id kept once. Rows have one width, or if the store is ragged, any length. Pairs are triples whose third id is empty.</summary>
/// <remarks>With a <paramref name="folder"/>, rows of one width are kept on disk.</remarks>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design",
    "CA1001",
    Justification = "A data view has no end, so its scratch files close when it is collected."
)]
internal sealed class RowStore(bool ragged, Func<string, Exception> error, string? folder = null)
{
    private readonly SpillList<int> members = new(folder);
    private readonly List<int>? ends = ragged ? [] : null;

    // Worked out once the rows are complete.
    private bool[]? nodes;

    public IdTable Ids { get; private init; } = new();

    public string? Folder => folder;

    public SpillList<Label>? Labels { get; set; }

    /// <summary>Whether the labels only mark cells that were added as unobserved.</summary>
    public bool AreLabelsAdded { get; private init; }

    /// <summary>NaN where a row has none.</summary>
    public SpillList<double>? Weights { get; set; }

    /// <summary>The values to fit, once the weights and labels have become those.</summary>
    public SpillList<float>? Values { get; set; }

    /// <summary>Whether each row is directed, where the file says so row by row.</summary>
    public List<bool>? OneWay { get; init; }

    /// <summary>The number of ids in a row, unless the store is ragged.</summary>
    public int Width { get; init; } = 3;

    /// <summary>The most characters of an id. A cell that holds a list of ids may have more than one of them.</summary>
    public int LongestId { get; init; } = Limits.IdLength;

    public bool IsRagged => ends is not null;

    public int Count => ends?.Count ?? checked((int)(members.Length / Width));

    /// <summary>The indices in <see cref="Ids"/> of a row's ids.</summary>
    public ReadOnlySpan<int> this[int row] =>
        ends is null
            ? members.Slice((long)Width * row, Width)
            : members.From(0)[(row == 0 ? 0 : ends[row - 1])..ends[row]];

    /// <summary>The indices of all rows' ids, one row after another.</summary>
    public SpillList<int> All => members;

    /// <summary>A row of the one width, to be changed.</summary>
    public Span<int> Edit(int row) => members.Edit((long)Width * row, Width);

    public string Id(int row, int place) => Ids[this[row][place]];

    public IEnumerable<string> Members(int row) => this[row].ToArray().Select(id => Ids[id]);

    public bool AreAllTriples() => Enumerable.Range(0, Count).All(row => this[row].Length == 3);

    public void AddMember(ReadOnlySpan<char> id)
    {
        if (id.Length > LongestId)
            throw error($"an id has {id.Length} characters, and the limit is {LongestId}");
        if (ends is not null && members.Count - (ends.Count == 0 ? 0 : ends[^1]) == Limits.HyperedgeSize)
            throw error($"a hyperedge has more nodes than the limit of {Limits.HyperedgeSize}");
        members.Add(Ids.Intern(id));
    }

    public void EndRow() => ends?.Add(members.Count);

    /// <summary>Whether an id occurs in a hyperedge, or in one of the first two places.</summary>
    public bool HasNode(string id)
    {
        if (nodes is null)
        {
            nodes = new bool[Ids.Count];
            for (int row = 0; row < Count; row++)
            {
                foreach (int node in IsRagged ? this[row] : this[row][..2])
                    nodes[node] = true;
            }
        }

        return Ids.Find(id) is >= 0 and int index && index < nodes.Length && nodes[index];
    }

    public bool HasNoThirdId() =>
        Count > 0 && Ids.Find("") is var empty && Enumerable.Range(0, Count).All(row => this[row][2] == empty);

    public void TurnThirdIntoWeights(ReadingContext context)
    {
        var numbers = new NumberColumn(folder);
        for (int row = 0; row < Count; row++)
        {
            if (!numbers.TryAddOrMiss(Id(row, 2)))
                throw context.Refusal($"the weight '{Id(row, 2)}' is not spelled like those before it");
        }

        ClearThird();
        Weights = numbers.Resolve(context.Path, context.Options.DecimalComma);
    }

    public void ClearThird()
    {
        int empty = Ids.Intern("");
        for (int row = 0; row < Count; row++)
            Edit(row)[2] = empty;
    }

    /// <summary>Adds the reverse of each undirected row, and says how many those are.</summary>
    public int MirrorUndirected()
    {
        int listed = Count;
        foreach (int row in Enumerable.Range(0, listed).Where(row => !OneWay![row] && this[row][0] != this[row][1]))
        {
            members.AddRange([this[row][1], this[row][0], .. this[row][2..]]);
            Labels?.Add(Labels[row]);
            Weights?.Add(Weights[row]);
        }

        return Count - listed;
    }

    /// <summary>Some of the rows.</summary>
    public RowStore Keep(IEnumerable<int> rows)
    {
        var kept = new RowStore(ragged, error, folder)
        {
            Ids = Ids,
            Width = Width,
            Labels = Labels is null ? null : new(folder),
            Weights = Weights is null ? null : new(folder),
        };
        foreach (int row in rows)
        {
            kept.members.AddRange(this[row]);
            kept.EndRow();
            kept.Labels?.Add(Labels![row]);
            kept.Weights?.Add(Weights![row]);
        }

        return kept;
    }

    /// <summary>The rows as hyperedges, of the ids that are not empty.</summary>
    public RowStore AsSets()
    {
        var sets = new RowStore(ragged: true, error)
        {
            Ids = Ids,
            Labels = Labels,
            Weights = Weights,
        };
        int empty = Ids.Find("");
        for (int row = 0; row < Count; row++)
        {
            foreach (int id in this[row])
            {
                if (id != empty)
                    sets.members.Add(id);
            }

            sets.EndRow();
        }

        return sets;
    }

    /// <summary>The rows as hyperedges, of the members that their first id lists.</summary>
    public RowStore AsLists(Func<string, string[]> split)
    {
        var sets = new RowStore(ragged: true, error) { Labels = Labels, Weights = Weights };
        for (int row = 0; row < Count; row++)
        {
            foreach (string member in split(Id(row, 0)))
                sets.AddMember(member);
            sets.EndRow();
        }

        return sets;
    }

    public RowStore WithUnobserved(RowStore cells)
    {
        IEnumerable<Label> labels = Labels ?? Enumerable.Repeat(Label.Edge, Count);
        var joined = new RowStore(ragged, error, folder)
        {
            Width = Width,
            AreLabelsAdded = Labels is null || AreLabelsAdded,
            Values = Values is null
                ? null
                : SpillList.Of(Values.Concat(Enumerable.Repeat(float.NaN, cells.Count)), folder),
            Labels = Values is not null
                ? null
                : SpillList.Of(labels.Concat(Enumerable.Repeat(Label.Unobserved, cells.Count)), folder),
        };
        foreach (RowStore part in (RowStore[])[this, cells])
        {
            int[] renamed = [.. part.Ids.Ids.Select(id => joined.Ids.Share(id))];
            for (int row = 0; row < part.Count; row++)
            {
                foreach (int id in part[row])
                    joined.members.Add(renamed[id]);
                joined.EndRow();
            }
        }

        return joined;
    }
}
