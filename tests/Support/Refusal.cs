namespace HlsmMlNet.Testing;

internal static class Refusal
{
    /// <summary>Asserts that an action fails with a message that has each of the phrases.</summary>
    public static void Names<TException>(Func<object?> action, params string[] phrases)
        where TException : Exception
    {
        string message = Assert.ThrowsAny<TException>(action).Message;
        Assert.All(phrases, phrase => Assert.Contains(phrase, message, StringComparison.Ordinal));
    }
}
