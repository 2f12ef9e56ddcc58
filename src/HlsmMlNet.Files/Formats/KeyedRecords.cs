using HlsmMlNet.Reading.Tables;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>Values that go by name, and the number of their line or their place in a list. The ends are those of an edge.</summary>
internal sealed record KeyedRecord(long Number, Dictionary<string, string> Values, params string[] Ends);

/// <summary>Makes a table of <see cref="KeyedRecord"/>s. The names in the first records are its columns.</summary>
internal sealed class KeyedRecords
{
    private const int SampleSize = 5000;

    private readonly IEnumerator<KeyedRecord> later;
    private readonly List<KeyedRecord> first = [];
    private readonly string[] names;
    private readonly string noun;
    private readonly ReadingContext context;
    private long number;

    /// <param name="records">The records, which are read once.</param>
    /// <param name="noun">What their numbers count, such as "line".</param>
    /// <param name="context">The reading.</param>
    public KeyedRecords(IEnumerable<KeyedRecord> records, string noun, ReadingContext context)
    {
        (this.noun, this.context) = (noun, context);
        for (later = records.GetEnumerator(); first.Count < SampleSize && later.MoveNext();)
            first.Add(later.Current);
        names = [.. first.SelectMany(record => record.Values.Keys).Distinct().Take(Limits.EdgeAttributes)];
    }

    private bool IsSampleWhole => first.Count < SampleSize;

    /// <summary>For records with the two ends of an edge.</summary>
    public Table AsEdges(string format) => Table.OfEdges(format, names, Rows(), Error);

    /// <summary>For records without ends, whose columns are decided like those of a CSV file.</summary>
    public Table AsTable(string format) =>
        new(format, names.Length, Rows(), Error)
        {
            Names = names,
            Sample = [.. first.Select(Fields)],
            IsSampleWhole = IsSampleWhole,
        };

    private InvalidDataException Error(string cause) => new($"{context.Path}, {noun} {number}: {cause}.");

    private IEnumerable<Fields> Rows()
    {
        var row = new Fields();
        HashSet<string> known = [.. names];
        string? late = null;
        foreach (KeyedRecord record in first.Concat(Later()))
        {
            number = record.Number;
            late ??= record.Values.Keys.FirstOrDefault(name => !known.Contains(name));
            yield return Fields(record).Aggregate(row.Clear(), (fields, value) => fields.With(value));
        }

        if (late is not null)
            context.Warn(
                $"The attribute '{late}' is not read, since none of the first {SampleSize} {noun}s has it. If it matters, move such a {noun} to the top."
            );
    }

    private string[] Fields(KeyedRecord record) =>
        [.. record.Ends, .. names.Select(name => record.Values.GetValueOrDefault(name, Records.Missing(name)))];

    private IEnumerable<KeyedRecord> Later()
    {
        while (!IsSampleWhole && later.MoveNext())
            yield return later.Current;
    }
}
