using HlsmMlNet.Columns;
using HlsmMlNet.Fitting;
using HlsmMlNet.Interop;
using HlsmMlNet.Networks;
using Microsoft.ML;
using Microsoft.ML.Data;
using static Microsoft.ML.DataOperationsCatalog;

namespace HlsmMlNet.Evaluation;

/// <summary>Reads a network once, and makes training and test rows of its cells.</summary>
internal sealed class LinkSplitter
{
    private readonly NetworkColumns columns;
    private readonly DataViewSchema schema;
    private readonly NamedNetwork data;
    private readonly Random random;

    public LinkSplitter(IDataView rows, NetworkColumns columns, LatentSpaceOptions? options, int seed)
    {
        OptionChecks.Check(options ??= new(), columns.Kind, columns.Directed);
        (this.columns, schema, random) = (columns, rows.Schema, new Random(seed));
        data = Binding.Of(schema, columns).ReadNetwork(rows, options);
    }

    private Network Network => data.Network;

    /// <summary>Disjoint test sets, each with a training set in which its cells are unobserved, or are non-edges if <paramref name="asNonEdges"/>.</summary>
    public TrainTestData[] Folds(int folds, double share, double? nonEdgesPerEdge, bool asNonEdges = false)
    {
        OptionChecks.Within(nameof(nonEdgesPerEdge), nonEdgesPerEdge, 1e-6, 1e6);
        return
        [
            .. CellSplits
                .Draw(Network, folds, share, nonEdgesPerEdge, random)
                .Select(fold =>
                {
                    CellSet held = fold.Edges.Union(fold.NonEdges);
                    return Split(
                        fold,
                        cell => !held.Contains(cell),
                        held.Select(cell => (cell, asNonEdges && ListedOnly ? 0 : float.NaN))
                            .Where(_ => !asNonEdges || ListedOnly)
                    );
                }),
        ];
    }

    /// <summary>The last times as the test set. The training set has no trace of them.</summary>
    public TrainTestData ByTime(double share, double? nonEdgesPerEdge)
    {
        OptionChecks.Require(columns.Kind == NetworkKind.Dynamic, $"A split by time needs a dynamic network.");
        OptionChecks.Within(nameof(nonEdgesPerEdge), nonEdgesPerEdge, 1e-6, 1e6);
        int times = Network.Shape.Slices,
            first = times - Math.Max(1, (int)Math.Round(share * times));
        return Split(CellSplits.From(Network, first, nonEdgesPerEdge, random), cell => cell.K < first, []);
    }

    public IDataView WithNonEdges(double nonEdgesPerEdge)
    {
        OptionChecks.Within(nameof(nonEdgesPerEdge), nonEdgesPerEdge, 1e-6, 1e6);
        return Labelled(CellSplits.From(Network, 0, nonEdgesPerEdge, random));
    }

    private bool ListedOnly => data.Summary.UnlistedCells == UnlistedCells.Unobserved;

    private TrainTestData Split(Fold test, Func<Cell, bool> trains, IEnumerable<(Cell, float)> more)
    {
        CellSet edges = Network.Edges.Where(trains);
        if (edges.Count == 0 || test.Edges.Count == 0 || test.NonEdges.Count == 0)
        {
            throw new InvalidDataException(
                FormattableString.Invariant(
                    $"The split is too thin to evaluate: of {Network.Edges.Count} edges and {Network.ObservedCells - Network.Edges.Count} non-edges, it tests {test.Edges.Count} edges and {test.NonEdges.Count} non-edges and trains on {edges.Count} edges. Each needs at least one."
                )
            );
        }

        IEnumerable<(Cell, float)> others = ListedOnly
            ? CellSplits.AllNonEdges(Network).Where(trains).Select(cell => (cell, 0f))
            : Network.Unobserved.Where(trains).Select(cell => (cell, float.NaN));
        return MlNet.Split(
            Rows<float>([.. edges.Select(cell => (cell, 1f)), .. others, .. more], NumberDataViewType.Single),
            Labelled(test)
        );
    }

    private Table Labelled(Fold fold)
    {
        (Cell, bool)[] rows =
        [
            .. fold.Edges.Select(cell => (cell, true)),
            .. fold.NonEdges.Select(cell => (cell, false)),
        ];
        random.Shuffle(rows);
        return Rows(rows, BooleanDataViewType.Instance);
    }

    /// <summary>Ids keep their column's type where they can. Keys with values become text, since each column has its own keys.</summary>
    private Table Rows<TLabel>((Cell Cell, TLabel Label)[] rows, DataViewType labelType)
    {
        Vocabulary vocabulary = data.Vocabulary;
        TableColumn Ids(string name, int mode) =>
            columns.IsVector
                ? TableColumn.TextVector(name, row =>
                    Enumerable
                        .Range(0, 3)
                        .Select(member => vocabulary.Name(0, rows[row].Cell[member]))
                        .Where(id => id != "")
                )
                : IdValues
                    .Of(schema[name])
                    .Column(name, schema[name].Type, vocabulary[mode].Ids, row => rows[row].Cell[mode])
                    ?? TableColumn.Text(name, row => vocabulary[mode][rows[row].Cell[mode]]);
        return new Table(
            rows.Length,
            [.. columns.Names.Select(Ids), TableColumn.Of(columns.LabelName, labelType, row => rows[row].Label)]
        );
    }
}
