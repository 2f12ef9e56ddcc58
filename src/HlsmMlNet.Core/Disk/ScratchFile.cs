using System.Runtime.CompilerServices;
using Microsoft.Win32.SafeHandles;

namespace HlsmMlNet.Disk;

/// <summary>An anonymous temporary file, whose space the operating system frees when it is closed, however the process ends.</summary>
internal sealed class ScratchFile : IDisposable
{
    private readonly string folder;
    private readonly SafeFileHandle handle;
    private long end;

    public ScratchFile(string folder)
    {
        this.folder = folder;
        string path = Path.Combine(Directory.CreateDirectory(folder).FullName, $"hlsm-scratch-{Guid.NewGuid():N}");
        FileOptions options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        Stream = new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, 0, options);
        handle = Stream.SafeFileHandle;
        if (!OperatingSystem.IsWindows())
            File.Delete(path);
    }

    /// <summary>The same file, for a user who does not <see cref="Append"/>.</summary>
    public FileStream Stream { get; }

    /// <summary>Returns where the items begin.</summary>
    public long Append<T>(ReadOnlySpan<T> items)
        where T : unmanaged
    {
        long position = end;
        for (int first = 0; first < items.Length; first += FileBytes.Run)
        {
            ReadOnlySpan<T> run = items.Slice(first, Math.Min(FileBytes.Run, items.Length - first));
            Write(end, run);
            end += (long)run.Length * Unsafe.SizeOf<T>();
        }

        return position;
    }

    public void Write<T>(long position, ReadOnlySpan<T> items)
        where T : unmanaged => handle.WriteAt(position, items, folder);

    public void Read<T>(long position, Span<T> items)
        where T : unmanaged => handle.ReadAt(position, items);

    public void Dispose() => Stream.Dispose();
}
