using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>The errors that several parts of the lowering raise.</summary>
internal static class LoweringErrors
{
    /// <summary>The functions of Math and double that are piecewise constant, or jump.</summary>
    static readonly string[] StepFunctions =
    [
        "Floor",
        "Ceiling",
        "Round",
        "Truncate",
        "Sign",
        "IEEERemainder",
        "Ieee754Remainder",
        "ILogB",
        "BitIncrement",
        "BitDecrement",
        "ConvertToInteger",
        "ConvertToIntegerNative",
    ];

    public static DiagnosticException Unsupported(
        IOperation at,
        string advice = "Write it with doubles, arrays of them, tuples or structs of your own, and plain statements."
    ) =>
        new(
            Errors.Unsupported,
            at.Where(),
            $"{at.Quoted()} depends on a variable, and cannot be differentiated. {advice}"
        );

    public static DiagnosticException Escapes(IOperation write) =>
        new(
            Errors.Escapes,
            write.Where(),
            $"{write.Quoted()} stores something that depends on a variable where its derivative cannot follow. Keep it in a local, a struct, or a double[] or double[,] that is created in this call."
        );

    public static DiagnosticException PredicatedEffect(IOperation at) =>
        new(
            Errors.Escapes,
            at.Where(),
            $"{at.Quoted()} changes an object under a condition that depends on a variable. Change a local number, or an element of a double[] that is created in this call."
        );

    public static DiagnosticException NoDerivative(IOperation at) =>
        new(
            Errors.Jumps,
            at.Where(),
            $"{at.Quoted()} jumps as a variable changes, and is flat in between, so its derivative cannot guide a solver. Keep it a double and round the answer after solving, or write a gradual step with Smooth.Step."
        );

    public static DiagnosticException SearchByComparisons(IOperation loop) =>
        new(
            Errors.Jumps,
            loop.Where(),
            $"{loop.Quoted()} finds its result by comparisons alone, as a bisection does, so its derivative would not be that of the root. Move it to a method 'double M(double z)' and mark that [Derivative], take a fixed number of Newton steps, or make the root a variable with an equation of its own."
        );

    public static DiagnosticException ActiveLoop(IOperation at) =>
        new(
            Errors.ActiveLoop,
            at.Where(),
            $"How long the loop at {at.Quoted()} runs depends on a variable. Give it a 'for' with a fixed number of passes, or move it to a method 'double M(double z)' and mark that [Derivative]."
        );

    public static DiagnosticException ActiveIndex(IOperation at) =>
        new(
            Errors.ActiveIndex,
            at.Where(),
            $"{at.Quoted()} depends on a variable, and is used as an index or a length. Loop over all the elements, and choose among their values with 'if'."
        );

    public static DiagnosticException ActiveReference(IOperation branch) =>
        new(
            Errors.ActiveIndex,
            branch.Where(),
            $"Which array or object is used after {branch.Quoted()} depends on a variable. Choose between numbers, or structs of them, instead."
        );

    public static DiagnosticException OutOfRange(IOperation at, Expr start, Expr count, Expr length)
    {
        double reached = start.Number < 0 ? start.Number : start.Number + count.Number - 1;
        string limit = length.IsConstant
            ? FormattableString.Invariant($"there are {length.Number} elements, numbered from 0")
            : "elements are numbered from 0";
        return new(Errors.IndexOutOfRange, at.Where(), $"{at.Quoted()} reaches element {reached}, but {limit}.");
    }

    public static DiagnosticException UnknownDelegate(IOperation function, IOperation call) =>
        new(
            Errors.UnreadableCall,
            function.Where(),
            $"{call.Quoted()} works on a variable, and the code of the delegate {function.Quoted()} is not known until run time. Write a lambda here, or name a method."
        );

    /// <summary>A member whose code is not known is given an active value.</summary>
    public static DiagnosticException Unreadable(ISymbol member, IOperation at)
    {
        if (member is IMethodSymbol method && IsStepFunction(method))
            return NoDerivative(at);

        string name = member.ShortName();
        string cause = member switch
        {
            IMethodSymbol { MethodKind: MethodKind.DelegateInvoke } =>
                "a delegate, whose code is not known until run time. Call a method, or a lambda that is made during the call.",
            _ when member.IsOverridable() =>
                $"'{name}', which can be overridden, and whose code for this object is not known. Implement it in an internal or public type of this project; if the object holds variables, seal its class.",
            { ContainingType.Name: "Enumerable" or "List" } =>
                $"'{name}', which is not among the operators of LINQ and the methods of List that can be differentiated. Write a loop.",
            _ =>
                $"'{name}', whose source is not in this project. Write the formula out, or call it from a method 'double M(double z)' marked [Derivative].",
        };
        return new(Errors.UnreadableCall, at.Where(), $"{at.Quoted()} gives a variable to {cause}");
    }

    /// <summary>Generated code, which lies in the model's class, cannot name the symbol.</summary>
    public static DiagnosticException Inaccessible(ISymbol symbol, SyntaxNode at, SourceIndex source)
    {
        string model = source.Model.Name;
        if (symbol is IParameterSymbol or IFieldSymbol { AssociatedSymbol: not null })
        {
            string name = symbol is IFieldSymbol ? "field" : symbol.Name;
            return new(
                Errors.Inaccessible,
                at.GetLocation(),
                $"The derivatives are generated into '{model}', which cannot read '{name}' of '{symbol.ContainingType.Name}'. Keep it in an internal or public field or property, and read that here."
            );
        }
        return new(
            Errors.Inaccessible,
            at.GetLocation(),
            $"The derivatives are generated into another part of '{model}', which cannot reach '{symbol.ShortName()}'. Make it internal or public."
        );
    }

    public static DiagnosticException Hidden(ISymbol member, IOperation at, SourceIndex source) =>
        new(
            Errors.Inaccessible,
            at.Where(),
            $"The derivatives are generated into '{source.Model.Name}', where another member hides '{member.ContainingType.Name}.{member.Name}'. Rename one of them."
        );

    static bool IsStepFunction(IMethodSymbol method)
    {
        INamedTypeSymbol owner = method.ContainingType;
        bool reinterprets = owner.IsSystem("BitConverter") || owner.IsSystem("Convert") || owner.Name == "Unsafe";
        return reinterprets || (owner.IsSystem("Math") || owner.IsDouble()) && StepFunctions.Contains(method.Name);
    }
}
