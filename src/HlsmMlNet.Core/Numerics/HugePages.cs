using System.Runtime.InteropServices;

namespace HlsmMlNet.Numerics;

/// <summary>
/// Large arrays that are read in random order. With pages of 4 KB nearly every read must first look up its page, which can
/// cost more than the read, so Linux is asked for pages of 2 MB. It may decline, and nothing but the speed depends on it.
/// </summary>
internal static unsafe partial class HugePages
{
    private const int PageBytes = 1 << 21,
        AdviseHugePages = 14;

    /// <summary>An array of zeros.</summary>
    public static T[] Allocate<T>(int length, bool pinned = false)
        where T : unmanaged
    {
        long bytes = (long)length * sizeof(T);
        if (!OperatingSystem.IsLinux() || bytes < 2 * PageBytes)
            return GC.AllocateArray<T>(length, pinned);

        // The advice must come before the pages are first touched.
        T[] array = GC.AllocateUninitializedArray<T>(length, pinned);
        fixed (T* first = array)
        {
            nuint start = ((nuint)first + PageBytes - 1) & ~(nuint)(PageBytes - 1),
                end = ((nuint)first + (nuint)bytes) & ~(nuint)(PageBytes - 1);
            _ = Advise(start, end - start, AdviseHugePages);
        }

        Array.Clear(array);
        return array;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nuint start, nuint length, int advice);
}
