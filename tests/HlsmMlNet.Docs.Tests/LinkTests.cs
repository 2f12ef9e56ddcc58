using System.Text.RegularExpressions;

namespace HlsmMlNet.Docs.Tests;

public partial class LinkTests
{
    [Fact]
    public void Every_link_leads_to_a_file_and_to_a_heading_in_it()
    {
        Assert.Empty(
            ExampleTests.AllPages.SelectMany(page => Broken(page).Select(link => $"{Path.GetFileName(page)}: {link}"))
        );
    }

    [Fact]
    public void A_missing_file_and_a_missing_heading_are_found()
    {
        using var scratch = new Scratch();
        File.WriteAllText(
            scratch["page.md"],
            "## Two ids (`reading`)\n[a](#two-ids-reading) [b](page.md#three-ids) [c](other.md)"
        );
        Assert.Equal(["page.md#three-ids", "other.md"], Broken(scratch["page.md"]));
    }

    private static IEnumerable<string> Broken(string page) =>
        Link().Matches(File.ReadAllText(page)).Select(link => link.Groups[1].Value).Where(link => !Leads(page, link));

    private static bool Leads(string page, string link)
    {
        string[] parts = link.Split('#');
        string target = parts[0] == "" ? page : Path.Combine(Path.GetDirectoryName(page)!, parts[0]);
        return Path.Exists(target)
            && (
                parts.Length == 1
                || File.ReadLines(target).Where(line => line.StartsWith('#')).Select(Anchor).Contains(parts[1])
            );
    }

    private static string Anchor(string heading) =>
        Punctuation().Replace(heading, "").Trim().ToLowerInvariant().Replace(' ', '-');

    [GeneratedRegex(@"\]\((?!https?:)([^)\s]+)\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
