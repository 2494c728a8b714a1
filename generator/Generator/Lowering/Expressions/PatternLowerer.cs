using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers patterns to conditions, and switches to chains of branches.</summary>
internal sealed class PatternLowerer(MethodPass pass) : Lowerer(pass)
{
    public void LowerSwitch(ISwitchOperation choice) =>
        Pass.Jumps.WithTarget(choice, isContinue: false, () => LowerSections(choice));

    public Value? LowerSwitch(ISwitchExpressionOperation choice) => LowerSwitch(choice, Pass.Expressions.LowerOptional);

    /// <summary>The same, where the caller says how the value of an arm is lowered.</summary>
    public Value? LowerSwitch(ISwitchExpressionOperation choice, Func<IOperation, Value?> lowerArm)
    {
        Value subject = Lower(choice.Value);
        int before = Bindings.Newest;
        Local result = Bindings.NewLocal(choice.Syntax, "chosen", null, Types.Resolve(choice.Type!));
        foreach (ILocalSymbol local in choice.Arms.SelectMany(arm => arm.Locals))
            Bindings.Declare(local, choice.Syntax);

        LowerFirstMatch([.. choice.Arms.Select(ArmOf)], choice, LowerNoMatch);
        Value? value = Bindings[result];
        Bindings.RemoveNewerThan(before);
        return value;

        Arm ArmOf(ISwitchExpressionArmOperation arm) =>
            new(
                arm,
                () => MatchWhen(subject, choice.Value.Type!, arm.Pattern, arm.Guard),
                () => Bindings[result] = lowerArm(arm.Value)
            );

        // Only a NaN matches neither '< 0' nor '>= 0', and then the result is NaN too.
        void LowerNoMatch()
        {
            if (!Ir.IsPredicated)
                Ir.EmitText("throw new global::System.Runtime.CompilerServices.SwitchExpressionException();");
            else if (Types.IsReal(choice.Type))
                Bindings[result] = new Scalar(Graph.Real(double.NaN));
        }
    }

    /// <summary>The condition that the subject, of the given static type, matches. It assigns the pattern's locals.</summary>
    public Expr Match(Value subject, ITypeSymbol type, IPatternOperation pattern)
    {
        using LoweringContext.Nesting nesting = Context.Enter(pattern);
        bool isNumber = subject is Scalar { Expr.Type.IsPrimitive: true };
        bool isData = !isNumber && subject.Passive is not null;

        bool isObject = subject is not (Scalar or Poison) && !subject.MayBeNull;
        switch (pattern)
        {
            case IDiscardPatternOperation:
                return Graph.True;
            case IConstantPatternOperation constant when isNumber:
                return MatchConstant(subject, BinaryOperatorKind.Equals, constant.Value);
            case IRelationalPatternOperation relation when isNumber:
                return MatchConstant(subject, relation.OperatorKind, relation.Value);
            case INegatedPatternOperation negated when !isData:
                return Graph.Not(Match(subject, type, negated.Pattern));
            case IBinaryPatternOperation both when !isData:
                Expr left = Match(subject, type, both.LeftPattern);
                Expr right = Match(subject, type, both.RightPattern);
                return both.OperatorKind == BinaryOperatorKind.And ? Graph.And(left, right) : Graph.Or(left, right);
            case IDeclarationPatternOperation declaration
                when declaration.MatchesNull || IsCertainly(declaration.MatchedType):
                AssignDeclared(pattern, subject);
                return Graph.True;
            case ITypePatternOperation test when IsCertainly(test.MatchedType):
                return Graph.True;
            case IConstantPatternOperation { Value.ConstantValue: { HasValue: true, Value: null } } when isObject:
                return Graph.False;
            case IRecursivePatternOperation members when subject is not Scalar && IsCertainly(members.MatchedType):
                return MatchMembers(subject.Use(), (subject as Composite)?.Type ?? type, members);
            default:
                return MatchData(subject, pattern);
        }

        bool IsCertainly(ITypeSymbol? matched) =>
            matched.Same(type) && (type.IsValueType || isObject)
            || subject is Composite whole && whole.Type.Same(matched) && (whole.Type.IsValueType || isObject);
    }

    void LowerSections(ISwitchOperation choice)
    {
        Value subject = Lower(choice.Value);
        ISwitchCaseOperation? fallback = choice.Cases.FirstOrDefault(section =>
            section.Clauses.Any(clause => clause.CaseKind == CaseKind.Default)
        );
        foreach (ILocalSymbol local in choice.Cases.SelectMany(section => section.Locals))
            Bindings.Declare(local, choice.Syntax);

        Arm[] arms =
        [
            .. choice.Cases.Select(section => new Arm(section, () => MatchAny(section, 0), () => LowerBody(section))),
        ];
        LowerFirstMatch(arms, choice, () => LowerBody(fallback));

        void LowerBody(ISwitchCaseOperation? section) =>
            Pass.Statements.LowerList(section?.Body ?? [], Bindings.Newest);

        Expr MatchAny(ISwitchCaseOperation section, int first)
        {
            if (first == section.Clauses.Length)
                return Graph.False;

            ICaseClauseOperation clause = section.Clauses[first];
            Expr matches = clause switch
            {
                ISingleValueCaseClauseOperation single => MatchConstant(
                    subject,
                    BinaryOperatorKind.Equals,
                    single.Value
                ),
                IPatternCaseClauseOperation pattern => MatchWhen(
                    subject,
                    choice.Value.Type!,
                    pattern.Pattern,
                    pattern.Guard
                ),
                _ => Graph.False,
            };
            return Pass.Branches.OrElse(matches, clause, () => MatchAny(section, first + 1));
        }
    }

    /// <summary>Runs the first arm whose test holds. A long switch is several chains, so that the branches do not nest deeply.</summary>
    public void LowerFirstMatch(Arm[] arms, IOperation at, Action otherwise)
    {
        Local unmatched = Bindings.NewFlag((at.Syntax, "unmatched"), "unmatched", true);
        for (int start = 0; start <= arms.Length; start += BranchBuilder.LongestChain)
        {
            int first = start;
            Pass.Branches.Branch(
                Bindings.ScalarOf(unmatched),
                at,
                () => LowerChain(first, first + BranchBuilder.LongestChain),
                () => Bindings.SetFlag(unmatched, false)
            );
        }
        Bindings.Remove(unmatched);

        void LowerChain(int position, int end)
        {
            Bindings.SetFlag(unmatched, position == end);
            if (position == end)
                return;
            if (position == arms.Length)
            {
                otherwise();
                return;
            }

            Arm arm = arms[position];
            Expr test = arm.Test();
            if (test.IsActive)
                Pass.WarningSites.Add(new WarningSite(SiteKind.Branch, arm.Source, test));
            Pass.Branches.Branch(test, arm.Source, arm.Body, () => LowerChain(position + 1, end));
        }
    }

    Expr MatchWhen(Value subject, ITypeSymbol type, IPatternOperation pattern, IOperation? when)
    {
        Expr matches = Match(subject, type, pattern);
        return when is null ? matches : Pass.Branches.AndAlso(matches, when, () => LowerScalar(when));
    }

    Expr MatchMembers(Value subject, ITypeSymbol type, IRecursivePatternOperation pattern)
    {
        AssignDeclared(pattern, subject);
        Expr matches = Graph.True;
        if (pattern.DeconstructionSubpatterns is [_, ..] positional)
        {
            (Value Value, ITypeSymbol Type)[] parts = Pass.Deconstructions.Components(
                subject,
                type,
                positional.Length,
                pattern
            );
            for (int k = 0; k < parts.Length; k++)
                matches = Graph.And(matches, Match(parts[k].Value, parts[k].Type, positional[k]));
        }

        foreach (IPropertySubpatternOperation property in pattern.PropertySubpatterns)
        {
            if (Operations.MemberOf(property.Member) is not { } member || subject.KnownMember(member) is not { } field)
                throw LoweringErrors.Unsupported(property, "Compare this member with 'if'.");
            matches = Graph.And(matches, Match(field, member.ValueType()!, property.Pattern));
        }
        return matches;
    }

    Expr MatchConstant(Value subject, BinaryOperatorKind relation, IOperation constant)
    {
        if (subject is not Scalar { Expr: { Type.IsPrimitive: true } number })
            return MatchData(subject, constant.WithoutConversions());

        // Unlike ==, the pattern NaN matches a NaN.
        Expr value = LowerScalar(constant);
        if (double.IsNaN(value.Number))
            return Graph.Not(Graph.Equal(number, number));
        return Pass.Operators.Arithmetic(relation, number, number.Type == ExprType.Real ? Graph.ToReal(value) : value)!;
    }

    Expr MatchData(Value subject, IOperation pattern)
    {
        Expr data = subject.Use().Passive
            ?? throw LoweringErrors.Unsupported(pattern, "Compare the members with 'if'.");
        PassiveSummary summary = Pass.Activity.Summarize(pattern);
        return summary.Obstacle is { } obstacle ? throw obstacle() : Pass.Passive.EmitPatternTest(data, summary);
    }

    void AssignDeclared(IPatternOperation pattern, Value subject)
    {
        if (Operations.DeclaredByPattern(pattern) is { } local)
            Bindings.Lookup(local)!.Write(subject, pattern);
    }

    /// <summary>One case of a chain of tests.</summary>
    public sealed record Arm(IOperation Source, Func<Expr> Test, Action Body);
}
