using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;

namespace HlsmMlNet.Interop;

/// <summary>The small things that ML.NET's own components use and others cannot.</summary>
internal static class MlNet
{
    public static IHostEnvironment Environment(IInternalCatalog catalog) => CatalogUtils.GetEnvironment(catalog);

    /// <summary>Throws an <see cref="OperationCanceledException"/> once the context has been cancelled.</summary>
    public static void ThrowIfCancelled(this IHost host) => Contracts.CheckAlive(host);

    public static SchemaShape Shape(DataViewSchema schema) => SchemaShape.Create(schema);

    public static DataOperationsCatalog.TrainTestData Split(IDataView train, IDataView test) => new(train, test);

    public static TrainCatalogBase.CrossValidationResult<T> FoldResult<T>(
        ITransformer model,
        T metrics,
        IDataView scored,
        int fold
    )
        where T : class => new(model, metrics, scored, fold);

    /// <summary>The shape of a column of a trainer.</summary>
    public static SchemaShape.Column ScoreShape(string name, DataViewType type, bool normalized = false) =>
        new(
            name,
            SchemaShape.Column.VectorKind.Scalar,
            type,
            isKey: false,
            new SchemaShape(AnnotationUtils.GetTrainerOutputAnnotation(normalized))
        );

    public static SchemaShape.Column ScalarShape(string name, DataViewType type) =>
        new(name, SchemaShape.Column.VectorKind.Scalar, type, isKey: false);

    /// <summary>The shape of a vector of features with slot names.</summary>
    public static SchemaShape.Column FeatureShape(string name) =>
        new(
            name,
            SchemaShape.Column.VectorKind.Vector,
            NumberDataViewType.Single,
            isKey: false,
            new SchemaShape([
                new(
                    AnnotationUtils.Kinds.SlotNames,
                    SchemaShape.Column.VectorKind.Vector,
                    TextDataViewType.Instance,
                    isKey: false
                ),
            ])
        );

    /// <summary>The annotations by which evaluators recognise the newest set of score columns.</summary>
    public static DataViewSchema.Annotations ScoreAnnotations(
        DataViewSchema input,
        string valueKind,
        bool normalized = false,
        bool isRegression = false
    )
    {
        uint set = input.GetMaxAnnotationKind(out _, AnnotationUtils.Kinds.ScoreColumnSetId) + 1;
        var builder = new DataViewSchema.Annotations.Builder();
        builder.Add(AnnotationUtils.Kinds.ScoreColumnSetId, AnnotationUtils.ScoreColumnSetIdType, (ref uint value) =>
            value = set
        );
        builder.AddPrimitiveValue(
            AnnotationUtils.Kinds.ScoreColumnKind,
            TextDataViewType.Instance,
            (
                isRegression
                    ? AnnotationUtils.Const.ScoreColumnKind.Regression
                    : AnnotationUtils.Const.ScoreColumnKind.BinaryClassification
            ).AsMemory()
        );
        builder.AddPrimitiveValue(
            AnnotationUtils.Kinds.ScoreValueKind,
            TextDataViewType.Instance,
            valueKind.AsMemory()
        );
        if (normalized)
            builder.AddPrimitiveValue(AnnotationUtils.Kinds.IsNormalized, BooleanDataViewType.Instance, true);
        return builder.ToAnnotations();
    }

    public static DataViewSchema.Annotations SlotNames(string[] names)
    {
        var all = new VBuffer<ReadOnlyMemory<char>>(names.Length, Array.ConvertAll(names, name => name.AsMemory()));
        var builder = new DataViewSchema.Annotations.Builder();
        builder.AddSlotNames(names.Length, (ref VBuffer<ReadOnlyMemory<char>> slots) => all.CopyTo(ref slots));
        return builder.ToAnnotations();
    }
}
