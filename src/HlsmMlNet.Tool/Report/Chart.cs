using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace HlsmMlNet.Tool.Report;

/// <summary>Line charts in the page's style, as inline SVG.</summary>
internal sealed partial class Chart
{
    private const int MostPoints = 600;

    private static readonly OxyColor Ink = OxyColor.Parse("#5b6573"),
        Grid = OxyColor.Parse("#e8ebef");

    private readonly PlotModel plot = new()
    {
        PlotAreaBorderThickness = new(0),
        TextColor = Ink,
        DefaultFont = "Arial",
        Padding = new(0, 10, 18, 4),
    };

    public Chart(string across, string up, bool unitSquare = false)
    {
        LinearAxis Axis(AxisPosition position, string title) =>
            new()
            {
                Position = position,
                Title = title,
                AxisTitleDistance = position == AxisPosition.Left ? 22 : 8,
                TickStyle = TickStyle.None,
                MajorGridlineStyle = LineStyle.Solid,
                MajorGridlineColor = Grid,
                IntervalLength = position == AxisPosition.Left ? 40 : 70,
                LabelFormatter = value =>
                    value.ToString("#,0.######", System.Globalization.CultureInfo.InvariantCulture),
                Minimum = unitSquare ? -0.01 : double.NaN,
                Maximum = unitSquare ? 1.01 : double.NaN,
                MinimumPadding = 0.04,
                MaximumPadding = 0.04,
            };
        plot.Axes.Add(Across = Axis(AxisPosition.Bottom, across));
        plot.Axes.Add(Axis(AxisPosition.Left, up));
    }

    public LinearAxis Across { get; }

    /// <summary>Adds a line. One of very many points is thinned evenly.</summary>
    public Chart Line(IEnumerable<(double X, double Y)> points, int colour = 0, bool dots = false)
    {
        (double X, double Y)[] all = [.. points];
        var line = new LineSeries
        {
            Color = OxyColor.Parse(Parts.Colour(colour)),
            StrokeThickness = 2,
            LineJoin = LineJoin.Round,
            MarkerType = dots ? MarkerType.Circle : MarkerType.None,
        };
        line.MarkerFill = line.Color;
        line.Points.AddRange(
            all.Where((_, at) => at % (1 + (all.Length / MostPoints)) == 0 || at == all.Length - 1)
                .Select(point => new DataPoint(point.X, point.Y))
        );
        plot.Series.Add(line);
        return this;
    }

    /// <summary>Adds faint dots, which darken where they are many.</summary>
    public Chart Dots(IEnumerable<(double X, double Y)> points)
    {
        var dots = new ScatterSeries
        {
            MarkerType = MarkerType.Circle,
            MarkerSize = 2,
            MarkerStrokeThickness = 0,
            MarkerFill = OxyColor.FromAColor(70, OxyColor.Parse(Parts.Colour(0))),
        };
        dots.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        plot.Series.Add(dots);
        return this;
    }

    /// <summary>Labels both axes with the squares of what is plotted.</summary>
    public Chart Squared()
    {
        foreach (Axis axis in plot.Axes)
            axis.LabelFormatter = root => root < 0 ? "" : Parts.Number(root * root);
        return this;
    }

    /// <summary>Adds a dashed line to compare with.</summary>
    public Chart Reference((double X, double Y) from, (double X, double Y) to)
    {
        plot.Series.Insert(
            0,
            new LineSeries
            {
                Color = OxyColor.Parse(Parts.Colour(-1)),
                StrokeThickness = 1,
                LineStyle = LineStyle.Dash,
                Points = { new(from.X, from.Y), new(to.X, to.Y) },
            }
        );
        return this;
    }

    /// <summary>Shades a stretch of the horizontal axis.</summary>
    public Chart Band(double from, double to)
    {
        plot.Annotations.Add(
            new RectangleAnnotation
            {
                MinimumX = from,
                MaximumX = to,
                Fill = OxyColor.FromArgb(38, 230, 159, 0),
                Layer = AnnotationLayer.BelowSeries,
            }
        );
        return this;
    }

    public Html Render(int width, int height)
    {
        string svg = SvgExporter.ExportToString(plot, width, height, isDocument: false);

        // Several pictures share a page, so their clip paths need names of their own.
        string prefix = $"c{System.IO.Hashing.XxHash32.HashToUInt32(System.Text.Encoding.UTF8.GetBytes(svg)):x}-";
        return Html.Trusted(
            Root()
                .Replace(svg, $"<svg viewBox=\"0 0 {width} {height}\" role=\"img\">", 1)
                .Replace("id=\"clipPath", $"id=\"{prefix}", StringComparison.Ordinal)
                .Replace("url(#clipPath", $"url(#{prefix}", StringComparison.Ordinal)
        );
    }

    [GeneratedRegex(@"^.*?<svg[^>]*>", RegexOptions.Singleline)]
    private static partial Regex Root();
}
