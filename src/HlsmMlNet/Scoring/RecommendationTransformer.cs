using HlsmMlNet.Columns;
using HlsmMlNet.Interop;
using HlsmMlNet.Recommending;
using HlsmMlNet.Scoring;
using HlsmMlNet.Storage;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;

[assembly: SavedTransformer<HlsmMlNet.RecommendationTransformer>(tag: 2)]

namespace HlsmMlNet;

/// <summary>
/// Adds a list of recommendations for the user of each row, best first. It is saved with its filters, and is safe to share between threads.
/// </summary>
/// <remarks>
/// It reads the column of users, and those after the items' unless the options have a context. It adds:
/// <list type="table">
/// <item><term>Items</term><description>A vector of text, which is shorter than the count if no more can be offered.</description></item>
/// <item><term>Scores</term><description>A vector of Single: the score of each.</description></item>
/// <item><term>UnknownId</term><description>Boolean: whether the user or the context is new. A new user gets the most popular items.</description></item>
/// </list>
/// </remarks>
public sealed class RecommendationTransformer : ITransformer, ISavedTransformer
{
    private readonly ITransformer mapped;

    internal RecommendationTransformer(
        IHostEnvironment environment,
        Binding binding,
        LatentSpaceModel model,
        int count,
        RecommendOptions options
    )
    {
        bool readsContext = options is { Context: null, ContextIds: null } && !model.Vocabulary.Kind.HasTwoIds();
        ListRequest request = model.Request(count, options, readsContext ? [] : null);
        int[] columns = [0, .. Enumerable.Range(2, readsContext ? model.Vocabulary.Columns - 2 : 0)];
        (Model, UnknownIds) = (model, request.UnknownIds);
        mapped = new MappedTransformer(
            environment,
            schema => new RecommendationMap(
                model.Recommender,
                request,
                new RowIds(binding, model.Vocabulary, schema, columns),
                readsContext
            ),
            context =>
                ModelStore.Save<RecommendationTransformer>(
                    context,
                    binding,
                    model,
                    writer => Write(writer, count, options)
                )
        );
    }

    /// <summary>The model that the lists come from.</summary>
    public LatentSpaceModel Model { get; }

    /// <summary>How many ids in the filters the model does not know.</summary>
    public int UnknownIds { get; }

    bool ITransformer.IsRowToRowMapper => true;

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => mapped.GetOutputSchema(inputSchema);

    /// <inheritdoc/>
    public IDataView Transform(IDataView input) => mapped.Transform(input);

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) => mapped.GetRowToRowMapper(inputSchema);

    void ICanSaveModel.Save(ModelSaveContext ctx) => mapped.Save(ctx);

    static ITransformer ISavedTransformer.Load(SavedParts parts)
    {
        BinaryReader reader = parts.Settings;
        string[]? ReadIds() =>
            reader.ReadInt32() is >= 0 and int ids
                ? [.. Enumerable.Range(0, reader.Count(ids, 1)).Select(_ => reader.ReadString())]
                : null;
        int count = reader.ReadInt32();
        var options = new RecommendOptions
        {
            IncludeKnown = reader.ReadBoolean(),
            Clamp = reader.ReadBoolean(),
            ContextIds = ReadIds(),
            Among = ReadIds(),
            Except = ReadIds(),
            IncludeKnownElsewhere = parts.Version >= 5 && reader.ReadBoolean(),
        };
        return new RecommendationTransformer(parts.Environment, parts.Binding, parts.Model, count, options);
    }

    /// <summary>The count, two Booleans, and three lists of ids, each after its length or −1 for none. From format version 5, one more Boolean.</summary>
    private static void Write(BinaryWriter writer, int count, RecommendOptions options)
    {
        writer.Write(count);
        writer.Write(options.IncludeKnown);
        writer.Write(options.Clamp);
        foreach (
            IEnumerable<string>? ids in (IEnumerable<string>?[])
                [options.Context is { } context ? [context] : options.ContextIds, options.Among, options.Except]
        )
        {
            writer.Write(ids?.Count() ?? -1);
            foreach (string id in ids ?? [])
                writer.Write(id);
        }
        writer.Write(options.IncludeKnownElsewhere);
    }
}
