using System.Text.Json.Serialization;

namespace HlsmMlNet;

/// <summary>The estimated effect (regression coefficient) of a covariate, controlling for the nodes' positions and degrees.</summary>
/// <param name="Covariate">Its name.</param>
/// <param name="Estimate">What one more unit of it adds to a score: log-odds under the logit link, and a log of the expected value for counts.</param>
/// <param name="StandardError">The standard error of the estimate. It allows for the positions being estimated too.</param>
/// <param name="Mean">The covariate's mean over the fitted cells. A cell without a value is scored with it.</param>
public sealed record Effect(string Covariate, double Estimate, double StandardError, double Mean)
{
    private const double Reach = 1.959964;

    /// <summary>The lower end of the 95% confidence interval.</summary>
    [JsonIgnore]
    public double Lower => Estimate - (Reach * StandardError);

    /// <summary>The upper end of the 95% confidence interval.</summary>
    [JsonIgnore]
    public double Upper => Estimate + (Reach * StandardError);
}
