namespace QepGen.Manual.Tests;

public class LinkTests
{
    public static TheoryData<string> Pages => [.. Page.Names];

    [Theory, MemberData(nameof(Pages))]
    public void Links_lead_to_files_and_headings_that_exist(string name) => Assert.Empty(Broken(Page.Read(name)));

    [Fact]
    public void The_README_links_to_every_page() =>
        Assert.Empty(Page.Names.Skip(1).Except(Page.Read("README.md").Links));

    [Fact]
    public void A_broken_link_is_caught()
    {
        var page = new Page(
            "docs/page.md",
            "# A `title`\n[a](#a-title) [b](#none) [c](../README.md#qepgen) [d](../README.md#none) ![e](none.svg)"
        );
        Assert.Equal(["#none", "../README.md#none", "none.svg"], Broken(page));
    }

    static IEnumerable<string> Broken(Page page) =>
        page.Links.Where(link => !link.Contains("://", StringComparison.Ordinal) && !TargetExists(page, link));

    static bool TargetExists(Page page, string link)
    {
        string[] parts = link.Split('#');
        string file = Path.Combine(Path.GetDirectoryName(page.Name)!, parts[0]);
        if (!Path.Exists(Path.Combine(Page.Checkout, file)))
            return false;
        if (parts is not [string path, string anchor])
            return true;

        Page target = path == "" ? page : Page.Read(file);
        return target.Anchors.Contains(anchor);
    }
}
