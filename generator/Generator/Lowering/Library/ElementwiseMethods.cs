using QepGen.Generator.Declarations;

namespace QepGen.Generator.Lowering;

/// <summary>The <see cref="LibraryRule"/> for ForEach and ConvertAll, of arrays and of lists.</summary>
internal static class ElementwiseMethods
{
    public static bool Lower(MethodPass pass, LibraryCall call, out Value? result)
    {
        IInvocationOperation at = call.Operation;
        result = null;
        if (
            pass.Activity.IsPassive(call.Operands[1])
            && pass.Activity.IsPassive(call.Items)
            && pass.Origins.WriterOf(at) is null
        )
            return false;

        TypeNames types = pass.Bindings.Types;
        ITypeSymbol type = types.Resolve(call.Operands[0].Type!);
        ITypeSymbol element = type.ElementType() ?? ((INamedTypeSymbol)type).TypeArguments[0];
        Sequence items = pass.Sequences.Of(pass.Expressions.LowerValue(call.Operands[0]), type, element, call.Items);
        Closure function = pass.Closures.LowerFunction(call.Operands[1], at);
        var traversal = new Traversal(at);
        if (at.TargetMethod.ReturnsVoid)
        {
            pass.Traversals.ForEach(items, traversal, item =>
                pass.Closures.Call(function, [LValue.Temporary(item)], traversal)
            );
            return true;
        }

        ITypeSymbol converted = types.Resolve(at.TargetMethod.TypeArguments.Last());
        Sequence results = new Projections(pass).Select(items, function, converted, at);
        result =
            at.Type is IArrayTypeSymbol
                ? pass.Sequences.ToArray(results, traversal)
                : pass.Sequences.ToList(results, traversal);
        return true;
    }
}
