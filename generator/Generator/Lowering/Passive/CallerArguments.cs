using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// The arguments that the compiler fills in from the place of a call, such as <c>[CallerMemberName]</c>. A copy of the call
/// must spell them out, or they would describe the generated file.
/// </summary>
internal static class CallerArguments
{
    static readonly string[] Attributes =
    [
        "CallerMemberNameAttribute",
        "CallerFilePathAttribute",
        "CallerLineNumberAttribute",
        "CallerArgumentExpressionAttribute",
    ];

    /// <summary>Each as a named argument.</summary>
    public static IEnumerable<string> Of(IOperation? call)
    {
        foreach (IArgumentOperation argument in Operations.ArgumentsOf(call))
        {
            if (
                argument is not { ArgumentKind: ArgumentKind.DefaultValue, Parameter: { } parameter }
                || !Attributes.Any(parameter.HasAttribute)
            )
                continue;

            string? literal = argument.Value.DescendantsAndSelf().Last().ConstantValue.Value switch
            {
                string text => Literals.Text(text),
                int line => Literal.Integer(line),
                _ => null,
            };
            if (literal is not null)
                yield return $"{Symbols.Escaped(parameter.Name)}: {literal}";
        }
    }

    /// <summary>Whether a call has such arguments but no text to add them to, as that of Add in a collection initializer.</summary>
    public static bool CannotBeWritten(IOperation call) =>
        call is IInvocationOperation { IsImplicit: true } && Of(call).Any();

    public static DiagnosticException Error(ISymbol member, IOperation call) =>
        new(
            Errors.Unsupported,
            call.Where(),
            $"{call.Quoted()} calls '{member.ShortName()}' with caller information, which would differ in generated code. Write the call out, or move it to a helper that is given only data."
        );
}
