using Microsoft.CodeAnalysis;

namespace QepGen.Generator.Diagnostics;

/// <summary>Ends the reading of one method with an error at the user's line.</summary>
internal sealed class RefusalException(DiagnosticDescriptor rule, Location location, FormattableString message)
    : Exception(FormattableString.Invariant(message))
{
    public DiagnosticDescriptor Rule => rule;

    public Location Location => location;

    /// <param name="reachedFrom">The attributed method being read, which the message names if the fault lies in a helper.</param>
    public Diagnostic ToDiagnostic(IMethodSymbol? reachedFrom = null)
    {
        bool inHelper = reachedFrom is not null && !(reachedFrom.PartialImplementationPart ?? reachedFrom).DeclaringSyntaxReferences
            .Any(declaration => declaration.SyntaxTree == location.SourceTree && declaration.Span.Contains(location.SourceSpan));
        return Diagnostic.Create(rule, location, inHelper ? $"{Message} (Reached from '{reachedFrom!.Name}'.)" : Message);
    }
}

/// <summary>Ends the reading of code that has errors of its own. The compiler reports those, so we say nothing.</summary>
internal sealed class BrokenCodeException : Exception;
