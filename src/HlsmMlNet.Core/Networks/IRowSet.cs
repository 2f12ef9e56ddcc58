namespace HlsmMlNet.Networks;

internal delegate void RowVisitor(ReadOnlySpan<int> row, float value);

/// <summary>
/// Distinct rows, however they are stored. A row is the indices of the user's ids in their stored order: a cell, a tuple or a set.
/// </summary>
internal interface IRowSet
{
    int Count { get; }

    /// <summary>The value of each row, if they have any.</summary>
    float[]? Values { get; }

    /// <summary>Each row with its value, which is 1 where there are none.</summary>
    IEnumerable<(int[] Row, float Value)> Rows { get; }

    bool Contains(ReadOnlySpan<int> row);

    /// <summary>The same as <see cref="Rows"/>, without allocating.</summary>
    void ForEach(RowVisitor visit);

    /// <summary>So many of the rows, drawn at random, or all if there are no more.</summary>
    IRowSet Draw(int count, int seed);

    /// <summary>The values of the rows that begin with two ids.</summary>
    IEnumerable<float> ValuesOf(int first, int second);
}
