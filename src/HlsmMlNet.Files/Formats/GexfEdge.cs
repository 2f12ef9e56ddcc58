namespace HlsmMlNet.Reading.Formats;

/// <summary>An edge of a GEXF file, with the spells in which it is present and the values that it has in them.</summary>
/// <param name="Source">The id of one end.</param>
/// <param name="Target">The id of the other.</param>
/// <param name="Direction">As the file spells it.</param>
internal sealed record GexfEdge(string Source, string Target, string Direction)
{
    public List<GexfSpell> Spells { get; } = [];

    /// <summary>The values that hold at all times, by the attribute's id.</summary>
    public Dictionary<string, string> Values { get; } = [];

    /// <summary>The values that hold in a spell.</summary>
    public List<(string Id, string Value, GexfSpell Spell)> TimedValues { get; } = [];

    /// <summary>The length of all values and their ids.</summary>
    public int Characters { get; set; }

    /// <summary>The start of each spell, and each time within one at which the weight changes. An edge without spells is always present.</summary>
    public IEnumerable<GexfTime> Times(Func<string, bool> isWeight)
    {
        GexfSpell[] intervals = [.. Spells.Where(spell => !spell.IsInstant)];
        IEnumerable<GexfTime> changes = TimedValues
            .Where(value => isWeight(value.Id) && !value.Spell.Start.IsNone)
            .Select(value => value.Spell.Start)
            .Where(time => Spells.Count == 0 || intervals.Any(spell => spell.Contains(time)));
        var times = new SortedSet<GexfTime>(Spells.Select(spell => spell.Start), GexfTime.Order);
        times.UnionWith(changes);
        return times.DefaultIfEmpty(GexfTime.None);
    }

    /// <summary>
    /// The timed values that hold at a time. Where two of an attribute overlap, the one that began later comes last.
    /// Without a time, as in a static graph, all of them hold.
    /// </summary>
    public IEnumerable<(string Id, string Value)> ValuesAt(GexfTime time) =>
        TimedValues
            .Where(value => time.IsNone || value.Spell.Contains(time))
            .OrderBy(value => value.Spell.Start, GexfTime.Order)
            .Select(value => (value.Id, value.Value));
}
