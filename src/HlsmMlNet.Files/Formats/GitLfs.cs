namespace HlsmMlNet.Reading.Formats;

/// <summary>A clone without Git LFS has a few lines of text in the place of each large file.</summary>
internal static class GitLfs
{
    public const string Pointer =
        "a Git LFS pointer, not the data. Fetch the file with 'git lfs pull', or download it from where it is published.";

    private const string FirstLine = "version https://git-lfs.github.com/spec/";

    public static bool IsPointer(string head) => head.StartsWith(FirstLine, StringComparison.Ordinal);

    /// <summary>A pointer is under a kilobyte. Nothing is taken from a pipe, whose length is 0.</summary>
    public static void RefusePointer(string path)
    {
        if (new FileInfo(path) is { Exists: true, Length: > 0 and < 1024 } && IsPointer(File.ReadAllText(path)))
            throw new InvalidDataException($"{path} is {Pointer}");
    }
}
