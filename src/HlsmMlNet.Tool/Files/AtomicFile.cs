using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace HlsmMlNet.Tool.Files;

/// <summary>A file that is written whole or not at all: beside its place first, and then renamed into it.</summary>
internal sealed class AtomicFile
{
    private readonly string given,
        path;
    private readonly Place place;

    /// <summary>Checks at once that the file can be written, and that it is none of the <paramref name="inputs"/>.</summary>
    public AtomicFile(string path, params IEnumerable<string?> inputs)
    {
        (given, place) = (path, Place.Of(path));
        this.path = place.Path;
        if (Directory.Exists(path))
            throw new IOException($"Cannot write {path}: it is a folder.");
        if (inputs.OfType<string>().Any(IsOverwritten))
            throw new ArgumentException($"{path} is an input of this command, and would be overwritten.");
        Guarded(() =>
        {
            // To try a pipe would be to close it, which tells its reader that all has been said.
            if (place.IsStream)
                return;
            if (File.Exists(this.path))
                new FileStream(this.path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
            File.Create(Temporary(), 1, FileOptions.DeleteOnClose).Dispose();
        });
    }

    private bool IsScreen =>
        place.Descriptor switch
        {
            1 => !Console.IsOutputRedirected,
            2 => !Console.IsErrorRedirected,
            _ => place.Path.StartsWith("/dev/tty", StringComparison.Ordinal)
                || place.Path.StartsWith("/dev/pts/", StringComparison.Ordinal),
        };

    /// <summary>Refuses to be a fit's work folder, or one of the files that the fit keeps there.</summary>
    public void RequireApartFrom(string? workFolder)
    {
        if (workFolder is null)
            return;

        string name = Path.GetFileName(path);
        Place folder = Place.Of(workFolder);
        bool isReserved =
            name == "hlsm.lock" || name == "hlsm-checkpoint" || Regex.IsMatch(name, "^hlsm-(scratch-)?[0-9a-f]{32}");
        if (folder.IsSameFile(place) || (isReserved && Place.Of(Path.Combine(folder.Path, name)).IsSameFile(place)))
            throw new ArgumentException(
                $"{given} is the work folder or one of its own files, which the model would overwrite. Choose another --out."
            );
    }

    public void WriteText(Action<TextWriter> write) =>
        Write(stream =>
        {
            using var writer = new StreamWriter(
                stream,
                new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
                1 << 16,
                leaveOpen: true
            );
            write(IsScreen ? new EscapingWriter(writer) : writer);
        });

    public void Write(Action<Stream> write) =>
        Guarded(() =>
        {
            if (place.IsStream)
            {
                using Stream device = OpenStream();
                write(device);
                return;
            }

            string temporary = Temporary();
            using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => File.Delete(temporary));
            using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => File.Delete(temporary));
            try
            {
                using (
                    var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete)
                )
                {
                    if (!OperatingSystem.IsWindows() && File.Exists(path))
                        File.SetUnixFileMode(temporary, File.GetUnixFileMode(path));
                    write(stream);
                    stream.Flush(flushToDisk: true);
                }

                File.Move(temporary, path, overwrite: true);
            }
            finally
            {
                File.Delete(temporary);
            }
        });

    // One terminal can be both input and output; only a file with content has something to lose.
    private bool IsOverwritten(string input) =>
        Place.Of(input == "-" ? "/dev/stdin" : input).IsSameFile(place)
        && (!place.IsStream || new FileInfo(path) is { Exists: true, Length: > 0 });

    // Opened anew by its path, a descriptor would start at the beginning of whatever file is behind it.
    private Stream OpenStream()
    {
        if (place.Descriptor is 1 or 2)
            return place.Descriptor == 1 ? Console.OpenStandardOutput() : Console.OpenStandardError();
        var stream = new FileStream(given, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (stream.CanSeek)
            stream.Seek(0, SeekOrigin.End);
        return stream;
    }

    /// <summary>This is how .NET reports EFBIG.</summary>
    private static bool IsTooLarge(Exception error) =>
        error is ArgumentOutOfRangeException && error.Message.Contains("file length", StringComparison.Ordinal);

    private string Temporary() => Path.Combine(Path.GetDirectoryName(path)!, $".hlsm-{Path.GetRandomFileName()}");

    private void Guarded(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException || IsTooLarge(error.GetBaseException()))
        {
            string cause = error switch
            {
                DirectoryNotFoundException => "its folder does not exist",
                UnauthorizedAccessException => "permission is denied",
                _ when IsTooLarge(error.GetBaseException()) =>
                    "it is larger than its file system or 'ulimit -f' allows",
                _ => error.Message.Split(" : '")[0].TrimEnd('.'),
            };
            throw new IOException($"Cannot write {given}: {cause}.", error);
        }
    }
}
