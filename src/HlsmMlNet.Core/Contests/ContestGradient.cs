using HlsmMlNet.Model;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Contests;

/// <summary>A contest with its loss and its gradient: by the rows of the ids in it, and by its slice's interaction matrix.</summary>
internal sealed class ContestGradient(Layout layout, int seats)
{
    private readonly Matrix[] rows =
    [
        .. layout.Modes.Select((mode, index) => Matrix.Aligned(index < 2 ? seats : 1, mode.Width)),
    ];

    public Contest Contest { get; } = new(seats);

    /// <summary>The loss with the penalty.</summary>
    public double Loss { get; set; }

    public Matrix Interaction { get; } = Matrix.Aligned(1, Contests.Interaction.Length(layout));

    /// <summary>A row for each seat of a side, or for mode 2 the one of the slice.</summary>
    public Matrix Rows(int mode) => mode < 2 ? rows[mode].RowRange(0, Contest.Sides[mode].Count) : rows[2];
}
