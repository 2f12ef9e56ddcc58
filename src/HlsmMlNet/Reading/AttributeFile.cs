using HlsmMlNet.Columns;
using HlsmMlNet.Reading;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace HlsmMlNet;

/// <summary>
/// A file of attributes, ready for <see cref="LatentSpaceTrainer.WithAttributes(NetworkMode, IDataView, string, string)"/>.
/// A model that is fitted to it remembers how the columns were encoded.
/// </summary>
public sealed class AttributeFile
{
    internal AttributeFile(AttributeVectors read)
    {
        var (ids, entries, width, recipe, description) = read;
        VBuffer<float>[] vectors = Array.ConvertAll(
            entries,
            row => new VBuffer<float>(
                width,
                row.Count,
                [.. row.Select(entry => entry.Value)],
                [.. row.Select(entry => entry.Slot)]
            )
        );
        var annotations = new DataViewSchema.Annotations.Builder();
        annotations.AddPrimitiveValue(AttributeColumns.Recipe, TextDataViewType.Instance, recipe.AsMemory());
        var features = new TableColumn(
            "Features",
            new VectorDataViewType(NumberDataViewType.Single, width),
            row => new ValueGetter<VBuffer<float>>((ref VBuffer<float> vector) => vectors[row()].CopyTo(ref vector))
        );
        Rows = new Table(
            ids.Length,
            [TableColumn.Text("Id", row => ids[row]), features.With(annotations.ToAnnotations())]
        );
        Description = description;
    }

    /// <summary>The columns Id, as text, and Features, a sparse vector.</summary>
    public IDataView Rows { get; }

    /// <summary>How each column was read. Show it to whoever chose the file.</summary>
    public string Description { get; }
}
