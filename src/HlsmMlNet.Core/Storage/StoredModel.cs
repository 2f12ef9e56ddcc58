using HlsmMlNet.Disk;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;

namespace HlsmMlNet.Storage;

/// <summary>A model that was written to a scratch file. It can be described and saved without ever being in memory.</summary>
internal sealed record StoredModel(ScratchFile File, FitSummary Summary, Vocabulary Vocabulary, bool HasEdges)
{
    public int? Threads { get; init; }

    public void CopyTo(Stream stream)
    {
        lock (File)
        {
            File.Stream.Position = 0;
            File.Stream.CopyTo(stream, 1 << 20);
        }
    }

    public (Fitted Fit, CellSet? Edges) Load()
    {
        lock (File)
        {
            File.Stream.Position = 0;
            return ModelFormat.Read(File.Stream);
        }
    }
}
