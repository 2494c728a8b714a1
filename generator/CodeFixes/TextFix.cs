using System.Collections.Immutable;
using Microsoft.CodeAnalysis.CodeActions;

namespace QepGen.CodeFixes;

/// <summary>A fix, as the menu names it and as it changes the text.</summary>
internal sealed record Mend(string Title, params TextChange[] Changes);

/// <summary>A fix that edits text, and so leaves the user's layout and comments alone.</summary>
internal abstract class TextFix(params string[] ids) : CodeFixProvider
{
    public sealed override ImmutableArray<string> FixableDiagnosticIds { get; } = [.. ids];

    public override FixAllProvider? GetFixAllProvider() => WellKnownFixAllProviders.BatchFixer;

    public sealed override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        if (
            await context.Document.GetSemanticModelAsync(context.CancellationToken).ConfigureAwait(false)
            is not { } semantics
        )
            return;
        SyntaxNode root = await semantics.SyntaxTree.GetRootAsync(context.CancellationToken).ConfigureAwait(false);
        SourceText text = await context.Document.GetTextAsync(context.CancellationToken).ConfigureAwait(false);
        if (Propose(root.FindNode(context.Span, getInnermostNodeForTie: true), semantics) is not { } mend)
            return;
        context.RegisterCodeFix(
            CodeAction.Create(
                mend.Title,
                _ => Task.FromResult(context.Document.WithText(text.WithChanges(mend.Changes))),
                GetType().Name
            ),
            context.Diagnostics
        );
    }

    /// <summary>Null where the mend is not mechanical.</summary>
    protected abstract Mend? Propose(SyntaxNode underlined, SemanticModel semantics);
}
