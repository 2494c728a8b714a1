namespace QepGen.Generator.Diagnostics;

/// <summary>Ends the work on one method or member with an error at the user's line.</summary>
internal sealed class DiagnosticException(DiagnosticDescriptor rule, Location location, FormattableString message)
    : Exception(FormattableString.Invariant(message))
{
    public DiagnosticDescriptor Rule => rule;
    public Location Location => location;

    public Diagnostic ToDiagnostic(IMethodSymbol? reachedFrom = null) =>
        Report.At(rule, location, Message, reachedFrom);
}

/// <summary>Ends the work on code that has errors of its own. The compiler reports those, so we say nothing.</summary>
internal sealed class BrokenCodeException : Exception;
