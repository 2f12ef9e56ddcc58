using System.Runtime.InteropServices;
using System.Text;

namespace HlsmMlNet.Tool.Files;

/// <summary>A file that is written whole or not at all: beside its place first, and then renamed into it.</summary>
internal sealed class AtomicFile
{
    private readonly string given,
        path;

    /// <summary>Checks at once that the file can be written, and that it is none of the <paramref name="inputs"/>.</summary>
    public AtomicFile(string path, params IEnumerable<string?> inputs)
    {
        (given, this.path) = (path, Resolve(path));
        if (inputs.Any(input => input is not null && Resolve(input) == this.path))
            throw new ArgumentException($"{path} is an input of this command, and would be overwritten.");
        if (Directory.Exists(path))
            throw new IOException($"Cannot write {path}: it is a folder.");
        Guarded(() =>
        {
            if (File.Exists(this.path))
                new FileStream(this.path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
            if (!IsDevice)
                File.Create(Temporary(), 1, FileOptions.DeleteOnClose).Dispose();
        });
    }

    // Renaming onto /dev/null or /dev/stdout would replace the device.
    private bool IsDevice =>
        path.StartsWith("/proc/", StringComparison.Ordinal)
        || (
            path.StartsWith("/dev/", StringComparison.Ordinal)
            && !path.StartsWith("/dev/shm/", StringComparison.Ordinal)
        );

    public void WriteText(Action<TextWriter> write) =>
        Write(stream =>
        {
            using var writer = new StreamWriter(
                stream,
                new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
                1 << 16,
                leaveOpen: true
            );
            write(writer);
        });

    public void Write(Action<Stream> write) =>
        Guarded(() =>
        {
            if (IsDevice)
            {
                using FileStream device = File.OpenWrite(path);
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

    private static string Resolve(string path) =>
        (
            new FileInfo(path).LinkTarget is null || path.StartsWith("/dev/", StringComparison.Ordinal)
                ? null
                : File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName
        ) ?? Path.GetFullPath(path);

    private string Temporary() => Path.Combine(Path.GetDirectoryName(path)!, $".hlsm-{Path.GetRandomFileName()}");

    private void Guarded(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = error switch
            {
                DirectoryNotFoundException => "its folder does not exist",
                UnauthorizedAccessException => "permission is denied",
                _ => error.Message.Split(" : '")[0].TrimEnd('.'),
            };
            throw new IOException($"Cannot write {given}: {cause}.", error);
        }
    }
}
