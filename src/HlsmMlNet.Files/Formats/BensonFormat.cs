using System.Globalization;
using System.Text.RegularExpressions;
using HlsmMlNet.Reading.Text;

namespace HlsmMlNet.Reading.Formats;

/// <summary>NAME-nverts.txt has each simplex's size, NAME-simplices.txt their nodes one after another, and NAME-node-labels.txt any names.</summary>
internal static partial class BensonFormat
{
    public static Parsed Read(ReadingContext context)
    {
        var (path, options) = (context.Path, context.Options);
        string stem = Ending().Replace(path, "");
        string Part(string name) =>
            Records.Existing($"{stem}{name}.txt")
            ?? throw new InvalidDataException($"{path} needs the file {stem}{name}.txt beside it.");
        string? labels = Records.Existing($"{stem}node-labels.txt");
        Dictionary<string, string>? names = labels is null ? null : NameFile.Read(labels, options, null);
        if (Records.Existing($"{stem}times.txt") is not null)
            context.Note("times are not used");

        return Records.With(Part("nverts"), options, sizes => Records.With(Part("simplices"), options, nodes =>
            {
                var rows = new RowStore(ragged: true, nodes.Error);
                using IEnumerator<Fields> next = Records.Of(nodes).GetEnumerator();
                foreach (Fields fields in Records.Of(sizes))
                {
                    if (
                        fields.Count != 1
                        || !int.TryParse(fields[0], NumberStyles.None, CultureInfo.InvariantCulture, out int size)
                        || size is 0 or > Limits.HyperedgeSize
                    )
                        throw sizes.Error(
                            $"expected one size from 1 to the limit of {Limits.HyperedgeSize}, and found '{fields[0]}'"
                        );
                    for (; size > 0; size--)
                    {
                        if (!next.MoveNext() || next.Current.Count != 1)
                            throw nodes.Error(
                                $"expected one more node, alone on its line, for the simplex on line {sizes.Number} of {sizes.Path}"
                            );
                        Records.RequireWhole(next.Current[0], nodes);
                        rows.AddMember(Records.Named(names, next.Current[0], nodes));
                    }

                    rows.EndRow();
                }

                return next.MoveNext()
                    ? throw nodes.Error($"there are more nodes than the sizes in {sizes.Path} account for")
                    : Parsed.OfHyperedges(rows, "Benson's simplices");
            }));
    }

    [GeneratedRegex(@"(nverts|simplices)\.txt(\.gz)?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Ending();
}
