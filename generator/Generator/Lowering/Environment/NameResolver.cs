using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Finds what a name stands for, without lowering any code.</summary>
internal sealed class NameResolver(SourceIndex source, IrBuilder ir, Bindings bindings, Composites composites)
{
    /// <summary>The object whose initializer is being lowered.</summary>
    public LValue? Initialized { get; set; }

    /// <summary>The lvalue of a local, a parameter or <c>this</c>; null for one that is not followed.</summary>
    public LValue? Resolve(IOperation name)
    {
        LValue? self = bindings.Frame.This;
        if (name is IInstanceReferenceOperation instance)
        {
            return instance.ReferenceKind switch
            {
                InstanceReferenceKind.ContainingTypeInstance => self,
                InstanceReferenceKind.ImplicitReceiver => Initialized,
                _ => null,
            };
        }

        ISymbol variable = Body.VariableOf(name)!;
        if (bindings.Lookup(variable) is { } found)
            return found;

        // Only the receiver of an extension block is a parameter of a type.
        if (variable.ContainingSymbol is INamedTypeSymbol)
            return self;

        // A parameter of the primary constructor is a field of the object.
        if (variable is not IParameterSymbol || self?.Read() is not Composite owner)
            return null;
        int position = FieldLayout.Find(owner.Type, variable);
        return position < 0 ? null : composites.Field(self, owner.Type, position, name);
    }

    /// <summary>The value of a name, or of a known member of one, such as <c>x.Length</c>; null for anything else.</summary>
    public Value? KnownValue(IOperation operation) =>
        operation switch
        {
            IInstanceReferenceOperation or ILocalReferenceOperation or IParameterReferenceOperation => Resolve(
                operation
            )
                ?.Read(),
            IMemberReferenceOperation { Instance: { } instance } reference => KnownValue(instance)
                ?.KnownMember(reference.Member),
            _ => null,
        };

    /// <summary>Whether the operation only reads a field of the model or a static one, which cannot throw.</summary>
    public bool IsFieldOfModel(IOperation read)
    {
        if (read.ConstantValue.HasValue)
            return false;
        if (read is IParameterReferenceOperation { Parameter.ContainingSymbol: IMethodSymbol owner })
            return FieldLayout.IsPrimary(owner) && Resolve(read) is null && bindings.ThisIsModel;
        if (read is not IMemberReferenceOperation { Instance: var instance, Member: var member })
            return false;

        bool isOfModel = instance is null || instance.IsThis() && bindings.ThisIsModel;
        return isOfModel && FieldLayout.IsStored(member, writing: false) && source.DeclarationOf(member) is not null;
    }

    /// <summary>Whether the name of a base class's member would mean another member in the model's class.</summary>
    public bool IsHiddenInModel(ISymbol member)
    {
        INamedTypeSymbol current = bindings.Frame.Method.ContainingType.OriginalDefinition;
        return bindings.Frame.This?.Read()?.Passive == ir.Graph.This
            && source
                .Model.AndBases()
                .TakeWhile(owner => !owner.OriginalDefinition.Same(current))
                .SelectMany(owner => owner.GetMembers(member.Name))
                .Any(other => !other.IsOverride);
    }
}
