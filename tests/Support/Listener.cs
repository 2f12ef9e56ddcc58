namespace HlsmMlNet.Testing;

/// <summary>Hears of progress at once, where <see cref="Progress{T}"/> would post it for later.</summary>
internal sealed class Listener(Action<FitProgress> hear) : IProgress<FitProgress>
{
    public void Report(FitProgress value) => hear(value);
}
