using HlsmMlNet.Model;

namespace HlsmMlNet.Minibatch;

/// <summary>
/// Which entries of the three-way term are fitted. Each form is a special case of the same Tucker model, so all are scored by the same code.
/// </summary>
internal enum CoreForm
{
    /// <summary>Each slice's interaction matrix is a mixture of the core's slices, by weights that are fitted too.</summary>
    Mixed,

    /// <summary>Each slice has its own interaction matrix: the third factor is the identity.</summary>
    Own,

    /// <summary>
    /// As <see cref="Own"/>, but coordinate a interacts only with itself and its partner, half a rank away, as in ComplEx (Trouillon et al.
    /// 2016). That can still tell the two directions apart, with 2r numbers in place of r², so a slice of few edges can afford a high rank.
    /// </summary>
    Paired,
}

internal static class CoreForms
{
    /// <summary>
    /// In a bipartite network, the rows can absorb the single interaction matrix. So a paired one is fixed at the identity,
    /// where the penalty is least. Left free, it would shrink while the rows are still noise, and take epochs to recover.
    /// </summary>
    public static bool HasFixedCore(this Layout layout) => layout.Shape.IsBipartite && layout.Ranks.PairedCore;

    public static CoreForm CoreForm(this Layout layout) =>
        layout.Ranks.PairedCore ? Minibatch.CoreForm.Paired
        : layout.Ranks.Third == layout.Shape.Slices && layout.Shape.SymmetricModes < 3 ? Minibatch.CoreForm.Own
        : Minibatch.CoreForm.Mixed;
}
