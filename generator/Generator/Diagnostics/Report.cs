namespace QepGen.Generator.Diagnostics;

/// <summary>Makes diagnostics that lead the reader from the model to a fault in a helper, and back.</summary>
internal static class Report
{
    /// <param name="rule">The kind of fault.</param>
    /// <param name="location">What to underline.</param>
    /// <param name="message">Why, and what to write instead.</param>
    /// <param name="reachedFrom">The attributed method, which the message names if the fault lies in a helper.</param>
    public static Diagnostic At(
        DiagnosticDescriptor rule,
        Location location,
        string message,
        IMethodSymbol? reachedFrom = null
    )
    {
        bool isInHelper =
            reachedFrom is not null
            && !(reachedFrom.PartialImplementationPart ?? reachedFrom).DeclarationHolds(location);
        return Diagnostic.Create(
            rule,
            location,
            isInHelper ? $"{message} (Reached from '{reachedFrom!.Name}'.)" : message
        );
    }

    /// <summary>
    /// An error in another class, repeated at the model's call. While a file is edited, an analyzer's diagnostics are
    /// underlined only within the class that it was asked about.
    /// </summary>
    public static Diagnostic AtCall(DiagnosticException error, Location call)
    {
        FileLinePositionSpan fault = error.Location.GetLineSpan();
        string file = fault.Path.Substring(fault.Path.LastIndexOfAny(['/', '\\']) + 1);
        string message = FormattableString.Invariant(
            $"This leads to a fault in line {fault.StartLinePosition.Line + 1} of '{file}': {error.Message}"
        );
        return Diagnostic.Create(error.Rule, call, additionalLocations: [error.Location], messageArgs: message);
    }

    /// <summary>Whether the location lies in the text that declares the symbol.</summary>
    public static bool DeclarationHolds(this ISymbol symbol, Location location) =>
        symbol.DeclaringSyntaxReferences.Any(part =>
            part.SyntaxTree == location.SourceTree && part.Span.Contains(location.SourceSpan)
        );
}
