namespace HlsmMlNet.Tests.Sequences;

public class SequenceTests
{
    /// <summary>Each of the six shapes, with each of the four kinds of rows, four times.</summary>
    public static TheoryData<int> Seeds { get; } = [.. Enumerable.Range(0, 72)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Any_sequence_of_calls_keeps_what_must_always_hold(int seed)
    {
        var scenario = new Scenario(seed);
        var app = new App(scenario);
        app.Check();
        foreach (Action call in scenario.Random.GetItems(app.Calls, 6))
        {
            TestContext.Current.TestOutputHelper?.WriteLine(call.Method.Name);
            call();
            app.Check();
        }
    }

    /// <summary>Tuples, whole sets and fits in buckets: of edges four times, and of counts twice. Buckets take long, so they have four seeds in all.</summary>
    public static TheoryData<int> RowSeeds { get; } =
    [
        .. Enumerable
            .Range(0, 6 * RowScenario.Shapes)
            .Where(seed => seed % RowScenario.Shapes < 5 || seed is 5 or 6 or 7 or 21),
    ];

    [Theory]
    [MemberData(nameof(RowSeeds))]
    public void So_does_any_sequence_on_tuples_whole_sets_and_buckets(int seed)
    {
        using var scratch = new Scratch();
        var scenario = new RowScenario(seed, scratch["work"]);
        var app = new RowApp(scenario);
        app.Check();
        foreach (Action call in scenario.Random.GetItems(app.Calls, 5))
        {
            TestContext.Current.TestOutputHelper?.WriteLine(call.Method.Name);
            call();
            app.Check();
        }
    }
}
