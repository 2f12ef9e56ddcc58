using System.IO.Compression;

namespace HlsmMlNet.Datasets;

/// <summary>Keeps each data set in a folder of its name. A folder is moved into place only when it is whole, so one that exists can be used.</summary>
internal static class DatasetCache
{
    private const string Checksums = ".sha256";

    public static string Get(Dataset dataset, DatasetOptions options)
    {
        string cache =
            options.Cache
            ?? Setting("HLSM_CACHE")
            ?? Path.Combine(
                Environment.GetFolderPath(
                    Environment.SpecialFolder.LocalApplicationData,
                    Environment.SpecialFolderOption.DoNotVerify
                ),
                "hlsm",
                "datasets"
            );
        string folder = Path.GetFullPath(Path.Combine(cache, dataset.Name));
        if (File.Exists(cache))
            throw new IOException($"The cache {cache} is a file, and must be a folder.");
        if (!Directory.Exists(folder))
            Store(
                dataset,
                dataset.Origin.Download(options.Mirror ?? Setting("HLSM_MIRROR"), options.CancellationToken),
                folder
            );

        RequireUnchanged(folder);
        (options.Log ?? Console.Error).WriteLine(dataset);
        return folder;
    }

    /// <summary>A folder without checksums is the user's own copy, and is taken as it is.</summary>
    private static void RequireUnchanged(string folder)
    {
        string list = Path.Combine(folder, Checksums);
        foreach (string[] entry in File.Exists(list) ? File.ReadAllLines(list).Select(line => line.Split("  ")) : [])
        {
            string file = Path.Combine(folder, entry[^1]);
            if (!File.Exists(file) || Sha256Of(file) != entry[0])
                throw new InvalidDataException(
                    $"{file} was changed or removed after its download. Delete the folder {folder} to download it again."
                );
        }
    }

    private static string Sha256Of(string file) => Origin.Sha256Of(File.ReadAllBytes(file));

    private static string? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static void Store(Dataset dataset, byte[][] published, string folder)
    {
        string partial = Directory.CreateDirectory($"{folder}.{Guid.NewGuid():N}.partial").FullName;
        try
        {
            foreach (var (name, lines) in dataset.Convert(published).Append(new("CREDIT.txt", [dataset.ToString()])))
                Write(Path.Combine(partial, name), lines);
            string[] sums = Array.ConvertAll(
                Directory.GetFiles(partial),
                file => $"{Sha256Of(file)}  {Path.GetFileName(file)}"
            );
            Write(Path.Combine(partial, Checksums), sums);
            Directory.Move(partial, folder);
        }
        catch (IOException) when (Directory.Exists(folder))
        {
            // Another process got the same data first.
        }
        finally
        {
            if (Directory.Exists(partial))
                Directory.Delete(partial, recursive: true);
        }
    }

    private static void Write(string path, IEnumerable<string> lines)
    {
        using FileStream file = File.Create(path);
        using var writer = new StreamWriter(
            path.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionLevel.Fastest) : file
        )
        {
            NewLine = "\n",
        };
        foreach (string line in lines)
            writer.WriteLine(line);
    }
}
