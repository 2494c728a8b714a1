namespace QepGen.Manual.Tests;

public sealed class CommandLineTests : IDisposable
{
    readonly Sandbox sandbox = new();

    [Fact]
    public async Task Help_lists_the_examples_that_are_tested()
    {
        Outcome help = await sandbox.Run(Printout.Program, "--help");

        IEnumerable<string> listed = help
            .Output.Split('\n')
            .Where(line => line.StartsWith(' '))
            .Select(line => line.Trim().Split(' ')[0]);
        IEnumerable<string> tested = typeof(ExampleTests)
            .GetMethods()
            .Where(test => test.IsDefined(typeof(FactAttribute), false))
            .Select(test => test.Name.Split('_')[0]);
        Assert.Equal(0, help.ExitCode);
        Assert.Equal(tested.Order(), listed.Order(), StringComparer.OrdinalIgnoreCase);
    }

    [Fact]
    public async Task No_name_means_the_paper()
    {
        Outcome outcome = await sandbox.Run(Printout.Program);

        Assert.StartsWith("Table 1", outcome.Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_unknown_name_fails_and_lists_the_known_ones()
    {
        Outcome outcome = await sandbox.Run(Printout.Program, "trafic");

        Assert.Equal(2, outcome.ExitCode);
        Assert.Empty(outcome.Output);
        Assert.Matches(@"(?s)no example named 'trafic'.*traffic", outcome.Errors);
    }

    public void Dispose() => sandbox.Dispose();
}
