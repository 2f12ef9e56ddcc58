namespace HlsmMlNet;

/// <summary>The function that ties a score to the probability of an edge, or to an expected value.</summary>
public enum LinkFunction
{
    /// <summary>The logistic function: a score is log-odds.</summary>
    Logit,

    /// <summary>The standard normal distribution function.</summary>
    Probit,

    /// <summary>The complementary log-log link, 1 − exp(−exp(score)). It suits an edge that means "at least one event".</summary>
    CLogLog,

    /// <summary>For <see cref="EdgeValues.Real"/> values that are positive and skewed, such as money: the gamma family with a log link.</summary>
    Log,
}
