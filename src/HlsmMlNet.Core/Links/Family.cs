namespace HlsmMlNet.Links;

/// <summary>How a cell's outcome follows from its score. The binary ones have the numbers of <see cref="LinkFunction"/>.</summary>
internal enum Family
{
    Logit,
    Probit,
}
