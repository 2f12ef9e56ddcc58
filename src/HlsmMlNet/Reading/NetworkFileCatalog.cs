using System.Text;
using HlsmMlNet.Columns;
using HlsmMlNet.Reading;
using HlsmMlNet.Reading.Attributes;
using HlsmMlNet.Reading.Formats;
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
        return Read(stream, path == "-" ? "standard input" : path, options ?? new());
    }

    /// <summary>Reads a network from a stream. The format is detected from its first bytes, unless the options name one.</summary>
    public static NetworkFile ReadNetwork(
        this DataOperationsCatalog catalog,
        Stream stream,
        NetworkFileOptions? options = null
    ) => Read(stream, options?.StreamName ?? "the stream", options ?? new());

    /// <summary>
    /// Reads a delimited file with a header, whose first column is an id. Each other column is read as numbers, as
    /// categories, or as words weighted by TF-IDF, whichever its values are. For more control, use ML.NET's own featurizers.
    /// </summary>
    /// <exception cref="InvalidDataException">The file is malformed or repeats an id. The message names the line and the cause.</exception>
    public static AttributeFile LoadAttributes(
        this DataOperationsCatalog catalog,
        string path,
        Encoding? encoding = null
    ) => ReadAttributes(path, encoding, null);

    /// <summary>Reads the attributes of further ids with the encoding that a model's attributes were read with, for <c>WithNewIds</c>.</summary>
    public static AttributeFile LoadAttributesFor(
        this DataOperationsCatalog catalog,
        string path,
        LatentSpaceModel model,
        NetworkMode mode = NetworkMode.Nodes,
        Encoding? encoding = null
    ) =>
        model.RequireAttributes(mode).Recipe is not "" and var recipe
            ? ReadAttributes(path, encoding, recipe)
            : throw new InvalidOperationException(
                "The model's attributes did not come from a file, so new ones need the featurizer that made them."
            );

    /// <summary>Reads a delimited file with a header as columns of text, for <see cref="LatentSpaceTrainer.WithCovariates(IDataView)"/>.</summary>
    /// <exception cref="InvalidDataException">The file is malformed. The message names the line and the cause.</exception>
    public static IDataView LoadCovariates(this DataOperationsCatalog catalog, string path, Encoding? encoding = null)
    {
        AttributeRecords records = Records.With(
            path,
            new() { Encoding = encoding },
            lines => AttributeRecords.Read(lines, idsRecur: true)
        );
        return new Table(
            records.Rows.Count,
            [
                TableColumn.Text(records.IdName == "" ? "Id" : records.IdName, row => records.Rows[row].Id),
                .. records.Names.Select(
                    (name, place) => TableColumn.Text(name, row => records.Rows[row].Values[place])
                ),
            ]
        );
    }

    private static AttributeFile ReadAttributes(string path, Encoding? encoding, string? recipe) =>
        new(AttributeReader.Read(Records.With(path, new() { Encoding = encoding }, AttributeRecords.Read), recipe));

    private static NetworkFile Read(Stream stream, string name, NetworkFileOptions options)
    {
        var (rows, columns, listed, declined, summary, context) = FileReader.Read(stream, name, options);

        // The settled options are copies of the given ones, and so are of their type.
        return new(
            rows,
            columns,
            listed,
            new(summary, context.Decisions, context.Warnings, (NetworkFileOptions)context.Resolved)
        )
        {
            Declined = declined,
        };
    }
}
