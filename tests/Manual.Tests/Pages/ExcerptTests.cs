namespace QepGen.Manual.Tests;

public class ExcerptTests
{
    [Fact]
    public void The_architecture_page_quotes_real_code()
    {
        string snapshots = Path.Combine(Page.Checkout, "tests/Generator.Tests/Derivatives/Snapshots");
        string functions = Path.Combine(Page.Checkout, "generator/Generator/Ir/Functions.cs");
        string[] paths = [.. Directory.EnumerateFiles(snapshots, "*.verified.cs"), functions];
        string[] sources = Array.ConvertAll(paths, path => Unindented(File.ReadAllText(path)));

        var blocks = Page.Read("docs/architecture.md").Blocks("cs").ToList();
        Assert.NotEmpty(blocks);
        foreach (string excerpt in blocks.Select(block => Unindented(block.Lines.ToString())))
            Assert.Contains(sources, source => source.Contains(excerpt, StringComparison.Ordinal));
    }

    static string Unindented(string code) => string.Join('\n', code.Split('\n', StringSplitOptions.TrimEntries));
}
