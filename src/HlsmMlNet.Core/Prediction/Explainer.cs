using HlsmMlNet.Networks;

namespace HlsmMlNet.Prediction;

/// <summary>Splits the score of one row into parts that add up to it.</summary>
internal sealed class Explainer(Vocabulary vocabulary, Predictor predictor)
{
    private static readonly string[] Roles = ["Source", "Target", "Layer"];

    /// <summary>With <paramref name="namesRoles"/>, the offsets of up to three ids are named by their places.</summary>
    public IReadOnlyList<ScorePart> Explain(IReadOnlyList<string> ids, bool namesRoles)
    {
        var (edge, scorer) = (vocabulary.Find(ids), predictor.Scorer);
        if (scorer.Shape.IsImpossible(edge))
            return
            [
                new(
                    "Impossible",
                    scorer.Shape.Types?.Allows(vocabulary.CellOf(edge)) == false
                        ? "the relation does not join these types, so this is no cell"
                        : "a node is repeated, so this is no cell",
                    predictor.ImpossibleScore
                ),
            ];
        ScorePart Offset(string id, int place) =>
            new(
                namesRoles ? Roles[place] : "Offset",
                Busy(id, edge[place]),
                predictor.Slope * scorer.Scale(edge.Length) * scorer.Offset(scorer.Shape.ModeAt(place), edge[place])
            );
        ScorePart[] additive =
        [
            new(
                "Baseline",
                namesRoles ? "any cell" : "any row of this size",
                predictor.Intercept + (predictor.Slope * scorer.Constant(edge.Length))
            ),
            .. scorer.Rows.Layout.Ranks.Plain ? [] : ids.Select(Offset),
        ];
        float rest = predictor.Latent(scorer.Shape.Canonical(edge)) - additive.Sum(part => part.Contribution);
        ScorePart[] latent = [.. additive, new("Positions", $"the positions of {Listed(ids)}", rest)];
        ScorePart[] parts = predictor.Evidence?.Explain(edge, ids, latent) ?? latent;
        return predictor.Order?.Explain(edge, ids, parts) ?? parts;
    }

    private static string Busy(string id, int index) =>
        index switch
        {
            Vocabulary.Unknown => $"'{id}' is unknown, and as busy as the average",
            _ when Vocabulary.IsFuture(index) => $"how busy the times before '{id}' were",
            _ => $"how busy '{id}' is",
        };

    /// <summary>The members of a large hyperedge are counted, not named.</summary>
    private static string Listed(IReadOnlyList<string> ids) =>
        ids.Count > 8
            ? FormattableString.Invariant($"its {ids.Count} members")
            : $"'{string.Join("', '", ids.SkipLast(1))}' and '{ids[^1]}'";
}
