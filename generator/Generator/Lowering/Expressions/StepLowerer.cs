using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Lowers steps: values that depend on the point but are piecewise constant, such as a floor or the entry of a table at a
/// variable's position. Each runs as the user's own code, and has the slope 0.
/// </summary>
internal sealed class StepLowerer(MethodPass pass) : Lowerer(pass)
{
    static readonly string[] Roundings = ["Floor", "Ceiling", "Round", "Truncate"];

    /// <summary>Each step, with the error that it is unless it selects the piece of a formula that has a slope.</summary>
    readonly List<(Expr Step, DiagnosticException Error, Frame Frame)> steps = [];

    /// <summary>What has been read from tables.</summary>
    readonly HashSet<Expr> entries = [];

    /// <summary>Refuses a step function through and through, whose slope of 0 could not guide a solver.</summary>
    public void Check(LoweredMethod method)
    {
        if (steps.Count == 0)
            return;

        var flow = new StepFlow(method.Body, entries);
        foreach ((Expr step, DiagnosticException error, Frame frame) in steps)
        {
            if (flow.SelectsPiece(step))
                continue;

            // The frame tells through which call in the model the step was reached.
            Bindings.Frame = frame;
            throw error;
        }
    }

    /// <summary>The cast of an active double to an int.</summary>
    public Expr Truncate(Expr value, IOperation at)
    {
        // On the side of a branch that is not taken, an overflow must not throw.
        string cast = OverflowContext.AroundExpression(Template.Of("(int){0}"), at.Syntax);
        return Step(ExprType.Integer, $"{Template.Hole(1)} ? {cast} : 0", [value, Ir.Predicate], at);
    }

    /// <summary>A rounding of <c>Math</c> or <c>double</c>; null for any other call.</summary>
    public Expr? TryRound(IInvocationOperation call, Func<Expr[]> lowerArguments)
    {
        if (!Roundings.Contains(call.TargetMethod.Name) || !Types.IsReal(call.Type))
            return null;

        Expr[] arguments = lowerArguments();
        string holes = string.Join(", ", Enumerable.Range(0, arguments.Length).Select(Template.Hole));
        return Step(ExprType.Real, $"double.{call.TargetMethod.Name}({holes})", arguments, call);
    }

    /// <summary>The remainder a − q b, where the whole number q is found from the exact remainder and so agrees with it.</summary>
    public Expr Remainder(Expr a, Expr b, bool isNearest, IOperation at)
    {
        string exact = isNearest ? "double.Ieee754Remainder({0}, {1})" : "{0} % {1}";
        Expr quotient = Graph.Data(ExprType.Real, Template.Of($"double.Round(({{0}} - {exact}) / {{1}})"), [a, b], 0);
        Warn(quotient, at);
        return Graph.Call("FusedMultiplyAdd", Graph.Negate(quotient), b, a);
    }

    /// <summary>A binary search of data for an active double; null for any other call.</summary>
    public Scalar? TrySearch(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod;
        if (
            method.Name != "BinarySearch"
            || Source.DeclarationOf(method) is not null
            || Operations.OperandsOf(call) is not [var items, var sought]
            || !sought.Type.IsDouble()
            || !Pass.Activity.IsPassive(items)
        )
            return null;

        string search = method.IsStatic
            ? $"{Types.Name(method.ContainingType, call.Syntax)}.BinarySearch({{0}}, {{1}})"
            : "{0}.BinarySearch({1})";
        return new Scalar(Step(ExprType.Integer, Template.Of(search), [LowerScalar(items), LowerScalar(sought)], call));
    }

    /// <summary>An element of a table of data, where an index or the row itself depends on the point.</summary>
    /// <remarks>Outside the table a double is NaN, so that the solver steps back as it does from any other domain's edge.</remarks>
    public Value LookUp(
        Expr table,
        IOperation array,
        Expr[] keys,
        IReadOnlyList<IOperation> written,
        IOperation element
    )
    {
        if (keys.Any(key => key.Type != ExprType.Integer) || InRange(array, keys.Length) is not { } isInRange)
            throw LoweringErrors.ActiveIndex(element);

        for (int k = 0; k < keys.Length; k++)
        {
            if (keys[k].IsActive)
                steps.Add((keys[k], LoweringErrors.ActiveIndex(written[k]), Bindings.Frame));
        }
        return Read(Types.Resolve(element.Type!), Views.IndexTemplate(keys.Length), depth: 0);

        Value Read(ITypeSymbol type, string path, int depth)
        {
            if (type.IsDouble())
                return Entry(type, $"{isInRange} ? {path} : double.NaN");
            if (type is IArrayTypeSymbol)
                return Entry(type, $"{isInRange} ? {path} : null");

            // An int has no such mark, so it throws where the user's code would.
            if (Types.IsPrimitive(type))
                return Entry(type, $"{Template.Hole(keys.Length + 1)} ? {path} : default", Ir.Predicate);

            bool isPlain = type.IsValueType || depth == 0 && Source.Implementations.HasNoSubtypes(type);
            if (!isPlain || !Pass.Composites.CanTakeApart(type))
                return new Poison(LoweringErrors.ActiveIndex(element));
            return new Composite(type, [.. FieldLayout.Of(type).Select(member => ReadMember(member, path, depth))]);
        }

        Value ReadMember(ISymbol member, string path, int depth) =>
            member is not IParameterSymbol && FieldLayout.IsStored(member, writing: false) && Source.CanReach(member)
                ? Read(member.ValueType()!, $"{path}.{Symbols.Escaped(member.Name)}", depth + 1)
                : new Poison(LoweringErrors.Inaccessible(member, element.Syntax, Source));

        Scalar Entry(ITypeSymbol type, string template, params Expr[] more)
        {
            Expr entry = Ir.Data(Types.Of(type, element.Syntax), template, [table, .. keys, .. more]);
            entries.Add(entry);
            return new Scalar(entry);
        }
    }

    /// <summary>The template that tests the indices; null unless it is an array, a span or a list.</summary>
    string? InRange(IOperation array, int rank)
    {
        ITypeSymbol type = Types.Resolve(array.Type!);
        bool isList =
            type.Name is "List" or "IList" or "IReadOnlyList" or "ImmutableArray" && Source.DeclarationOf(type) is null;
        if (!isList && type.ElementType() is null)
            return null;

        string size = type.Name.EndsWith("List", StringComparison.Ordinal) ? "Count" : "Length";
        IEnumerable<string> tests = Enumerable
            .Range(0, rank)
            .Select(k => $"{{{k + 1}}} >= 0 && {{{k + 1}}} < {{0}}.{(rank == 1 ? size : $"GetLength({k})")}");
        return Template.Of(string.Join(" && ", type is IArrayTypeSymbol ? tests.Prepend("{0} != null") : tests));
    }

    Expr Step(ExprType type, string template, Expr[] operands, IOperation at)
    {
        Expr step = Graph.Data(type, template, operands, Ir.MemoryVersion);

        // The rounding of a step is that step again, and needs no second remark.
        if (operands.Any(operand => operand.HasInputs))
        {
            steps.Add((step, LoweringErrors.NoDerivative(at), Bindings.Frame));
            Warn(step, at);
        }
        return Ir.EvaluateHere(step);
    }

    void Warn(Expr step, IOperation at)
    {
        if (step.IsActive)
            Pass.WarningSites.Add(new WarningSite(SiteKind.Kink, at, step));
    }
}
