namespace HlsmMlNet.Reading.Tables;

/// <summary>What a column is, by its name and the table's first records.</summary>
internal enum ColumnKind
{
    /// <summary>Names or whole numbers, which may be the ids of anything.</summary>
    Id,

    /// <summary>Several members in one cell, such as the authors of a paper.</summary>
    List,

    /// <summary>A number or a key of the row itself.</summary>
    RowKey,

    /// <summary>Most rows have no value.</summary>
    Sparse,

    /// <summary>One value in every row of the file.</summary>
    Constant,

    Date,

    /// <summary>A time of day without a date.</summary>
    Clock,

    /// <summary>Words such as true and false.</summary>
    Flag,

    /// <summary>Fractions, or numbers under a name such as rating.</summary>
    Amount,

    /// <summary>Fractions from 0 to 1.</summary>
    Share,
}
