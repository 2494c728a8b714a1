namespace QepGen.Manual.Tests;

public class ListingTests
{
    /// <summary>The page of diagnostics shows wrong code on purpose, and the generator's tests check it.</summary>
    public static TheoryData<string> PagesWithCode =>
        [.. Page.Names.Where(name => name != "docs/diagnostics.md" && Page.Read(name).Listings.Any())];

    [Theory, MemberData(nameof(PagesWithCode))]
    public async Task A_page_compiles_runs_and_prints_what_it_shows(string name)
    {
        string[] faults = await PageProgram.Faults(Page.Read(name));
        Assert.True(faults.Length == 0, string.Join("\n\n", faults));
    }

    [Theory]
    [InlineData("Console.WriteLine(two + 1);", "page.md(6) shows\n2\nbut prints\n3")]
    [InlineData("Console.WriteLine(three);", "page.md(6,19): error CS0103")]
    [InlineData("[Qep(1)] partial class NoGoal;", "error QEP")]
    [InlineData("Console.WriteLine(two / (two - 2));", "DivideByZeroException")]
    public async Task A_faulty_listing_is_caught(string code, string fault)
    {
        var page = new Page(
            "page.md",
            $"```csharp\nint two = int.Parse(\"2\");\n```\n\n```csharp\n{code}\n```\n\n```text\n2\n```\n"
        );
        Assert.Contains(fault, Assert.Single(await PageProgram.Faults(page)), StringComparison.Ordinal);
    }
}
