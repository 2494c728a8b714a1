using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;

namespace QepGen.Generator.Lowering;

/// <summary>Makes the values of the user's own type that hold variables.</summary>
internal static class TypedPoints
{
    /// <summary>The value of the twin's type whose double at position p is element p of the flat view.</summary>
    /// <param name="pass">The pass.</param>
    /// <param name="twin">Gives the positions.</param>
    /// <param name="flat">All of x, of y or of a parameter; or the scratch memory that an operator fills.</param>
    /// <param name="at">Where to report a fault.</param>
    public static Value Over(MethodPass pass, Twin twin, View flat, IOperation at) =>
        throw new DiagnosticException(
            Errors.Unsupported,
            at.Where(),
            $"'{twin.Layout.Type.Name}' cannot stand for {flat.Storage} in '{pass.Bindings.Frame.Method.Name}'. Take a ReadOnlySpan<double>."
        );
}
