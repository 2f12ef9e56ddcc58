using HlsmMlNet.Datasets;

namespace HlsmMlNet;

/// <summary>A public network that can be downloaded from its publisher's repository. Nothing is downloaded until <see cref="Get"/> is called.</summary>
public sealed class Dataset
{
    internal Dataset(
        string name,
        string description,
        string credit,
        string license,
        Origin origin,
        Converter convert
    ) => (Name, Description, Credit, License, Origin, Convert) = (name, description, credit, license, origin, convert);

    /// <summary>All data sets on offer.</summary>
    public static IReadOnlyList<Dataset> All => Catalog.All;

    /// <summary>The name to ask for.</summary>
    public string Name { get; }

    /// <summary>Its shape, size and meaning.</summary>
    public string Description { get; }

    /// <summary>Whom to credit for it.</summary>
    public string Credit { get; }

    /// <summary>The licence that its publisher states.</summary>
    public string License { get; }

    internal Origin Origin { get; }

    internal Converter Convert { get; }

    /// <summary>
    /// Returns the folder that has a data set's files, and prints its credit and licence. The first call downloads the publisher's files
    /// at a fixed commit, checks their SHA-256, and caches them as CSV.
    /// </summary>
    /// <exception cref="ArgumentException">There is no data set of that name.</exception>
    /// <exception cref="IOException">The download failed. Nothing is cached then.</exception>
    /// <exception cref="InvalidDataException">A file is not the one that was published, or was changed in the cache.</exception>
    public static string Get(string name, DatasetOptions? options = null)
    {
        Dataset dataset =
            All.FirstOrDefault(one => one.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new ArgumentException(
                $"There is no data set '{name}'. There are: {string.Join(", ", All.Select(one => one.Name))}."
            );
        return DatasetCache.Get(dataset, options ?? new());
    }

    /// <summary>The description, the credit and the licence.</summary>
    public override string ToString() =>
        $"{Name}: {Description}.\nCredit: {Credit}.\nLicence: {License}. From github.com/{Origin.Repository}.";
}

/// <summary>Where data sets come from, and where they are kept.</summary>
public sealed record DatasetOptions
{
    /// <summary>A URL that serves OWNER/REPOSITORY/COMMIT/PATH in GitHub's place. The default is the environment variable HLSM_MIRROR.</summary>
    public string? Mirror { get; init; }

    /// <summary>The folder of the cache. The default is the environment variable HLSM_CACHE, or else hlsm/datasets in the user's local application data.</summary>
    public string? Cache { get; init; }

    /// <summary>Where the credit and the licence are printed. The default is standard error.</summary>
    public TextWriter? Log { get; init; }

    /// <summary>Stops a download.</summary>
    public CancellationToken CancellationToken { get; init; }
}
