using System.Reflection;
using Markdig;
using Markdig.Extensions.AutoIdentifiers;
using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace QepGen.Manual.Tests;

/// <summary>A <c>csharp</c> block, the line of the page on which its code starts, and the <c>text</c> block directly after it.</summary>
internal sealed record Listing(string Code, int Line, string? Output);

/// <summary>The README or a page under docs/. Its name is its path from the root of the checkout.</summary>
internal sealed class Page(string name, string text)
{
    public static readonly string Checkout = typeof(Page)
        .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
        .Single(entry => entry.Key == "Checkout")
        .Value!;

    static readonly MarkdownPipeline GitHub = new MarkdownPipelineBuilder()
        .UsePipeTables()
        .UseAutoIdentifiers(AutoIdentifierOptions.GitHub)
        .Build();

    readonly MarkdownDocument document = Markdown.Parse(text, GitHub);

    public static IEnumerable<string> Names =>
        Directory
            .EnumerateFiles(Path.Combine(Checkout, "docs"), "*.md")
            .Select(path => $"docs/{Path.GetFileName(path)}")
            .Order()
            .Prepend("README.md");

    public string Name => name;

    public IEnumerable<Listing> Listings => Blocks("csharp").Select(ToListing);

    public IEnumerable<string> Links => document.Descendants<LinkInline>().Select(link => link.Url ?? "");

    public IEnumerable<string?> Anchors =>
        document.Descendants<HeadingBlock>().Select(heading => heading.GetAttributes().Id);

    public static Page Read(string name) => new(name, File.ReadAllText(Path.Combine(Checkout, name)));

    public IEnumerable<FencedCodeBlock> Blocks(string language) =>
        document.Descendants<FencedCodeBlock>().Where(block => block.Info == language);

    static Listing ToListing(FencedCodeBlock block)
    {
        Block? next = block.Parent!.SkipWhile(sibling => sibling != block).ElementAtOrDefault(1);
        string? output = next is FencedCodeBlock { Info: "text" } shown ? shown.Lines.ToString() : null;

        // Markdig counts lines from 0, and the code starts below the fence.
        int firstLine = block.Line + 2;
        return new Listing(block.Lines.ToString(), firstLine, output);
    }
}
