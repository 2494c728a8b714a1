using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Lowers a virtual, abstract or interface call to a branch on the type of the data, with each implementation in the
/// project inlined. Any other type throws, which the user sees when the pattern is first read.
/// </summary>
internal sealed class Dispatcher(MethodPass pass) : Lowerer(pass)
{
    /// <summary>Reads a property whose getter depends on the type of its owner; null for any other member.</summary>
    public Value? TryRead(IMemberReferenceOperation reference, LValue? owner, LValue[] indices)
    {
        if (reference is not IPropertyReferenceOperation { Property.GetMethod: { } getter } read)
            return null;

        bool isVirtual = getter.IsOverridable() && read.Instance?.Syntax is not BaseExpressionSyntax;
        return isVirtual && owner is not null ? Call(getter, owner, indices, read) : null;
    }

    /// <summary>Returns the result; null if the method has none.</summary>
    public Value? Call(IMethodSymbol method, LValue receiver, LValue[] arguments, IOperation at)
    {
        IMethodSymbol declared = CallTargets.WithTypeArguments(method, Types);
        Value self = receiver.Read()!.Use();
        ITypeSymbol bound = BoundOf(self, method, at) ?? declared.ContainingType;
        bool isExact = bound.IsSealed || self is Composite && Source.Implementations.HasNoSubtypes(bound);
        if (isExact && bound is INamedTypeSymbol exact)
            return Run(CallTargets.ImplementationIn(exact, declared), method, receiver, arguments, at);
        if (self.Passive is null)
            throw LoweringErrors.Unreadable(method, at);

        // An implementation that makes the same call again, as the node of a tree does, comes back to the whole branch.
        var call = new Invocation(declared, receiver, arguments, at) { DispatchesOver = bound };
        return Pass.Calls.Recursion.Lower(call, CallOnData);
    }

    /// <summary>Calls a static member of an interface on a type parameter.</summary>
    public Value? CallStatic(IMethodSymbol method, ITypeSymbol parameter, LValue[] arguments, IOperation at)
    {
        IMethodSymbol declared = CallTargets.WithTypeArguments(method, Types);
        ITypeSymbol type = Types.Resolve(parameter);
        if (type is INamedTypeSymbol known)
            return Run(CallTargets.ImplementationIn(known, declared), method, null, arguments, at);

        // The type parameter is the model's own, so its argument is known only at run time.
        string actual = $"typeof({NameOf(type, at)})";
        return Branch(
            declared,
            type,
            at,
            candidate => Ir.Data(ExprType.Boolean, $"{actual} == typeof({NameOf(candidate, at)})"),
            found => Run(found.Method, method, null, arguments, at),
            () => ThrowUnknown(declared, actual)
        );
    }

    Value? CallOnData(Invocation call)
    {
        IOperation at = call.At;
        Expr data = call.Receiver!.Read()!.Passive ?? throw LoweringErrors.Unreadable(call.Method, at);
        string actual = $"{Template.Hole(0)}.GetType()";
        return Branch(
            call.Method,
            call.DispatchesOver!,
            at,
            candidate => Ir.Data(ExprType.Boolean, $"{actual} == typeof({NameOf(candidate, at)})", data),
            found => Run(found.Method, call.Method, Narrowed(data, found, at), call.Arguments, at),
            () => ThrowUnknown(call.Method, actual, data)
        );
    }

    /// <summary>Runs the implementation whose test holds.</summary>
    Value? Branch(
        IMethodSymbol method,
        ITypeSymbol bound,
        IOperation at,
        Func<INamedTypeSymbol, Expr> hasType,
        Func<Implementation, Value?> run,
        Action otherwise
    )
    {
        List<Implementation> known = Source.Implementations.Of(method, bound);
        if (known.Count == 0)
            throw LoweringErrors.Unreadable(method, at);

        Local result = Bindings.NewLocal(
            (at.Syntax, "dispatched"),
            method.Name,
            null,
            Types.Resolve(method.ReturnType)
        );
        Pass.Patterns.LowerFirstMatch([.. known.Select(ArmOf)], at, otherwise);
        return Bindings.Remove(result);

        PatternLowerer.Arm ArmOf(Implementation found) =>
            new(at, () => found.Types.Select(hasType).Aggregate(Graph.Or), () => Bindings[result] = run(found));
    }

    void ThrowUnknown(IMethodSymbol method, string actualType, params Expr[] holes)
    {
        string member = (method.AssociatedSymbol ?? method).ShortName();
        string before = Literals.Text($"The model uses '{member}' of the type '");
        string after = Literals.Text(
            $"', for which no derivatives were generated. Declare that type in the project of '{Source.Model.Name}', as internal or public; if it is generic, name it there with its type arguments."
        );
        Ir.EmitText($"throw new global::System.MissingMethodException({before} + {actualType} + {after});", holes);
    }

    Value? Run(IMethodSymbol? found, IMethodSymbol called, LValue? receiver, LValue[] arguments, IOperation at)
    {
        if (found is null)
            throw LoweringErrors.Unreadable(called, at);
        if (found.IsGenericMethod)
            found = found.ConstructedFrom.Construct([.. called.TypeArguments]);

        if (found.AssociatedSymbol is IPropertySymbol property && Source.BodyOf(found)?.Block is null)
            return ReadStored(property, receiver?.Read(), at);
        if (AttributeUse.On(found, "Derivative") is { } derivative)
            return Pass.Calls.Derivatives.Apply(found, derivative, receiver, arguments, at);

        PassOnWrites(found, called, at);
        return Pass.Inliner.Inline(found, receiver, arguments, at);
    }

    /// <summary>If the implementation writes active values to an array that it is given, the caller must know.</summary>
    void PassOnWrites(IMethodSymbol found, IMethodSymbol called, IOperation at)
    {
        int frame = Bindings.KeyOf(at.Syntax);
        for (int k = 0; k < found.Parameters.Length; k++)
        {
            IOperation? writer = Pass.Facts.WriterOf(KeyOfParameter(found, k));
            if (writer is not null && Pass.Facts.NoteScratch(KeyOfParameter(called, k), writer))
                throw new RestartException();
        }

        int KeyOfParameter(IMethodSymbol method, int k) =>
            Pass.Facts.Key(frame, method.OriginalDefinition.Parameters[k]);
    }

    /// <summary>Reads a property whose getter has no code to inline.</summary>
    Value ReadStored(IPropertySymbol property, Value? owner, IOperation at)
    {
        if (owner is Composite composite && FieldLayout.Find(composite.Type, property) is >= 0 and int position)
            return composite.Fields[position];
        if (owner is { Passive: null } || property.IsIndexer || Context.Parameters.AreReadBy(property))
            throw LoweringErrors.Unreadable(property, at);

        Expr[] holes = owner is null ? [] : [owner.Passive!];
        string holder = owner is null ? NameOf(property.ContainingType, at) : Template.Hole(0);
        string access = Source.CanReach(property)
            ? $"{holder}.{Symbols.Escaped(property.Name)}"
            : Source.PrivateData.TemplateOf(property) ?? throw LoweringErrors.Inaccessible(property, at.Syntax, Source);
        return new Scalar(Ir.Data(Types.Of(property.Type, at.Syntax), access, holes));
    }

    /// <summary>The data as the type that holds the implementation. The model stays itself, so that its members are known.</summary>
    LValue Narrowed(Expr data, Implementation found, IOperation at)
    {
        INamedTypeSymbol holder = found.Method.ContainingType;
        if (data == Graph.This && Source.Model.AndBases().Any(holder.Same))
            return LValue.Temporary(new Scalar(data));

        ExprType type = Types.Of(holder, at.Syntax);
        return LValue.Temporary(new Scalar(Ir.Data(type, $"({type.Name})(object){Template.Hole(0)}", data)));
    }

    /// <summary>The most exact type known of the receiver.</summary>
    ITypeSymbol? BoundOf(Value self, IMethodSymbol method, IOperation at)
    {
        if (self is Composite composite)
            return composite.Type;
        if (self.Passive == Graph.This)
            return Source.Model;

        // A method group is called at a place that names another method, and another object.
        bool isNamedHere = Operations.MemberOf(at).Same(method.AssociatedSymbol ?? method);
        return isNamedHere && Operations.OwnerOf(at)?.Type is { } written ? Types.Resolve(written) : null;
    }

    string NameOf(ITypeSymbol type, IOperation at) => Types.Name(type, at.Syntax);
}
