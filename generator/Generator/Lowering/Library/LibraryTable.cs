namespace QepGen.Generator.Lowering;

/// <summary>Lowers a call of a library's method. Returns false if the rule does not cover this overload or these operands.</summary>
/// <param name="pass">The pass.</param>
/// <param name="call">The call.</param>
/// <param name="result">Its value; null if it has none.</param>
internal delegate bool LibraryRule(MethodPass pass, LibraryCall call, out Value? result);

/// <summary>A call of a method without source.</summary>
/// <param name="Operation">The user's code.</param>
/// <param name="Operands">The receiver, if any, and then the arguments in the order of the parameters.</param>
internal sealed record LibraryCall(IInvocationOperation Operation, IOperation[] Operands)
{
    /// <summary>The first operand as the user wrote it, before it became a span, an Array or a sequence.</summary>
    public IOperation Items => Operands[0].WithoutConversions();
}

/// <summary>The methods of the base library that may be given active values, each with the rule that lowers it.</summary>
internal static class LibraryTable
{
    /// <summary>Stands for every method of a type.</summary>
    const string Any = "*";

    static readonly string[] Spans = ["System.Span", "System.ReadOnlySpan", "System.MemoryExtensions"];
    static readonly string[] Arrays = ["System.Array"];
    static readonly string[] Lists = ["System.Collections.Generic.List", "System.Collections.Generic.ICollection"];

    static readonly string[] Dictionaries =
    [
        "System.Collections.Generic.Dictionary",
        "System.Collections.Generic.IDictionary",
        "System.Collections.Generic.IReadOnlyDictionary",
        "System.Collections.Generic.CollectionExtensions",
    ];

    /// <summary>The first entry that names a method and covers the call lowers it.</summary>
    static readonly Entry[] Entries =
    [
        new(["System.Math", "System.Double", "System.Int32", "QepGen.Smooth"], [Any], MathFunctions.Lower),
        new(["System.Numerics.Complex"], [Any], ComplexNumbers.Lower),
        new([.. Spans, .. Arrays, "System.Collections.Generic.List"], ["BinarySearch"], MathFunctions.Search),
        new(
            ["System.Diagnostics.Debug", "System.Diagnostics.Trace", "System.ArgumentOutOfRangeException"],
            [Any],
            Assertions.Lower
        ),
        new(Spans, ["Slice", "AsSpan"], ArrayMethods.Slice),
        new([.. Spans, .. Arrays, .. Lists], ["ToArray", "Clone"], ArrayMethods.ToArray),
        new(Arrays, ["GetLength"], ArrayMethods.GetLength),
        new([.. Spans, .. Arrays], ["Clear", "Fill"], ArrayMethods.Fill),
        new([.. Spans, .. Arrays], ["CopyTo"], ArrayMethods.CopyTo),
        new(Arrays, ["Copy"], ArrayMethods.Copy),
        new(["System.Linq.Enumerable"], [Any], QueryLowerer.Lower),
        new([.. Arrays, .. Lists], ["ForEach", "ConvertAll"], ElementwiseMethods.Lower),
        new(Lists, ["Add", "AddRange", "Clear"], ListLowerer.Change),
        new(Dictionaries, ["ContainsKey", "TryGetValue", "GetValueOrDefault"], PointCollections.LookUp),
    ];

    public static bool TryLower(MethodPass pass, IInvocationOperation call, out Value? result)
    {
        result = null;
        IMethodSymbol method = call.TargetMethod;
        if (pass.Context.Source.DeclarationOf(method) is not null)
            return false;

        // A call of generic mathematics, such as T.Exp(v), is one of the type that T stands for.
        ITypeSymbol owner =
            method.IsStatic && call.ConstrainedToType is { } generic
                ? pass.Bindings.Types.Resolve(generic)
                : method.ContainingType;
        string type = $"{owner.ContainingNamespace}.{owner.Name}";
        var libraryCall = new LibraryCall(call, Operations.OperandsOf(call));
        foreach (Entry entry in Entries)
        {
            if (entry.Names(type, method.Name) && entry.Rule(pass, libraryCall, out result))
                return true;
        }
        return false;
    }

    sealed record Entry(string[] Types, string[] Methods, LibraryRule Rule)
    {
        public bool Names(string type, string method) =>
            Types.Contains(type) && (Methods is [Any] || Methods.Contains(method));
    }
}
