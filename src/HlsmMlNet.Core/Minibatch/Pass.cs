namespace HlsmMlNet.Minibatch;

/// <summary>One pass of the training loop over the batches of an objective.</summary>
/// <param name="Epoch">Its number from 1, which seeds the order and the negatives.</param>
/// <param name="Rate">The share of the learning rate, at its start and at its end.</param>
/// <param name="WarmUp">The share of the first epoch that is done, at its start and at its end.</param>
internal readonly record struct Pass(int Epoch, (double From, double To) Rate, (double From, double To) WarmUp)
{
    public double RateAt(double done) => double.Lerp(Rate.From, Rate.To, done);

    /// <summary>
    /// While the positions are still noise, the penalty dominates the core's gradient and would shrink it to zero. So
    /// the core's learning rate warms up over the first epoch.
    /// </summary>
    public float CoreShareAt(double done)
    {
        double warmth = double.Lerp(WarmUp.From, WarmUp.To, done);
        return (float)(warmth * warmth);
    }
}
