namespace QepGen.Manual.Tests;

public class ExcerptTests
{
    [Fact]
    public void The_architecture_page_quotes_real_code()
    {
        string[] sources =
        [
            .. Directory
                .EnumerateFiles(
                    Path.Combine(Page.Checkout, "tests/Generator.Tests/Derivatives/Snapshots"),
                    "*.verified.cs"
                )
                .Append(Path.Combine(Page.Checkout, "generator/Generator/Ir/Functions.cs"))
                .Select(path => Unindented(File.ReadAllText(path))),
        ];
        string[] excerpts =
        [
            .. Page.Read("docs/architecture.md").Blocks("cs").Select(block => Unindented(block.Lines.ToString())),
        ];
        Assert.NotEmpty(excerpts);
        Assert.All(excerpts, excerpt =>
            Assert.Contains(sources, source => source.Contains(excerpt, StringComparison.Ordinal))
        );

        static string Unindented(string code) => string.Join('\n', code.Split('\n', StringSplitOptions.TrimEntries));
    }
}
