namespace HlsmMlNet.Reading.Tables;

/// <summary>Which of a row's three ids, counted from 0, has each role.</summary>
internal sealed record IdOrder(int Source, int Target, int Third)
{
    public static readonly IdOrder AsWritten = new(0, 1, 2),
        AsTriples = new(0, 2, 1),
        ThirdFirst = new(1, 2, 0);

    /// <summary>The orders that files have, the commonest first.</summary>
    public static readonly IdOrder[] All = [AsWritten, AsTriples, ThirdFirst];

    public int[] Places => [Source, Target, Third];
}
