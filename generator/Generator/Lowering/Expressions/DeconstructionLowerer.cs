using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers deconstruction, in assignments, loops and patterns.</summary>
internal sealed class DeconstructionLowerer(MethodPass pass) : Lowerer(pass)
{
    const string Advice = "Read the members one by one.";

    public Value LowerAssignment(IDeconstructionAssignmentOperation assignment)
    {
        // C# evaluates all the targets, then all the values, and only then assigns.
        Target target = Locate(assignment.Target);
        IOperation right = assignment.Value
            is IConversionOperation { IsImplicit: true, Operand.Type: not null } conversion
            ? conversion.Operand
            : assignment.Value;
        Value value = right is ITupleOperation ? Pass.Expressions.LowerByRule(right)! : Lower(right);
        Assign(target, value, right.Type!, assignment);
        return value;
    }

    /// <summary>Deconstructs a value that is known already, such as the element of a foreach.</summary>
    public void Assign(IOperation targets, Value value, ITypeSymbol type, IOperation at) =>
        Assign(Locate(targets), value, type, at);

    /// <summary>The elements of a tuple, or what the type's Deconstruct method with so many parameters gives.</summary>
    public (Value Value, ITypeSymbol Type)[] Components(Value value, ITypeSymbol type, int count, IOperation at)
    {
        if (type.IsTupleType || type.IsGenericCollection("KeyValuePair"))
            return
            [
                .. Pass.Composites.TakeApart(value, type, at).Fields.Zip(FieldLayout.TypesOf(type), ValueTuple.Create),
            ];

        IMethodSymbol method = (type as INamedTypeSymbol)
            .AndBases()
            .SelectMany(owner => owner.GetMembers("Deconstruct"))
            .OfType<IMethodSymbol>()
            .FirstOrDefault(candidate => candidate.Parameters.Length == count)
            ?? throw LoweringErrors.Unsupported(at, Advice);
        Value[] components = value.Passive switch
        {
            { } data when Source.CanReach(method) => PassThrough(method, data, at),
            _ when method.IsImplicitlyDeclared =>
            [
                .. method.Parameters.Select(parameter => FieldOfRecord(value, type, parameter.Name, at)),
            ],
            _ => Inline(method, value, at),
        };
        return [.. components.Zip(method.Parameters.Select(parameter => parameter.Type), ValueTuple.Create)];
    }

    Target Locate(IOperation left) =>
        left switch
        {
            IDeclarationExpressionOperation declaration => Locate(declaration.Expression),
            ITupleOperation tuple => new Target(null, null, [.. tuple.Elements.Select(Locate)]),
            _ => new Target(Pass.LValues.Locate(left), left is IDiscardOperation ? null : left.Type, []),
        };

    void Assign(Target target, Value value, ITypeSymbol type, IOperation at)
    {
        if (target.Place is null)
        {
            (Value Value, ITypeSymbol Type)[] parts = Components(value, Types.Resolve(type), target.Parts.Length, at);
            for (int k = 0; k < parts.Length; k++)
                Assign(target.Parts[k], parts[k].Value, parts[k].Type, at);
        }
        else if (target.Type is not null)
        {
            target.Place.Write(Pass.Operators.Convert(value, target.Type, at), at);
        }
    }

    Value[] PassThrough(IMethodSymbol method, Expr data, IOperation at)
    {
        Expr[] results =
        [
            .. method.Parameters.Select(parameter =>
                Ir.DeclareMutable(Types.Of(parameter.Type, at.Syntax), isActive: false, parameter.Name, at)
            ),
        ];
        string arguments = string.Join(
            ", ",
            Enumerable.Range(1, results.Length).Select(k => "out " + Template.Hole(k))
        );
        Ir.EmitText($"{Template.Hole(0)}.Deconstruct({arguments});", [data, .. results]);
        return [.. results.Select(result => new Scalar(result))];
    }

    Value FieldOfRecord(Value record, ITypeSymbol type, string name, IOperation at)
    {
        int position = Array.FindIndex(FieldLayout.Of(type), member =>
            member.Name == name && FieldLayout.IsStored(member, writing: false)
        );
        return position >= 0
            ? Pass.Composites.TakeApart(record, type, at).Fields[position]
            : throw LoweringErrors.Unsupported(at, Advice);
    }

    Value[] Inline(IMethodSymbol method, Value value, IOperation at)
    {
        Local[] outputs =
        [
            .. method.Parameters.Select(parameter =>
                Bindings.NewLocal((at.Syntax, parameter.Name), parameter.Name, null, parameter.Type)
            ),
        ];
        Pass.Inliner.Inline(method, LValue.Temporary(value), [.. outputs.Select(Bindings.LValueOf)], at);
        return [.. outputs.Select(output => Bindings.Remove(output)!)];
    }

    /// <summary>The left of a deconstruction: an lvalue and its type, which a discard lacks, or a list of targets.</summary>
    sealed record Target(LValue? Place, ITypeSymbol? Type, Target[] Parts);
}
