using System.Buffers;
using System.IO.Hashing;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace HlsmMlNet.Disk;

/// <summary>
/// A file of numbers that is written atomically, and ends in a checksum of its name and its content. A file that
/// was changed, truncated or swapped for another is refused.
/// </summary>
internal sealed partial class CheckedFile
{
    private readonly SafeFileHandle handle;
    private readonly string path;
    private readonly XxHash3 hash = new();
    private long position;

    private CheckedFile(SafeFileHandle handle, string path)
    {
        (this.handle, this.path) = (handle, path);
        hash.Append(Encoding.UTF8.GetBytes(Path.GetFileName(path)));
    }

    private string Folder => Path.GetDirectoryName(path)!;

    /// <summary>Writes under the name <paramref name="temporary"/>, and then renames.</summary>
    public static void Write(string path, string temporary, Action<CheckedFile> write, bool flushes = false)
    {
        try
        {
            using (SafeFileHandle handle = File.OpenHandle(temporary, FileMode.CreateNew, FileAccess.Write))
            {
                var file = new CheckedFile(handle, path);
                write(file);
                file.Write(file.hash.GetCurrentHashAsUInt64());
                if (flushes)
                    RandomAccess.FlushToDisk(handle);
            }

            File.Move(temporary, path, overwrite: true);
        }
        catch (IOException error) when (FileBytes.IsDiskFull(error))
        {
            throw FileBytes.DiskFull(Path.GetDirectoryName(path)!, error);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    /// <summary>What <paramref name="read"/> leaves unread is checked too. Nothing that it read may be used before this returns.</summary>
    public static void Read(string path, Action<CheckedFile> read)
    {
        try
        {
            using SafeFileHandle handle = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            var file = new CheckedFile(handle, path);
            read(file);
            file.Verify();
        }
        catch (FileNotFoundException)
        {
            throw Refusal(path, "is missing");
        }
        catch (EndOfStreamException)
        {
            throw Refusal(path, "is damaged");
        }
    }

    /// <summary>Waits until a file would outlast a loss of power.</summary>
    public static void Flush(string path)
    {
        // A worker may have written it as another user. Only Windows needs the right to write in order to flush.
        using SafeFileHandle handle = File.OpenHandle(
            path,
            access: OperatingSystem.IsWindows() ? FileAccess.ReadWrite : FileAccess.Read,
            share: FileShare.ReadWrite | FileShare.Delete
        );
        RandomAccess.FlushToDisk(handle);
    }

    /// <summary>The same for the names in a folder, which a rename changes. Windows has no such call, and logs its renames.</summary>
    public static void FlushFolder(string path)
    {
        const int ReadOnly = 0;
        if (OperatingSystem.IsWindows() || Open(path, ReadOnly) is not (>= 0 and int descriptor))
            return;

        using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
        RandomAccess.FlushToDisk(handle);
    }

    public void Write<T>(T item)
        where T : unmanaged => WriteSpan<T>([item]);

    /// <summary>Writes items whose number the reader will know.</summary>
    public void WriteSpan<T>(ReadOnlySpan<T> items)
        where T : unmanaged
    {
        for (int first = 0; first < items.Length; first += FileBytes.Run)
        {
            ReadOnlySpan<T> run = items.Slice(first, Math.Min(FileBytes.Run, items.Length - first));
            handle.WriteAt(position, run, Folder);
            Advance(run);
        }
    }

    public void WriteArray<T>(T[] items)
        where T : unmanaged
    {
        Write(items.Length);
        WriteSpan<T>(items);
    }

    public void WriteHalves(ReadOnlySpan<float> numbers)
    {
        Half[] run = ArrayPool<Half>.Shared.Rent(FileBytes.Run);
        for (int first = 0; first < numbers.Length; first += FileBytes.Run)
        {
            Span<Half> halves = run.AsSpan(0, Math.Min(FileBytes.Run, numbers.Length - first));
            TensorPrimitives.ConvertToHalf(numbers.Slice(first, halves.Length), halves);
            WriteSpan<Half>(halves);
        }

        ArrayPool<Half>.Shared.Return(run);
    }

    public void ReadHalves(Span<float> numbers)
    {
        Half[] run = ArrayPool<Half>.Shared.Rent(FileBytes.Run);
        for (int first = 0; first < numbers.Length; first += FileBytes.Run)
        {
            Span<Half> halves = run.AsSpan(0, Math.Min(FileBytes.Run, numbers.Length - first));
            ReadSpan(halves);
            TensorPrimitives.ConvertToSingle(halves, numbers[first..]);
        }

        ArrayPool<Half>.Shared.Return(run);
    }

    public T Read<T>()
        where T : unmanaged
    {
        T item = default;
        ReadSpan(new Span<T>(ref item));
        return item;
    }

    public void ReadSpan<T>(Span<T> items)
        where T : unmanaged
    {
        for (int first = 0; first < items.Length; first += FileBytes.Run)
        {
            Span<T> run = items.Slice(first, Math.Min(FileBytes.Run, items.Length - first));
            handle.ReadAt(position, run);
            Advance<T>(run);
        }
    }

    public T[] ReadArray<T>()
        where T : unmanaged
    {
        int length = Read<int>();
        if (length < 0 || (long)length * Unsafe.SizeOf<T>() > Unread())
            throw new EndOfStreamException();
        T[] items = GC.AllocateUninitializedArray<T>(length);
        ReadSpan<T>(items);
        return items;
    }

    // .NET refuses to open a folder.
    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    private static InvalidDataException Refusal(string path, string fault) =>
        new(
            $"The work folder's file '{path}' {fault}, so its fit cannot go on. To start afresh, use another folder, or empty this one."
        );

    private long Unread() => RandomAccess.GetLength(handle) - sizeof(ulong) - position;

    private void Advance<T>(ReadOnlySpan<T> items)
        where T : unmanaged
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(items);
        hash.Append(bytes);
        position += bytes.Length;
    }

    private void Verify()
    {
        long left = Unread();
        byte[] buffer = new byte[Math.Clamp(left, 0, FileBytes.Run)];
        for (; left > 0; left -= buffer.Length)
            ReadSpan(buffer.AsSpan(0, (int)Math.Min(left, buffer.Length)));
        ulong expected = hash.GetCurrentHashAsUInt64();
        if (Read<ulong>() != expected)
            throw Refusal(path, "is damaged");
    }
}
