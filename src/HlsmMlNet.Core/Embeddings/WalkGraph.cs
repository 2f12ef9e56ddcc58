using System.Runtime.CompilerServices;
using HlsmMlNet.Fitting;
using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Embeddings;

/// <summary>
/// The random walk on a model's ids, which steps from an id to another of one of its rows. Its vertices are the nodes, or where each
/// column has its own ids, those of all columns but a time. Layers and times are not vertices, since they would connect nearly everything.
/// </summary>
internal sealed class WalkGraph
{
    // A member of a larger set is joined to this many of the others, so that the links are linear in the sets' sizes.
    private const int MostPartners = 8;

    private readonly Fitted fit;
    private readonly Workers workers;
    private readonly int[] firstVertices,
        starts,
        neighbors;
    private readonly float[] chances;

    public WalkGraph(Fitted fit, IRowSet edges, Workers workers)
    {
        (this.fit, this.workers) = (fit, workers);
        Vocabulary vocabulary = fit.Vocabulary;
        Modes = [.. vocabulary.RankedModes.Select(vocabulary.Shape.IdMode).Distinct()];
        firstVertices = [.. vocabulary.Shape.AllModes.Select(_ => -1)];
        foreach (int mode in Modes)
            (firstVertices[mode], Vertices) = (Vertices, Vertices + vocabulary[mode].Count);

        starts = new int[Vertices + 1];
        ForEachLink(edges, (from, _, _) => starts[from + 1]++);
        for (int vertex = 0; vertex < Vertices; vertex++)
            starts[vertex + 1] = checked(starts[vertex + 1] + starts[vertex]);
        (neighbors, chances) = (new int[starts[^1]], new float[starts[^1]]);
        int[] next = [.. starts];
        ForEachLink(edges, (from, to, weight) => (neighbors[next[from]], chances[next[from]++]) = (to, weight));
        for (int vertex = 0; vertex < Vertices; vertex++)
        {
            Span<float> own = chances.AsSpan(starts[vertex]..starts[vertex + 1]);
            Vectors.Scale(1 / System.Numerics.Tensors.TensorPrimitives.Sum<float>(own), own);
        }
    }

    /// <summary>The modes whose ids are vertices, in the order of those.</summary>
    public int[] Modes { get; }

    public int Vertices { get; }

    public int Degree(int vertex) => starts[vertex + 1] - starts[vertex];

    /// <summary>The vertex of the id at a place of a row, or −1 if it is none.</summary>
    public int VertexAt(ReadOnlySpan<int> row, int place) =>
        firstVertices[fit.Vocabulary.Shape.IdModeAt(place)] is >= 0 and int first ? first + row[place] : -1;

    /// <summary>The rows that a mode has in a matrix with a row for each vertex.</summary>
    public Matrix RowsOf(int mode, Matrix all) => all.RowRange(firstVertices[mode], fit.Vocabulary[mode].Count);

    /// <summary>One step: each vertex gets the mean of its neighbours' rows, and one without neighbours gets zeros.</summary>
    public void Step(Matrix from, Matrix to)
    {
        const int Run = 1024;
        workers.For(
            (Vertices + Run - 1) / Run,
            (run, _) => Step(from, to, run * Run, Math.Min((run + 1) * Run, Vertices))
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step(Matrix from, Matrix to, int first, int end)
    {
        const int Ahead = 12;
        for (int vertex = first; vertex < end; vertex++)
        {
            Span<float> mean = to[vertex];
            mean.Clear();
            for (int link = starts[vertex]; link < starts[vertex + 1]; link++)
            {
                Prefetch.Row(from[neighbors[Math.Min(link + Ahead, neighbors.Length - 1)]]);
                Vectors.AddScaled(chances[link], from[neighbors[link]], mean);
            }
        }
    }

    private void ForEachLink(IRowSet edges, Action<int, int, float> visit)
    {
        List<int> members = [];
        edges.ForEach(
            (row, value) =>
            {
                members.Clear();
                for (int place = 0; place < row.Length; place++)
                {
                    if (VertexAt(row, place) is >= 0 and int vertex)
                        members.Add(vertex);
                }

                int size = members.Count,
                    partners = Math.Min(size - 1, MostPartners);
                float weight = WeightOf(value) / partners;
                for (int own = 0; own < size; own++)
                {
                    for (int partner = 0; partner < partners; partner++)
                        visit(members[own], members[(own + 1 + (partner * (size - 1) / partners)) % size], weight);
                }
            }
        );
    }

    /// <summary>Counts are damped, or the largest would hold the walk. Of real values, those above the mean count most.</summary>
    private float WeightOf(float value) =>
        fit.Values switch
        {
            null => 1,
            EdgeValues.Counts => (float)Math.Max(double.LogP1(value / fit.Scale.Unit), 1e-6),
            _ => (float)(0.05 + Math.Clamp((value - fit.Scale.Origin) / fit.Scale.Unit, 0, 3)),
        };
}
