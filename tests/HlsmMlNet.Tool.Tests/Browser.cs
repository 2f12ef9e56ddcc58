using System.Collections.Concurrent;
using PuppeteerSharp;

namespace HlsmMlNet.Tool.Tests;

/// <summary>One headless Chromium for a class of tests. It notes every error of a page, and every request that would leave one.</summary>
public sealed class Browser : IAsyncDisposable
{
    private static readonly string? Executable =
        Environment.GetEnvironmentVariable("HLSM_CHROMIUM")
        ?? (
            from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            from name in (string[])["chromium", "chromium-browser", "google-chrome"]
            select Path.Combine(folder, name)
        ).FirstOrDefault(File.Exists);

    private IBrowser? browser;

    public ConcurrentQueue<string> Faults { get; } = [];

    public async Task<IPage> Open(string file, int width = 1200)
    {
        Assert.SkipWhen(Executable is null, "There is no Chromium on the PATH, and HLSM_CHROMIUM names none.");

        // No host name resolves, so the browser's own services reach nothing either.
        string[] flags =
        [
            "--disable-gpu",
            "--disable-background-networking",
            "--host-resolver-rules=\"MAP * ~NOTFOUND\"",
        ];

        // Chromium refuses to run its sandbox as root.
        browser ??= await Puppeteer.LaunchAsync(
            new()
            {
                ExecutablePath = Executable,
                Args = Environment.IsPrivilegedProcess ? [.. flags, "--no-sandbox"] : flags,
            }
        );
        Faults.Clear();
        IPage page = await browser.NewPageAsync();
        string url = new Uri(file).AbsoluteUri;
        page.PageError += (_, error) => Faults.Enqueue(error.Message);
        page.Dialog += (_, dialog) => Faults.Enqueue(dialog.Dialog.Message);
        page.Console += (_, logged) => Note(logged.Message.Type == ConsoleType.Error, logged.Message.Text);
        page.Request += (_, sent) =>
            Note(sent.Request.Url != url && sent.Request.Url.Split(':')[0] is not ("data" or "blob"), sent.Request.Url);

        await page.SetViewportAsync(new() { Width = width, Height = 900 });
        await page.GoToAsync(url);
        await page.WaitForSelectorAsync("body.ready");
        return page;
    }

    public ValueTask DisposeAsync() => browser?.DisposeAsync() ?? default;

    private void Note(bool isFault, string text)
    {
        if (isFault)
            Faults.Enqueue(text);
    }
}
