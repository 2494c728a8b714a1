using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>A value that exists only while the method is lowered, so that no variable of the generated code can hold it.</summary>
/// <param name="Origin">The user's code that makes it.</param>
internal abstract record OpaqueValue(IOperation Origin) : Value
{
    public override IEnumerable<Expr> Parts => [];

    public override AbstractType AbstractType =>
        new PoisonType(
            new DiagnosticException(
                Errors.UnreadableCall,
                Origin.Where(),
                $"{Origin.Quoted()} works on a variable, and a branch or a loop decides whether it is used. Use it where it is made, or put the choice inside a lambda."
            )
        );

    public override Value Map(Func<Expr, Expr> replace) => this;
}
