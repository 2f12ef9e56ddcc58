using Microsoft.Extensions.FileProviders;
using Microsoft.Extensions.ML;
using Microsoft.Extensions.Primitives;
using Microsoft.ML;

namespace WebService;

/// <summary>
/// Loads a model again whenever its file is replaced. The pool's own watchForChanges misses a file that is moved into place,
/// which is how hlsm writes one, and the only way in which a reader never sees half a file.
/// </summary>
internal sealed class WatchedModel : ModelLoader
{
    private volatile ITransformer model;
    private ModelReloadToken reloaded = new();

    public WatchedModel(FileInfo file)
    {
        model = Load(file);
        var folder = new PhysicalFileProvider(file.DirectoryName!);
        ChangeToken.OnChange(() => folder.Watch(file.Name), () => Reload(file));
    }

    public override ITransformer GetModel() => model;

    public override IChangeToken GetReloadToken() => reloaded;

    private static ITransformer Load(FileInfo file) => new MLContext().Model.Load(file.FullName, out _);

    private void Reload(FileInfo file)
    {
        try
        {
            model = Load(file);
            Interlocked.Exchange(ref reloaded, new()).OnReload();
        }
        catch (Exception error)
            when (error is IOException or InvalidDataException or FormatException or InvalidOperationException)
        {
            Console.Error.WriteLine($"The earlier model stays in use: {error.Message}");
        }
    }
}
