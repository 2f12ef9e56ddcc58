using HlsmMlNet.Reading;
using Microsoft.ML;

namespace HlsmMlNet;

/// <summary>The reader of network files, in ML.NET's data catalog. A file is parsed in one pass, and its rows kept at a dozen bytes each.</summary>
public static class NetworkFileCatalog
{
    /// <summary>Reads a network file. The path "-" is standard input.</summary>
    /// <exception cref="InvalidDataException">The file is malformed or ambiguous. The message names the line and the cause.</exception>
    public static NetworkFile LoadNetwork(
        this DataOperationsCatalog catalog,
        string path,
        NetworkFileOptions? options = null
    )
    {
        using Stream stream = path == "-" ? Console.OpenStandardInput() : File.OpenRead(path);
        return FileReader.Read(stream, path == "-" ? "standard input" : path, options ?? new());
    }

    /// <summary>Reads a network from a stream. The format is told by how it starts, unless the options name one.</summary>
    public static NetworkFile ReadNetwork(
        this DataOperationsCatalog catalog,
        Stream stream,
        NetworkFileOptions? options = null
    ) => FileReader.Read(stream, options?.StreamName ?? "the stream", options ?? new());
}
