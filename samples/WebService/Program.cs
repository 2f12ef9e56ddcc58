// Serves a saved model:
//   dotnet run --project samples/WebService -- --model model.zip --urls http://127.0.0.1:5000
// That of the LinkPrediction sample:
//   GET /score?source=n1&target=n2&layer=l0      GET /top?source=n1&layer=l0&count=5
// That of the Recommendation sample:
//   GET /users/user0/list?except=tent            GET /visitor/list?item=flour&item=yeast      GET /items/flour/similar
// That of the NextItem sample, with the session's clicks from the first to the latest:
//   GET /session/next?item=book1&item=book2
// To swap in a retrained model while it serves, write it beside the file and then move it over that. GET /model says which one is in use.
using HlsmMlNet;
using Microsoft.Extensions.ML;
using WebService;
using Pool = Microsoft.Extensions.ML.PredictionEnginePool<HlsmMlNet.Edge, Prediction>;

WebApplicationBuilder builder = WebApplication.CreateBuilder(args);
string path = builder.Configuration["model"] ?? throw new ArgumentException("Give the model's file with --model.");
builder.Services.AddPredictionEnginePool<Edge, Prediction>();
builder.Services.Configure<PredictionEnginePoolOptions<Edge, Prediction>>(pool =>
    pool.ModelLoader = new WatchedModel(new(path))
);
WebApplication app = builder.Build();

app.MapGet(
    "/score",
    (Pool pool, string source, string target, string layer) => pool.Predict(new Edge(source, target, layer))
);

app.MapGet(
    "/top",
    (Pool pool, string source, string layer, int count = 10) =>
        Ask(pool, model => model.Complete([source, null, layer], Bounded(count)))
);

app.MapGet(
    "/users/{user}/list",
    (Pool pool, string user, string[] except, int count = 10) =>
        Ask(pool, model => Flagged(model.Recommend(user, Bounded(count), new() { Except = except })))
);

app.MapGet(
    "/visitor/list",
    (Pool pool, string[] item, int count = 10) => Ask(pool, model => Flagged(model.RecommendFor(item, Bounded(count))))
);

// A shopper may come back to an item, so the session's own items stay on offer if they ask for repeats.
app.MapGet(
    "/session/next",
    (Pool pool, string[] item, int count = 10, bool repeats = false) =>
        Ask(pool, model => Flagged(model.RecommendFor(item, Bounded(count), new() { IncludeKnown = repeats })))
);

app.MapGet("/model", (Pool pool) => Ask(pool, model => model.Summary.Network.ToString()));

app.MapGet(
    "/items/{item}/similar",
    (Pool pool, string item, int count = 10) =>
        Ask(pool, model => model.Similar(item, Bounded(count), NetworkMode.Targets))
);

app.Run();

static int Bounded(int count) => Math.Clamp(count, 1, 1000);

static object Flagged(Recommendations list) =>
    new
    {
        Items = list,
        list.IsPopular,
        list.UnknownIds,
    };

// One model serves all requests at once.
static IResult Ask(Pool pool, Func<LatentSpaceModel, object> query)
{
    try
    {
        return Results.Ok(query(((LatentSpaceTransformer)pool.GetModel()).Model));
    }
    catch (KeyNotFoundException unknown)
    {
        return Results.NotFound(unknown.Message);
    }
}

internal sealed class Prediction
{
    public float Score { get; set; }

    public float Probability { get; set; }

    public bool UnknownId { get; set; }
}
