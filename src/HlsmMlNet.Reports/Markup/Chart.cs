using System.Text.Json;
using System.Text.Json.Nodes;

namespace HlsmMlNet.Reports.Markup;

/// <summary>A chart of lines and dots, as the data and layout that plotly.js draws.</summary>
internal sealed class Chart(string across, string up, bool unitSquare = false)
{
    private const int MostPoints = 600,
        MostTicks = 8;

    private readonly JsonArray traces = [],
        shapes = [];
    private readonly JsonObject xAxis = Axis(across, unitSquare),
        yAxis = Axis(up, unitSquare);

    /// <summary>Adds a line. One of very many points is thinned evenly.</summary>
    public Chart Line(IEnumerable<(double X, double Y)> points, int colour = 0, bool dots = false)
    {
        (double X, double Y)[] all = [.. points];
        int step = 1 + (all.Length / MostPoints);
        return Add(
            all.Where((_, at) => at % step == 0 || at == all.Length - 1),
            dots ? "lines+markers" : "lines",
            "line",
            new { color = Parts.Colour(colour), width = 2 }
        );
    }

    /// <summary>Adds faint dots, which darken where they are many.</summary>
    public Chart Dots(IEnumerable<(double X, double Y)> points) =>
        Add(
            points,
            "markers",
            "marker",
            new
            {
                color = Parts.Colour(0),
                size = 5,
                opacity = 0.4,
            }
        );

    /// <summary>Adds a dashed line to compare with.</summary>
    public Chart Reference((double X, double Y) from, (double X, double Y) to) =>
        Add(
            [from, to],
            "lines",
            "line",
            new
            {
                color = Parts.Colour(-1),
                width = 1,
                dash = "dash",
            }
        );

    /// <summary>Shades a stretch of the horizontal axis.</summary>
    public Chart Band(double from, double to)
    {
        shapes.Add(
            Node(
                new
                {
                    x0 = from,
                    x1 = to,
                    y0 = 0,
                    y1 = 1,
                    yref = "paper",
                    fillcolor = "rgba(230,159,0,.15)",
                    line = new { width = 0 },
                    layer = "below",
                }
            )
        );
        return this;
    }

    /// <summary>Labels both axes with the squares of what is plotted, up to <paramref name="most"/>.</summary>
    public Chart Squared(double most)
    {
        double step = Math.Max(1, Math.Ceiling(Math.Sqrt(most) / MostTicks));
        double[] roots = [.. Enumerable.Range(0, MostTicks + 1).Select(tick => tick * step)];
        foreach (JsonObject axis in (JsonObject[])[xAxis, yAxis])
            (axis["tickvals"], axis["ticktext"]) = (Node(roots), Node(roots.Select(root => Parts.Number(root * root))));
        return this;
    }

    /// <summary>Labels the places 0, 1, 2 and so on of the horizontal axis.</summary>
    public Chart Labelled(IReadOnlyList<string> labels)
    {
        int[] ticks = [.. Enumerable.Range(0, labels.Count).Where(at => at % (1 + (labels.Count / MostTicks)) == 0)];

        // plotly.js reads tags in its texts.
        static string Plain(string label) =>
            Html.Shorten(label, 16)
                .Replace("&", "&amp;", StringComparison.Ordinal)
                .Replace("<", "&lt;", StringComparison.Ordinal);
        (xAxis["tickvals"], xAxis["ticktext"]) = (Node(ticks), Node(ticks.Select(at => Plain(labels[at]))));
        return this;
    }

    public Chart Logarithmic()
    {
        (xAxis["type"], yAxis["type"], xAxis["dtick"], yAxis["dtick"]) = ("log", "log", "D2", "D2");
        return this;
    }

    public Html Render(int height) =>
        Html.Of(
            $"<div class=\"plot\" style=\"height:{height}px\" data-plot=\"{JsonSerializer.Serialize(new { traces, layout = new { xaxis = xAxis, yaxis = yAxis, shapes } })}\"></div>"
        );

    private static JsonNode? Node<T>(T value) => JsonSerializer.SerializeToNode(value);

    private static JsonObject Axis(string title, bool isUnit) =>
        Node(new { title = new { text = title }, range = isUnit ? [-0.01, 1.01] : (double[]?)null })!.AsObject();

    private Chart Add(IEnumerable<(double X, double Y)> points, string mode, string styled, object style)
    {
        (double X, double Y)[] finite = [.. points.Where(point => float.IsFinite((float)(point.X + point.Y)))];
        traces.Add(
            new JsonObject
            {
                ["x"] = Node(finite.Select(point => (float)point.X)),
                ["y"] = Node(finite.Select(point => (float)point.Y)),
                ["mode"] = mode,
                [styled] = Node(style),
            }
        );
        return this;
    }
}
