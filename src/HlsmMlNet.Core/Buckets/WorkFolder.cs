using System.Text.Json;
using HlsmMlNet.Disk;

namespace HlsmMlNet.Buckets;

/// <summary>The work folder of a running fit. It manages the lock, the checkpoint and the disk space.</summary>
internal sealed class WorkFolder : IDisposable
{
    private const string LockName = "hlsm.lock",
        CheckpointName = "hlsm-checkpoint";

    private readonly FileStream held;

    /// <summary>Takes the folder. The system lifts the lock when the process ends, however it does.</summary>
    public WorkFolder(string path)
    {
        if (File.Exists(path))
            throw new IOException($"The work folder '{path}' is a file. Name a folder, which need not exist yet.");
        Path = Directory.CreateDirectory(path).FullName;
        string lockPath = System.IO.Path.Combine(Path, LockName);
        try
        {
            held = new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (File.Exists(lockPath))
        {
            throw new IOException(
                $"The work folder '{path}' is in use by another fit. Wait for that to end, or use another folder.",
                error
            );
        }
    }

    public string Path { get; }

    /// <summary>The free bytes of the folder's disk. Tests stand in for a small one.</summary>
    public Func<long> FreeBytes
    {
        get => field ??= () => FreeBytesAt(Path);
        init;
    }

    private string CheckpointPath => System.IO.Path.Combine(Path, CheckpointName);

    /// <summary>
    /// The free space cannot be read for a Windows share or for some mounts. The fit then goes ahead, and stops if the disk does fill up.
    /// </summary>
    public static long FreeBytesAt(string path)
    {
        try
        {
            return new DriveInfo(path).AvailableFreeSpace;
        }
        catch (Exception error) when (error is ArgumentException or IOException or UnauthorizedAccessException)
        {
            return long.MaxValue;
        }
    }

    public WorkFiles FilesOf(Checkpoint checkpoint) => new(Path, checkpoint.Fit);

    public Checkpoint? ReadCheckpoint()
    {
        // The files of a fit without its checkpoint are refused below, for the file that is missing.
        if (
            !File.Exists(CheckpointPath)
            && Directory.GetFiles(Path, $"hlsm-{new string('?', 32)}-{WorkFiles.Plan}").Length == 0
        )
            return null;
        byte[] json = [];
        CheckedFile.Read(CheckpointPath, file => json = file.ReadArray<byte>());
        return JsonSerializer.Deserialize(json, WorkJson.Default.Checkpoint);
    }

    /// <summary>The checkpoint from which a wanted fit goes on: that which was <paramref name="found"/> if it is of the same fit, or else a new one.</summary>
    public Checkpoint Claim(Checkpoint? found, Checkpoint wanted)
    {
        if (found is { Rounds: not null })
        {
            if (found.DifferenceFrom(wanted) is not { } difference)
                return found;
            if (!found.IsFinished)
                throw new InvalidOperationException(
                    $"The work folder '{Path}' holds an unfinished fit {difference}. Run that fit again to finish it, or use another folder."
                );
        }

        if (found is not null)
        {
            // A crash in between must not leave a checkpoint whose files are gone.
            Write(found with { Rounds = null });
            FilesOf(found).DeleteAllBut([]);
        }

        Write(wanted);
        return wanted;
    }

    /// <summary>If it is flushed, so are the folder's names: first those of the files that it refers to, and then its own.</summary>
    public void Write(Checkpoint checkpoint, bool flushes = false)
    {
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(checkpoint, WorkJson.Default.Checkpoint);
        if (flushes)
            CheckedFile.FlushFolder(Path);
        CheckedFile.Write(CheckpointPath, FilesOf(checkpoint).Temporary(), file => file.WriteArray(json), flushes);
        if (flushes)
            CheckedFile.FlushFolder(Path);
    }

    public void RequireRoom(double bytes)
    {
        const double Megabyte = 1 << 20;
        if (FreeBytes() is var free && free < bytes)
            throw new IOException(
                FormattableString.Invariant(
                    $"The fit needs about {Math.Ceiling(bytes / Megabyte):N0} MB more in the work folder '{Path}', and its disk has {Math.Floor(free / Megabyte):N0} MB free. Make room, or use another folder."
                )
            );
    }

    public void Dispose() => held.Dispose();
}
