using System.Formats.Tar;
using System.Globalization;
using System.Text.RegularExpressions;

namespace HlsmMlNet.Tool.Files;

/// <summary>Where a path leads once every link on the way is followed.</summary>
/// <param name="Path">The full path, free of links.</param>
/// <param name="Descriptor">The open file descriptor that the way went through, as that of /dev/stdout does.</param>
internal sealed partial record Place(string Path, int? Descriptor)
{
    private const int MostLinks = 40;

    private static readonly char[] Separators =
    [
        System.IO.Path.DirectorySeparatorChar,
        System.IO.Path.AltDirectorySeparatorChar,
    ];

    /// <summary>Whether this is a descriptor, a pipe or a device, which takes bytes as they come and must never be replaced.</summary>
    public bool IsStream => Descriptor is not null || IsSpecialFile();

    public static Place Of(string given)
    {
        var pending = new Stack<string>();
        string Follow(string path, string folder)
        {
            string root = System.IO.Path.GetPathRoot(path) ?? "";
            foreach (
                string part in path[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries).Reverse()
            )
                pending.Push(part);
            return root == "" ? folder : root;
        }

        string reached = Follow(System.IO.Path.GetFullPath(given), "");
        int? descriptor = null;
        int links = 0;
        while (pending.TryPop(out string? part))
        {
            // What has been reached holds no link, so ".." can be taken by its spelling.
            string next = System.IO.Path.GetFullPath(System.IO.Path.Join(reached, part));
            if (pending.Count == 0 && DescriptorPath().Match(next) is { Success: true } match)
                descriptor = int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture);
            if (new FileInfo(next).LinkTarget is not { } target)
                reached = next;
            else if (++links <= MostLinks)
                reached = Follow(target, reached);
            else
                throw new IOException($"{given} is a link that leads in a circle.");
        }

        return new Place(reached, descriptor);
    }

    public bool IsSameFile(Place other) =>
        Path.Equals(
            other.Path,
            OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase
        );

    // .NET tells a file's type only through its tar writer, which does not open a pipe or a device to describe it.
    private bool IsSpecialFile()
    {
        if (OperatingSystem.IsWindows())
            return Path.StartsWith(@"\\.\", StringComparison.Ordinal);
        if (new FileInfo(Path) is not { Exists: true, Length: 0 })
            return false;

        using var archive = new MemoryStream();
        using (var writer = new TarWriter(archive, leaveOpen: true))
            writer.WriteEntry(Path, "file");
        archive.Position = 0;
        using var reader = new TarReader(archive);
        return reader.GetNextEntry()!.EntryType != TarEntryType.RegularFile;
    }

    [GeneratedRegex("^/(?:dev|proc/[0-9]+)/fd/([0-9]{1,9})$")]
    private static partial Regex DescriptorPath();
}
