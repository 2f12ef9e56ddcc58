namespace HlsmMlNet.Reports.Markup;

/// <summary>The building blocks of the page.</summary>
internal static class Parts
{
    // Told apart with any common colour blindness. The first eight are Okabe and Ito's, reordered.
    private static readonly string[] Palette =
    [
        "#0072b2",
        "#e69f00",
        "#009e73",
        "#cc79a7",
        "#56b4e9",
        "#d55e00",
        "#7a6bb7",
        "#8c6d31",
        "#b5b01f",
        "#17565e",
        "#a2254b",
        "#76c893",
        "#f29e9e",
        "#3b3b98",
        "#9c9ede",
        "#5f7f1f",
    ];

    public static IReadOnlyList<string> Colours => Palette;

    /// <summary>The colour of a group. Groups beyond the palette, and ids without a group, are grey.</summary>
    public static string Colour(int group) => group >= 0 && group < Palette.Length ? Palette[group] : "#a3abb5";

    public static Html Section(string title, string lead, Html body) =>
        Html.Of($"<section><h2>{title}</h2><p class=\"lead\">{lead}</p>{body}</section>\n");

    public static Html Figure(string caption, Html picture) =>
        Html.Of($"<figure><figcaption>{caption}</figcaption>{picture}</figure>");

    public static Html SideBySide(params IEnumerable<Html> parts) => Html.Of($"<div class=\"row\">{parts}</div>");

    public static Html Swatch(int group) => Html.Of($"<i class=\"swatch\" style=\"background:{Colour(group)}\"></i>");

    public static Html Facts(IEnumerable<(string Name, string Value)> facts) =>
        Html.Of(
            $"<table class=\"facts\">{facts.Select(fact => Html.Of($"<tr><th>{fact.Name}</th><td>{fact.Value}</td></tr>"))}</table>"
        );

    public static Html Table(IEnumerable<string> header, IEnumerable<IEnumerable<Html>> rows) =>
        Html.Of(
            $"<div class=\"table\" tabindex=\"0\"><table><tr>{header.Select(name => Html.Of($"<th scope=\"col\">{name}</th>"))}</tr>{rows.Select(row => Html.Of($"<tr>{row.Select(cell => Html.Of($"<td>{cell}</td>"))}</tr>"))}</table></div>"
        );

    public static Html Paragraph(string text) => Html.Of($"<p>{text}</p>");

    public static Html Bullets(string kind, IEnumerable<string> lines) =>
        Html.Of($"<ul class=\"{kind}\">{lines.Select(line => Html.Of($"<li>{line}</li>"))}</ul>");

    /// <summary>A probability, which is never rounded to certainty.</summary>
    public static string Percent(double probability) =>
        probability > 0.999 ? "above 99.9%" : FormattableString.Invariant($"{100 * probability:G3}%");

    /// <summary>A value to the few digits that a reader wants.</summary>
    public static string Number(double value) =>
        value.ToString(
            Math.Abs(value) is >= 1000 and < 1e15 ? "N0" : "G4",
            System.Globalization.CultureInfo.InvariantCulture
        );

    public static Html Text(string text) => Html.Of($"{Html.Shorten(text, 80)}");

    /// <summary>A bar as long as a share from 0 to 1, with a number after it.</summary>
    public static Html Bar(double share, string number) =>
        Html.Of($"<span class=\"bar\"><i style=\"width:{100 * share}%\"></i></span>{number}");

    /// <summary>The first few of some ids, and how many more there are.</summary>
    public static Html Listing(IReadOnlyList<string> ids, int most) =>
        Html.Of(
            $"{string.Join(" · ", ids.Take(most).Select(id => Html.Shorten(id, 40)))}<span class=\"quiet\">{(ids.Count > most ? $" and {ids.Count - most:N0} more" : "")}</span>"
        );
}
