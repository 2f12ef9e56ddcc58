using System.Globalization;

namespace HlsmMlNet.Reading;

/// <summary>One reading of one file: what was asked for, and what has been decided and noticed so far.</summary>
internal sealed class ReadingContext(string path, ReadingOptions options)
{
    public const string Asked = "it was asked for",
        Declared = "the file declares it";

    private readonly List<ReadingDecision> decisions = [];
    private readonly List<string> notes = [],
        warnings = [];

    public string Path => path;

    public IReadOnlyList<ReadingDecision> Decisions => decisions;

    public IReadOnlyList<string> Warnings => warnings;

    public ReadingOptions Options { get; } = options;

    /// <summary>The options, with what has been decided filled in.</summary>
    public ReadingOptions Resolved { get; set; } = options;

    public void Decide(string subject, string choice, string reason) => decisions.Add(new(subject, choice, reason));

    public void Note(string note) => notes.Add(note);

    public void NoteFirst(string note) => notes.Insert(0, note);

    public void Count(long count, string what)
    {
        if (count > 0)
            Note(string.Create(CultureInfo.InvariantCulture, $"{count:N0} {what}"));
    }

    public void Warn(string warning) => warnings.Add(warning);

    public InvalidDataException Refusal(string cause) => new($"{path}: {cause}.");

    public string Summarize(string what) => $"{path}: {string.Join("; ", [what, .. notes])}.";
}
