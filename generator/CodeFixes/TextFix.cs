using System.Collections.Immutable;
using Microsoft.CodeAnalysis.CodeActions;

namespace QepGen.CodeFixes;

/// <summary>A fix, as the menu names it and as it changes the text.</summary>
internal sealed record Proposal(string Title, params TextChange[] Changes);

/// <summary>A fix that edits text, and so leaves the user's layout and comments alone.</summary>
internal abstract class TextFix(params string[] ids) : CodeFixProvider
{
    public sealed override ImmutableArray<string> FixableDiagnosticIds { get; } = [.. ids];

    public override FixAllProvider? GetFixAllProvider() => WellKnownFixAllProviders.BatchFixer;

    public sealed override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        SemanticModel? semantics = await context
            .Document.GetSemanticModelAsync(context.CancellationToken)
            .ConfigureAwait(false);
        if (semantics is null)
            return;

        SyntaxNode root = await semantics.SyntaxTree.GetRootAsync(context.CancellationToken).ConfigureAwait(false);
        SourceText text = await context.Document.GetTextAsync(context.CancellationToken).ConfigureAwait(false);
        if (Propose(root.FindNode(context.Span, getInnermostNodeForTie: true), semantics) is not { } proposal)
            return;
        context.RegisterCodeFix(
            CodeAction.Create(
                proposal.Title,
                _ => Task.FromResult(context.Document.WithText(text.WithChanges(proposal.Changes))),
                GetType().Name
            ),
            context.Diagnostics
        );
    }

    /// <summary>Null where the change is not mechanical.</summary>
    protected abstract Proposal? Propose(SyntaxNode underlined, SemanticModel semantics);
}
