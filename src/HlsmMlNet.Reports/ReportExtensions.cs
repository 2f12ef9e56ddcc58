using HlsmMlNet.Reports;

namespace HlsmMlNet;

/// <summary>Writes reports on fitted models.</summary>
public static class ReportExtensions
{
    /// <summary>An interactive HTML page about the model. It holds all that it needs, so save it as one file and open it in a browser.</summary>
    /// <exception cref="InvalidDataException">A table of names or groups has none of the model's ids.</exception>
    public static string Report(this LatentSpaceTransformer scorer, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(scorer);
        return ReportPage.Render(new Subject(scorer, options ?? new())).ToString();
    }
}
