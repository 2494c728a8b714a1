namespace QepGen.Generator.Diagnostics;

internal static class Report
{
    /// <param name="rule">The kind of fault.</param>
    /// <param name="location">What to underline.</param>
    /// <param name="message">Why, and what to write instead.</param>
    /// <param name="reachedFrom">The attributed method being read, which the message names if the fault lies in a helper.</param>
    public static Diagnostic At(
        DiagnosticDescriptor rule,
        Location location,
        string message,
        IMethodSymbol? reachedFrom = null
    )
    {
        bool inHelper =
            reachedFrom is not null
            && !(reachedFrom.PartialImplementationPart ?? reachedFrom).DeclaringSyntaxReferences.Any(declaration =>
                declaration.SyntaxTree == location.SourceTree && declaration.Span.Contains(location.SourceSpan)
            );
        return Diagnostic.Create(
            rule,
            location,
            inHelper ? $"{message} (Reached from '{reachedFrom!.Name}'.)" : message
        );
    }
}
