using System.IO.Compression;

namespace HlsmMlNet.Datasets;

/// <summary>Keeps each data set in a folder of its name. A folder is moved into place only when it is whole, so one that exists can be used.</summary>
internal static class DatasetCache
{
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
        if (!Directory.Exists(folder))
            Store(
                dataset,
                dataset.Origin.Download(options.Mirror ?? Setting("HLSM_MIRROR"), options.CancellationToken),
                folder
            );

        (options.Log ?? Console.Error).WriteLine(dataset);
        return folder;
    }

    private static string? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static void Store(Dataset dataset, byte[][] published, string folder)
    {
        string partial = Directory.CreateDirectory($"{folder}.{Guid.NewGuid():N}.partial").FullName;
        try
        {
            foreach (var (name, lines) in dataset.Convert(published).Append(new("CREDIT.txt", [dataset.ToString()])))
                Write(Path.Combine(partial, name), lines);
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
