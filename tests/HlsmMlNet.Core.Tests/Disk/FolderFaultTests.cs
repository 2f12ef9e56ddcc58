using HlsmMlNet.Buckets;
using HlsmMlNet.Disk;
using HlsmMlNet.Numerics;
using HlsmMlNet.Selection;

namespace HlsmMlNet.Core.Tests.Disk;

/// <summary>What a fit does when the system says no.</summary>
public class FolderFaultTests
{
    [Fact]
    public void A_file_that_cannot_be_opened_for_writing_is_flushed()
    {
        Assert.SkipUnless(
            OperatingSystem.IsLinux(),
            "Only Linux has a file that not even its owner can write: a running program."
        );
        Assert.Throws<IOException>(() =>
            File.OpenHandle(Environment.ProcessPath!, access: FileAccess.ReadWrite, share: FileShare.ReadWrite)
        );
        Assert.Null(Record.Exception(() => CheckedFile.Flush(Environment.ProcessPath!)));
    }

    [Fact]
    public void A_folder_that_is_no_drive_is_taken_to_have_room() =>
        Assert.Equal(long.MaxValue, WorkFolder.FreeBytesAt(""));

    [Fact]
    public void A_write_beyond_the_largest_file_names_its_folder()
    {
        using var scratch = new Scratch();
        using var file = new ScratchFile(scratch.Folder);
        Exception? error = Record.Exception(() => file.Write<byte>(long.MaxValue - 1, [1]));
        Assert.SkipWhen(error is null, "This file system has no limit on a file's size.");
        Assert.Contains(scratch.Folder, Assert.IsType<IOException>(error).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Threads_that_did_start_stop_when_another_cannot()
    {
        static Thread Start(int index, Action<int> work) =>
            index < 2 ? ThreadTeam.Start(index, work) : throw new InsufficientMemoryException();
        var error = Assert.Throws<InvalidOperationException>(() =>
            ThreadTeam.Run(3, (team, _) => team.Barrier(), () => { }, Start)
        );
        Assert.Contains("Only 2 of 3 threads", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_small_amount_of_memory_is_not_rounded_to_nothing() =>
        Assert.Equal("39 MB", MemoryEstimate.Spelled(4e7));
}
