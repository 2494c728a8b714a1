using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers the attributed method itself: it supplies the arguments, and makes outputs of the result.</summary>
internal sealed class EntryLowerer(MethodPass pass) : Lowerer(pass)
{
    /// <summary>Takes over the returns of a bool method and of its bool helpers.</summary>
    public RowLowerer Rows { get; } = new(pass);

    ITypeSymbol Real => Source.Compilation.GetSpecialType(SpecialType.System_Double);

    /// <param name="declared">The method.</param>
    /// <param name="aggregate">For an aggregate, the point that it is called on.</param>
    public LoweredMethod LowerMethod(DeclaredMethod declared, AggregateKey? aggregate)
    {
        IMethodSymbol method = declared.Symbol;
        MethodShape shape = declared.Shape;
        if (Source.BodyOf(method) is not { Block: not null } body)
            throw new DiagnosticException(
                Errors.UnreadableCall,
                method.Locations[0],
                $"'{method.Name}' has no body to differentiate. Give it one."
            );
        if (Context.State.FindRunningCounter(method) is { } counter)
            throw counter;

        Bindings.Frame.Body = body;
        List<Value> arguments = [.. StoragesOf(shape, aggregate).Select(storage => PointIn(storage, body.Root))];
        IParameterSymbol[] rest = [.. method.Parameters.Skip(arguments.Count)];
        Expr[] indices = DeclareIndices(shape, rest);
        if (shape.FillsSpan)
        {
            LowerFilling(declared, arguments, body.Root);
        }
        else
        {
            arguments.AddRange(rest.Select((parameter, k) => KeyOf(shape, indices, parameter, k, body.Root)));
            shape = LowerResult(declared, [.. arguments.Select(LValue.Temporary)], indices, body.Root);
        }

        return new LoweredMethod(shape, indices, Ir.Block)
        {
            Aggregate = aggregate,
            ChangesObjects = Ir.ChangesObjects,
            Reads = [.. Pass.AggregatesRead.Distinct()],
        };
    }

    /// <summary>An operator and a condition take x, a method with two points x and y, and any other y.</summary>
    static Storage[] StoragesOf(MethodShape shape, AggregateKey? aggregate)
    {
        if (shape.HasTwoPoints)
            return [Storage.X, Storage.Y];
        return shape.Role == Role.Operator || shape.IsCondition || aggregate is { OnX: true }
            ? [Storage.X]
            : [Storage.Y];
    }

    Value PointIn(Storage storage, IOperation at)
    {
        var flat = new View(storage, Real, Graph.Integer(0), [Ir.VariableCount]);
        return Context.Model.Point is { } twin ? TypedPoints.Over(Pass, twin, flat, at) : flat;
    }

    /// <summary>An aggregate has one index, its instance, however many the user's method takes.</summary>
    Expr[] DeclareIndices(MethodShape shape, IParameterSymbol[] parameters)
    {
        bool isNumbered = shape.IsCondition && shape.Indices > 0 || shape is { Role: Role.Aggregate, Indices: > 1 };
        IEnumerable<string> names = isNumbered
            ? ["instance"]
            : parameters.Take(shape.Indices).Select((index, k) => index.Name + (shape.SetOf(k) is null ? "" : "Index"));
        return [.. names.Select(name => Graph.Variable(ExprType.Integer, isActive: false, name))];
    }

    /// <summary>The argument for one of the method's indices or keys.</summary>
    Scalar KeyOf(MethodShape shape, Expr[] indices, IParameterSymbol parameter, int k, IOperation at)
    {
        Expr position = indices[Math.Min(k, indices.Length - 1)];
        if (indices.Length < shape.Indices)
        {
            for (int inner = shape.Indices - 1; inner > k; inner--)
                position = Graph.Divide(position, Ir.ValueOf(shape.Counts[inner]));
            if (k > 0)
                position = Graph.Remainder(position, Ir.ValueOf(shape.Counts[k]));
        }
        if (shape.SetOf(k) is not { } set)
            return new Scalar(position);
        Expr key = Ir.Data(Types.Of(parameter.Type, at.Syntax), Template.Of(set + "[{0}]"), position);
        bool isFromParameter =
            Context.Model.Setup.Collections.TryGetValue(set, out ISymbol? collection)
            && Context.Parameters.AreReadBy(collection);
        return new Scalar(isFromParameter ? ElementOfParameter(collection!, key, position, parameter) : key);
    }

    /// <summary>A key that is an element of a parameter moves with it. Only a double can be followed, since any other is still a key.</summary>
    Expr ElementOfParameter(ISymbol collection, Expr key, Expr position, IParameterSymbol parameter)
    {
        if (VariableLayoutReader.Read(parameter.Type, parameter.Locations[0]) is null)
            return key;
        if (
            Context.Parameters.PositionOf(collection) is { } own
            && parameter.Type.IsDouble()
            && Context.Parameters.TwinOf(own)?.Layout.Key is null
        )
            return Graph.Input(Op.Parameter, own, position, key);
        if (IsOnlyKeyOf(collection, parameter.Type))
            return key;
        throw new DiagnosticException(
            Errors.Unsupported,
            parameter.Locations[0],
            $"'{parameter.Name}' is a key from '{collection.Name}', so the numbers in it are not followed. Take an int, and read the parameter at that index."
        );
    }

    bool IsOnlyKeyOf(ISymbol collection, ITypeSymbol key) =>
        Context.Parameters.PositionOf(collection) is { } own && key.Same(Context.Parameters.TwinOf(own)?.Layout.Key);

    void LowerFilling(DeclaredMethod declared, List<Value> points, IOperation at)
    {
        View outputs = Pass.Scratch.Allocate(Real, [Ir.ValueOf(declared.Shape.Counts[0])], at);
        bool isNamed = !declared.Symbol.Parameters[points.Count].Type.IsSpan();
        LValue filled = isNamed
            ? TypedPoints.PlaceOver(Pass, Context.Model.Point!, outputs, at)
            : LValue.Temporary(outputs);
        Inline(declared, [.. points.Select(LValue.Temporary), filled], at);
        Ir.Block.Add(
            new Statement(StatementKind.OutputAll, [], [outputs.Offset, outputs.Length])
            {
                IsEquality = declared.Shape.Equality,
            }
        );
    }

    /// <summary>Returns the shape with what the body has shown of it.</summary>
    MethodShape LowerResult(DeclaredMethod declared, LValue[] arguments, Expr[] indices, IOperation at)
    {
        MethodShape shape = declared.Shape;
        if (!declared.Symbol.ReturnType.IsBool())
        {
            EmitOutput(shape, Inline(declared, arguments, at)?.AsScalar(at), indices);
            return shape;
        }
        if (shape.IsCondition)
        {
            var condition = new ConditionValue(Ir, Pass.Nodes);
            InlineRows(condition);
            EmitOutput(shape, condition.Value, indices);
            return shape with { Relation = condition.Relation };
        }

        var rows = new ConstraintRows(Ir, Pass.Nodes);
        InlineRows(rows);
        rows.Finish();
        if (rows.IsEmpty)
            throw new DiagnosticException(
                Errors.BadComparison,
                declared.Symbol.Locations[0],
                $"'{shape.Name}' returns no comparison of the point, so it binds nothing. Compare doubles with <=, >= or ==."
            );
        return shape;

        void InlineRows(IRowSink sink)
        {
            Rows.Sink = sink;
            Rows.InCall(at, () => Inline(declared, arguments, at));
        }
    }

    Value? Inline(DeclaredMethod declared, LValue[] arguments, IOperation at)
    {
        LValue? receiver = declared.Symbol.IsStatic ? null : LValue.Temporary(new Scalar(Graph.This));
        return Pass.Calls.LowerCall(declared.Symbol, receiver, arguments, at, isVirtual: true);
    }

    /// <summary>The result is null if the method always throws.</summary>
    void EmitOutput(MethodShape shape, Expr? result, Expr[] indices)
    {
        Expr value = result is null ? Graph.Real(0) : Pass.Nodes.OnNodes(result);
        if (shape is { IsCondition: true, Role: Role.Player })
            value = CostOfMarket(value, shape, indices);
        Ir.Block.Add(
            new Statement(StatementKind.Output, [], [shape.Maximize ? Graph.Negate(value) : value])
            {
                IsEquality = shape.Equality,
            }
        );
    }

    /// <summary>F(x)(y − x) in the condition's own variable. Its slope by y is F, so the player's KKT conditions are the condition.</summary>
    Expr CostOfMarket(Expr field, MethodShape shape, Expr[] indices)
    {
        string first = $"{Context.Model.Point!.Holder}.First({Literal.Integer(shape.Choices[0].Member)})";
        Expr variable = indices.Aggregate(Ir.Data(ExprType.Integer, first), Graph.Add);
        Expr move = Graph.Subtract(Graph.Input(Op.Y, 0, variable), Graph.Input(Op.X, 0, variable));
        return Graph.Multiply(Pass.Nodes.AsNode(field), move);
    }
}
