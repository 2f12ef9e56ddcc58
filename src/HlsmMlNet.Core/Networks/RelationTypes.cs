namespace HlsmMlNet;

/// <summary>Two types of node that a relation joins. A relation may join several such pairs.</summary>
/// <param name="Relation">The layer, or empty in a network without layers.</param>
/// <param name="SourceType">The type of the sources.</param>
/// <param name="TargetType">The type of the targets.</param>
public sealed record RelationTypes(string Relation, string SourceType, string TargetType);
