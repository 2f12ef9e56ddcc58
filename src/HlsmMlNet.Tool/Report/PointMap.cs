using System.Drawing;

namespace HlsmMlNet.Tool.Report;

/// <summary>A scatter map of ids. The busiest are labelled first, and a label that finds no free place is left to its tooltip.</summary>
internal static class PointMap
{
    public const int MostPoints = 6000;

    private const int Margin = 36,
        MostLabels = 100,
        LabelCandidates = 400,
        LabelLength = 26;
    private const float LetterWidth = 6.4f,
        LineHeight = 13;

    /// <summary>Draws the ids of <paramref name="map"/>. The two lists run beside its ids.</summary>
    public static Html Render(
        LatentPositions map,
        IReadOnlyList<int> groups,
        IReadOnlyList<int> edges,
        int width,
        int height
    )
    {
        // Of a large network, the busiest ids and an even sample of the rest.
        int[] byEdges = [.. Enumerable.Range(0, map.Ids.Count).OrderByDescending(at => edges[at])];
        int step = 1 + (byEdges.Length / (MostPoints - LabelCandidates));
        int[] shown = [.. byEdges.Where((_, rank) => rank < LabelCandidates || rank % step == 0)];
        float[][] places = [.. shown.Select(at => map[map.Ids[at]])];
        Func<float, float> Scale(int axis, float from, float to)
        {
            float least = places.Min(place => place[axis]),
                range = places.Max(place => place[axis]) - least;
            return value => range > 0 ? from + ((to - from) * (value - least) / range) : (from + to) / 2;
        }

        var (x, y) = (Scale(0, 2 * Margin, width - (2 * Margin)), Scale(1, height - Margin, Margin));
        float size = Math.Clamp(110 / MathF.Sqrt(shown.Length), 2, 10),
            busiest = Math.Max(1, edges[byEdges[0]]);
        Dot[] dots =
        [
            .. shown.Select(
                (at, rank) =>
                    new Dot(
                        map.Ids[at],
                        x(places[rank][0]),
                        y(places[rank][1]),
                        size * (0.45f + (0.55f * MathF.Sqrt(edges[at] / busiest))),
                        groups[at],
                        edges[at]
                    )
            ),
        ];
        IEnumerable<Html> circles = dots.Select(dot =>
            Html.Of(
                $"<circle cx=\"{dot.X}\" cy=\"{dot.Y}\" r=\"{dot.Radius}\" fill=\"{Parts.Colour(dot.Group)}\"><title>{Html.Shorten(dot.Id, 60)}{(dot.Edges > 0 ? $" · {dot.Edges:N0} edges" : "")}</title></circle>"
            )
        );
        return Html.Of(
            $"<svg class=\"map\" viewBox=\"0 0 {width} {height}\" role=\"img\">{circles}{Labels(dots, new RectangleF(0, 0, width, height))}</svg>"
        );
    }

    private static IEnumerable<Html> Labels(Dot[] dots, RectangleF frame)
    {
        // A label may not cover a dot either, unless there are so many that it could go nowhere.
        List<RectangleF> taken =
        [
            .. dots.Take(dots.Length <= LabelCandidates ? dots.Length : MostLabels).Select(dot => dot.Box(0.7f)),
        ];
        int most = taken.Count + (dots.Length <= LabelCandidates ? MostLabels : MostLabels / 3);
        foreach (Dot dot in dots.Take(LabelCandidates).TakeWhile(_ => taken.Count < most))
        {
            string text = Html.Shorten(dot.Id, LabelLength);
            float width =
                    text.Sum(letter =>
                        letter > '\u2E7F' ? 1.8f
                        : char.IsUpper(letter) ? 1.25f
                        : 0.95f
                    ) * LetterWidth,
                gap = dot.Radius + 3;
            PointF[] corners =
            [
                new(dot.X + gap, dot.Y - (LineHeight / 2)),
                new(dot.X - gap - width, dot.Y - (LineHeight / 2)),
                new(dot.X - (width / 2), dot.Y - gap - LineHeight),
                new(dot.X - (width / 2), dot.Y + gap),
            ];
            RectangleF[] boxes = Array.ConvertAll(corners, corner => new RectangleF(
                corner,
                new SizeF(width, LineHeight)
            ));
            int free = Array.FindIndex(boxes, box => frame.Contains(box) && !taken.Exists(box.IntersectsWith));
            if (free < 0)
                continue;

            taken.Add(RectangleF.Inflate(boxes[free], 3, 1));
            var (anchor, at) = free switch
            {
                0 => ("start", boxes[0].Left),
                1 => ("end", boxes[1].Right),
                _ => ("middle", dot.X),
            };
            yield return Html.Of(
                $"<text x=\"{at}\" y=\"{boxes[free].Bottom - 2.5}\" text-anchor=\"{anchor}\">{text}</text>"
            );
        }
    }

    private sealed record Dot(string Id, float X, float Y, float Radius, int Group, int Edges)
    {
        public RectangleF Box(float share) =>
            new(X - (share * Radius), Y - (share * Radius), 2 * share * Radius, 2 * share * Radius);
    }
}
