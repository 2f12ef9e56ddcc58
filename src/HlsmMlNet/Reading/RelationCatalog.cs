using HlsmMlNet.Columns;
using HlsmMlNet.Fitting;
using Microsoft.ML;

namespace HlsmMlNet;

/// <summary>A table that holds the edges of one relation, as a database has them.</summary>
/// <param name="Name">The relation, such as "buys".</param>
/// <param name="Rows">Its rows, each of which is an edge.</param>
/// <param name="Source">The type of its sources, such as "user", and the column of their keys.</param>
/// <param name="Target">The same for its targets.</param>
public sealed record Relation(
    string Name,
    IDataView Rows,
    (string Type, string Column) Source,
    (string Type, string Column) Target
);

/// <summary>Joins tables of one relation each into a network whose nodes have types.</summary>
public static class RelationCatalog
{
    /// <summary>
    /// The rows of all tables, with the text columns Source, Target, Relation, SourceType and TargetType, and those columns as a directed multilayer network
    /// with types. The tables' other columns are left out.
    /// </summary>
    public static (IDataView Rows, NetworkColumns Columns) CombineRelations(
        this DataOperationsCatalog catalog,
        params IEnumerable<Relation> relations
    )
    {
        List<(Relation Relation, string Source, string Target)> rows = [];
        foreach (Relation relation in relations)
        {
            NetworkColumns own = NetworkColumns.Bipartite(relation.Source.Column, relation.Target.Column);
            var read = Binding.Of(relation.Rows, own).ReadAll(relation.Rows);
            OptionChecks.Require(
                read.Count > 0 && read.TrueForAll(row => row.Value == 1),
                $"The table of the relation '{relation.Name}' must have rows, and no Label column that makes any of them no edge."
            );
            rows.AddRange(read.Select(row => (relation, row.Ids[0], row.Ids[1])));
        }

        TableColumn[] columns =
        [
            TableColumn.Text("Source", row => rows[row].Source),
            TableColumn.Text("Target", row => rows[row].Target),
            TableColumn.Text("Relation", row => rows[row].Relation.Name),
            TableColumn.Text("SourceType", row => rows[row].Relation.Source.Type),
            TableColumn.Text("TargetType", row => rows[row].Relation.Target.Type),
        ];
        return (
            new Table(rows.Count, columns),
            NetworkColumns
                .Multilayer("Source", "Target", "Relation", directed: true)
                .WithTypes("SourceType", "TargetType")
        );
    }
}
