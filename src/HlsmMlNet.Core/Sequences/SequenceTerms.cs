using HlsmMlNet.Networks;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Sequences;

/// <summary>What a model knows of the order of its users' items.</summary>
/// <param name="Histories">The users' events.</param>
/// <param name="Decay">The weight of each basket relative to the next one.</param>
/// <param name="AsRecent">Each item's row as one of a history. A fading sum of these is the query.</param>
/// <param name="AsNext">Each item's row as a candidate, and last its offset.</param>
/// <param name="Weights">The weight of each <see cref="OrderTerm"/>.</param>
internal sealed record SequenceTerms(Histories Histories, double Decay, Matrix AsRecent, Matrix AsNext, float[] Weights)
{
    /// <summary>The same over more ids. A new item says nothing of what follows it, and has the mean row as a candidate.</summary>
    public SequenceTerms Reindexed(Vocabulary old, Vocabulary grown)
    {
        int[] items = old.IndicesIn(grown, 1);
        Matrix Moved(Matrix rows, float[] fresh)
        {
            Matrix moved = new Matrix(fresh, 0, 1, fresh.Length, fresh.Length).Repeat(grown[1].Count).Copy();
            foreach (var (item, index) in items.Index())
                rows[item].CopyTo(moved[index]);
            return moved;
        }

        SequenceTerms renamed = this with
        {
            Histories = Histories.Renamed(old.IndicesIn(grown, 0), items, grown[0].Count),
        };
        return grown[1].Count == items.Length
            ? renamed
            : renamed with
            {
                AsRecent = Moved(AsRecent, new float[AsRecent.Columns]),
                AsNext = Moved(AsNext, AsNext.MeanRow()),
            };
    }
}

/// <summary>The terms of the score of a user's next item. Their order is part of the model's format.</summary>
internal enum OrderTerm
{
    /// <summary>The score of the model that knows no order.</summary>
    Base,

    /// <summary>The item's product with the fading sum of the recent items, and with the latest basket alone.</summary>
    Fading,
    Latest,

    /// <summary>The item's offset.</summary>
    Offset,

    /// <summary>How often the item has followed the recent ones, on a coarse and on a fine logarithmic scale.</summary>
    Follows,
    FollowsAtAll,

    /// <summary>Whether the user has had the item, and how recently.</summary>
    Repeat,
    RecentRepeat,

    Constant,
}
