namespace QepGen.Generator.Diagnostics;

/// <summary>Ends the reading of one method with an error at the user's line.</summary>
internal sealed class RefusalException(DiagnosticDescriptor rule, Location location, FormattableString message)
    : Exception(FormattableString.Invariant(message))
{
    public DiagnosticDescriptor Rule => rule;

    public Location Location => location;

    public Diagnostic ToDiagnostic(IMethodSymbol? reachedFrom = null) =>
        Report.At(rule, location, Message, reachedFrom);
}

/// <summary>Ends the reading of code that has errors of its own. The compiler reports those, so we say nothing.</summary>
internal sealed class BrokenCodeException : Exception;
