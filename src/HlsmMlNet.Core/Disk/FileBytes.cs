using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HlsmMlNet.Disk;

/// <summary>Reads and writes spans of numbers at a place in a file of the work folder.</summary>
internal static class FileBytes
{
    /// <summary>The items of one call to the system: their bytes fit a span, and a checksum still finds them in the cache.</summary>
    public const int Run = 1 << 16;

    public static void WriteAt<T>(this SafeFileHandle file, long position, ReadOnlySpan<T> items, string folder)
        where T : unmanaged
    {
        try
        {
            RandomAccess.Write(file, MemoryMarshal.AsBytes(items), position);
        }
        catch (IOException error) when (IsDiskFull(error))
        {
            throw DiskFull(folder, error);
        }
        catch (ArgumentOutOfRangeException error) when (IsTooLarge(error))
        {
            throw TooLarge(folder, error);
        }
    }

    public static void ReadAt<T>(this SafeFileHandle file, long position, Span<T> items)
        where T : unmanaged
    {
        for (Span<byte> left = MemoryMarshal.AsBytes(items); !left.IsEmpty;)
        {
            int count = RandomAccess.Read(file, left, position);
            left = count > 0 ? left[count..] : throw new EndOfStreamException();
            position += count;
        }
    }

    /// <summary>No space or no quota: the codes of Linux, macOS and Windows.</summary>
    public static bool IsDiskFull(IOException error) =>
        error.HResult is 28 or 122 or 69 or unchecked((int)0x80070070) or unchecked((int)0x80070027);

    public static IOException DiskFull(string folder, IOException error) =>
        new(
            $"The disk of the work folder '{folder}' is full. Make room and start the same fit again: it resumes from its last round.",
            error
        );

    /// <summary>This is how .NET reports EFBIG.</summary>
    public static bool IsTooLarge(ArgumentOutOfRangeException error) =>
        error.Message.Contains("file length", StringComparison.Ordinal);

    public static IOException TooLarge(string folder, Exception error) =>
        new(
            $"A file in the work folder '{folder}' has grown larger than its file system or 'ulimit -f' allows. Raise that limit, or use a folder on another disk.",
            error
        );
}
