// Serves the model that the LinkPrediction sample saves:
//   dotnet run --project samples/WebService -- --model model.zip --urls http://127.0.0.1:5000
//   GET /score?source=n1&target=n2&layer=l0      GET /top?source=n1&layer=l0&count=5
using HlsmMlNet;
using Microsoft.Extensions.ML;

WebApplicationBuilder builder = WebApplication.CreateBuilder(args);
string path = builder.Configuration["model"] ?? throw new ArgumentException("Give the model's file with --model.");
builder.Services.AddPredictionEnginePool<Edge, Prediction>().FromFile(Path.GetFullPath(path));
WebApplication app = builder.Build();

app.MapGet("/score", (PredictionEnginePool<Edge, Prediction> pool, string source, string target, string layer) =>
    pool.Predict(new Edge(source, target, layer))
);

app.MapGet("/top", (PredictionEnginePool<Edge, Prediction> pool, string source, string layer, int count = 10) =>
{
    try
    {
        return Results.Ok(
            ((LatentSpaceTransformer)pool.GetModel()).Model.TopTargets(source, layer, Math.Clamp(count, 1, 1000))
        );
    }
    catch (KeyNotFoundException unknown)
    {
        return Results.NotFound(unknown.Message);
    }
});

app.Run();

internal sealed class Prediction
{
    public float Score { get; set; }

    public float Probability { get; set; }

    public bool UnknownId { get; set; }
}
