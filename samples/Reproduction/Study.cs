using System.Text;
using HlsmMlNet;
using Microsoft.ML;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Reproduction;

/// <summary>What the experiments share: fitting, and writing tables and figures.</summary>
internal sealed class Study(string output, string data, bool quick)
{
    private readonly StringBuilder tables = new();

    public static LatentSpaceOptions Algorithm1 { get; } =
        new()
        {
            Solver = Solver.ProjectedGradient,
            Rank = 3,
            Seed = 1,
        };

    public bool Quick => quick;

    public int Runs(int wanted) => quick ? 2 : wanted;

    public static LatentSpaceModel Fit(SimulatedNetwork truth, LatentSpaceOptions options)
    {
        var ml = new MLContext();
        NetworkColumns columns = truth.Kind switch
        {
            NetworkKind.General => NetworkColumns.General("Source", "Target", "Layer"),
            NetworkKind.Hypergraph => NetworkColumns.Hypergraph("Source", "Target", "Layer"),
            NetworkKind.Dynamic => NetworkColumns.Dynamic("Source", "Target", "Layer"),
            _ => NetworkColumns.Multilayer("Source", "Target", "Layer"),
        };
        return ml
            .BinaryClassification.Trainers.LatentSpace(columns, options)
            .Fit(ml.Data.LoadFromEnumerable(truth.Edges))
            .Model;
    }

    /// <summary>The path of a data set's file, or null, with a note, if it is not there.</summary>
    public string? Data(string file)
    {
        string path = Path.Combine(data, file);
        if (File.Exists(path))
            return path;
        Write($"Skipped: {file} is not in the data folder.\n");
        return null;
    }

    /// <summary>The mean AUC by the paper's protocol, and a figure of the ROC curve.</summary>
    public string Predict(
        string name,
        IDataView edges,
        NetworkColumns columns,
        LatentSpaceOptions options,
        double share,
        double? nonEdgesPerEdge,
        int repeats = 30
    )
    {
        var ml = new MLContext(seed: 1);
        RepeatedLinkPrediction result = ml.BinaryClassification.RepeatLinkPrediction(
            edges,
            ml.BinaryClassification.Trainers.LatentSpace(columns, options),
            columns,
            Runs(repeats),
            share,
            nonEdgesPerEdge,
            options
        );
        Lines(
            $"{name}-roc",
            "false positive rate",
            "true positive rate",
            false,
            false,
            [
                ("mean", result.Roc.Select(point => (point.FalsePositiveRate, point.TruePositiveRate))),
                ("99.9%, lower", result.Roc.Select(point => (point.FalsePositiveRate, point.Lower))),
                ("99.9%, upper", result.Roc.Select(point => (point.FalsePositiveRate, point.Upper))),
            ]
        );
        return $"{result.MeanAuc:F3} ± {result.AucDeviation:F3}";
    }

    /// <summary>A table of ids and values in the same folder. Only an id can hold a comma there.</summary>
    public static Dictionary<string, string[]> Beside(string path, string name)
    {
        string[] lines = File.ReadAllLines(Path.Combine(Path.GetDirectoryName(path)!, name));
        int values = lines[0].Count(letter => letter == ',');
        return lines
            .Skip(1)
            .Select(line => line.Split(','))
            .ToDictionary(fields => string.Join(',', fields[..^values]).Trim('"'), fields => fields[^values..]);
    }

    public void Table(string title, string header, IEnumerable<string> rows) =>
        Write(
            $"## {title}\n\n| {header} |\n|{string.Concat(header.Split('|').Select(_ => "---|"))}\n{string.Concat(rows.Select(row => $"| {row} |\n"))}"
        );

    public void Lines(
        string name,
        string across,
        string up,
        bool logAcross,
        bool logUp,
        params IEnumerable<(string Title, IEnumerable<(double X, double Y)> Points)> lines
    ) =>
        Figure(
            name,
            across,
            up,
            logAcross,
            logUp,
            lines.Select(line => new LineSeries
            {
                Title = line.Title,
                ItemsSource = line.Points.Select(point => new DataPoint(point.X, point.Y)).ToList(),
            })
        );

    public void Map(string name, LatentPositions positions, Func<string, string> group)
    {
        LatentPositions map = positions.Embed2D();
        Figure(
            name,
            "",
            "",
            false,
            false,
            map.Ids.GroupBy(group)
                .Select(members => new ScatterSeries
                {
                    Title = members.Key,
                    MarkerType = MarkerType.Circle,
                    ItemsSource = members.Select(id => new ScatterPoint(map[id][0], map[id][1])).ToList(),
                })
        );
    }

    public void Save() => Save("tables.md", tables.ToString());

    private void Figure(string name, string across, string up, bool logAcross, bool logUp, IEnumerable<Series> series)
    {
        var plot = new PlotModel
        {
            Background = OxyColors.White,
            Legends = { new Legend { LegendPlacement = LegendPlacement.Outside } },
        };
        foreach (
            var (position, title, logarithmic) in ((AxisPosition, string, bool)[])
                [(AxisPosition.Bottom, across, logAcross), (AxisPosition.Left, up, logUp)]
        )
        {
            Axis axis = logarithmic ? new LogarithmicAxis() : new LinearAxis();
            (axis.Position, axis.Title, axis.MinimumPadding, axis.MaximumPadding) = (position, title, 0.04, 0.04);
            plot.Axes.Add(axis);
        }

        foreach (Series one in series)
            plot.Series.Add(one);
        Save(name + ".svg", SvgExporter.ExportToString(plot, 720, 420, isDocument: true));
    }

    private void Save(string name, string text)
    {
        string path = Path.Combine(Directory.CreateDirectory(output).FullName, name);
        File.WriteAllText(path + ".part", text);
        File.Move(path + ".part", path, overwrite: true);
    }

    private void Write(string text)
    {
        Console.WriteLine(text);
        tables.AppendLine(text);
    }
}
