using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace HlsmMlNet.Cluster;

/// <summary>Passes Orleans's warnings and errors on to our log. One lost peer causes hundreds, so each kind is told once a minute at most.</summary>
internal sealed class OrleansWarnings(Action<string>? log) : ILoggerProvider, ILogger
{
    private const long QuietMilliseconds = 60_000;
    private const int LongestMessage = 300;

    // Every healthy silo says these as it starts.
    private static readonly string[] Routine = ["ServerGC", "Participant check thread"];

    private readonly ConcurrentDictionary<(int, string?), long> lastTold = [];
    private volatile Action<string>? target = log;

    public ILogger CreateLogger(string categoryName) => this;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning && target is not null;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    )
    {
        long now = Environment.TickCount64;
        if (
            !IsEnabled(logLevel)
            || (lastTold.TryGetValue((eventId.Id, eventId.Name), out long last) && now - last < QuietMilliseconds)
        )
            return;

        lastTold[(eventId.Id, eventId.Name)] = now;
        string message =
            $"{formatter(state, exception).Split('\n')[0].Trim()} {exception?.GetBaseException().Message}".Trim();
        if (!Array.Exists(Routine, phrase => message.Contains(phrase, StringComparison.Ordinal)))
            target?.Invoke($"Orleans: {(message.Length > LongestMessage ? message[..LongestMessage] + "…" : message)}");
    }

    public void Dispose() => target = null;
}
