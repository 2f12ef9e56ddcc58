using HlsmMlNet.Fitting;
using HlsmMlNet.Numerics;

namespace HlsmMlNet.Analysis;

internal static class Communities
{
    public static Matrix Directions(Fitted fit, LatentPositions positions) => positions.Centred();
}
