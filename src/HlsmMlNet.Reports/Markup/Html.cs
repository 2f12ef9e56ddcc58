using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace HlsmMlNet.Reports.Markup;

/// <summary>Markup. It is made from an interpolated string whose holes are escaped unless they are markup too, so text cannot become markup by oversight.</summary>
internal readonly struct Html
{
    private readonly string? markup;

    private Html(string markup) => this.markup = markup;

    public static Html Of(Builder builder) => new(builder.ToString());

    /// <summary>Markup from our own resources or from an XML writer.</summary>
    public static Html Trusted(string markup) => new(markup);

    /// <summary>Text without the characters that XML and HTML forbid, and no longer than <paramref name="most"/>.</summary>
    public static string Shorten(string text, int most)
    {
        Rune[] letters =
        [
            .. text.EnumerateRunes()
                .Take(most + 1)
                .Select(letter => Rune.IsControl(letter) || letter.Value is 0xFFFE or 0xFFFF ? new Rune(' ') : letter),
        ];
        return letters.Length > most ? string.Concat(letters.Take(most - 1)) + "…" : string.Concat(letters);
    }

    public override string ToString() => markup ?? "";

    [InterpolatedStringHandler]
    internal readonly struct Builder(int literalLength, int holes)
    {
        private readonly StringBuilder text = new(literalLength + (16 * holes));

        public void AppendLiteral(string literal) => text.Append(literal);

        public void AppendFormatted(Html part) => text.Append(part.markup);

        public void AppendFormatted(IEnumerable<Html> parts) => text.AppendJoin("", parts);

        public void AppendFormatted(string? value) => text.Append(WebUtility.HtmlEncode(value));

        public void AppendFormatted(double value, string format = "0.#") =>
            text.Append(value.ToString(format, CultureInfo.InvariantCulture));

        public override string ToString() => text.ToString();
    }
}
