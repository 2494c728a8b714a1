using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;

namespace QepGen.Generator.Lowering;

// Which code a call runs, if any, and why some cannot be known.
internal sealed partial class Interpreter
{
    /// <summary>The method that runs, where the receiver's type settles that.</summary>
    IMethodSymbol Dispatch(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        if (!call.IsVirtual || !IsExact(call.Instance))
            return method;
        var type = (INamedTypeSymbol)Types.Resolve(call.Instance!.Type!);
        IMethodSymbol? found = Types
            .Resolve(method.ContainingType)
            .GetMembers(method.Name)
            .OfType<IMethodSymbol>()
            .First(member => member.OriginalDefinition.Same(method.OriginalDefinition));
        if (found.ContainingType.TypeKind == TypeKind.Interface)
            found = type.FindImplementationForInterfaceMember(found) as IMethodSymbol ?? throw Unreadable(method, call);
        found = type.AndBases()
            .SelectMany(owner => owner.GetMembers(method.Name))
            .OfType<IMethodSymbol>()
            .FirstOrDefault(member => Overrides(member, found))
            ?? found;
        return method.IsGenericMethod ? found.Construct([.. method.TypeArguments]) : found;

        static bool Overrides(IMethodSymbol member, IMethodSymbol original) =>
            member.OverriddenMethod is { } above && (above.Same(original) || Overrides(above, original));
    }

    bool IsExact(IOperation? instance) =>
        instance?.Type is { } type
        && Types.Resolve(type) is INamedTypeSymbol { IsSealed: true, TypeKind: not TypeKind.Delegate };

    /// <summary>Whether the compiler drops the call, since the method is [Conditional] on symbols that are not defined.</summary>
    static bool IsLeftOut(IInvocationOperation call) =>
        call.TargetMethod.IsConditional
        && !call
            .TargetMethod.GetAttributes()
            .Where(attribute => attribute.AttributeClass?.Name == "ConditionalAttribute")
            .Any(attribute =>
                IsDefined(attribute.ConstructorArguments.FirstOrDefault().Value as string, call.Syntax.SyntaxTree)
            );

    /// <summary>By the project, or by #define and #undef, which can stand only before a file's first token.</summary>
    static bool IsDefined(string? symbol, SyntaxTree file)
    {
        bool defined = file.Options.PreprocessorSymbolNames.Contains(symbol);
        foreach (SyntaxNode? directive in file.GetRoot().GetLeadingTrivia().Select(trivia => trivia.GetStructure()))
        {
            if (directive is DefineDirectiveTriviaSyntax { IsActive: true } define && define.Name.ValueText == symbol)
                defined = true;
            if (
                directive is UndefDirectiveTriviaSyntax { IsActive: true } undefine
                && undefine.Name.ValueText == symbol
            )
                defined = false;
        }
        return defined;
    }

    /// <summary>Whether it only checks or prints its arguments, so that no value comes back through it.</summary>
    static bool IsCheck(IMethodSymbol method) =>
        method is { IsStatic: true, ReturnsVoid: true, DeclaringSyntaxReferences.IsEmpty: true }
        && method.ContainingType.ToDisplayString()
            is "System.Diagnostics.Debug"
                or "System.Diagnostics.Trace"
                or "System.ArgumentOutOfRangeException";

    static RefusalException Unreadable(ISymbol member, IOperation at)
    {
        if (member is IMethodSymbol step && IsStep(step))
            return NoDerivative(at);
        string name = member.ToDisplayString(SymbolDisplayFormat.CSharpShortErrorMessageFormat);
        FormattableString message = member switch
        {
            IMethodSymbol { MethodKind: MethodKind.DelegateInvoke } => (FormattableString)
                $"{at.Quoted()} gives a variable to a delegate, whose code is not known until run time. Call a method directly.",
            _ when member.IsOverridable() =>
                $"{at.Quoted()} gives a variable to '{name}', which can be overridden, so its code is not known until run time. Seal it, or switch between methods that are not virtual.",
            { ContainingType.Name: "Enumerable" or "List" } =>
                $"{at.Quoted()} gives a variable to '{name}', whose source cannot be read. Use a loop, and a double[] to hold values.",
            _ =>
                $"{at.Quoted()} gives a variable to '{name}', whose source is not in this project. Write the formula out, or call it from a method 'double M(double z)' marked [Derivative].",
        };
        return new(Errors.UnreadableCall, at.Where(), message);
    }
}
