using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

// Switches and patterns.
internal sealed partial class Interpreter
{
    sealed record Arm(IOperation Source, Func<Expr> Test, Action Run);

    void Switch(ISwitchOperation choice) => WithExit(choice, continues: false, () =>
        {
            Value subject = Evaluate(choice.Value);
            ISwitchCaseOperation? fallback = choice.Cases.FirstOrDefault(section =>
                section.Clauses.Any(clause => clause.CaseKind == CaseKind.Default)
            );
            foreach (ILocalSymbol local in choice.Cases.SelectMany(section => section.Locals))
                Declare(local, choice.Syntax);
            FirstOf(
                [.. choice.Cases.Select(section => new Arm(section, () => AnyOf(section, 0), () => Run(section)))],
                choice,
                () => Run(fallback)
            );

            void Run(ISwitchCaseOperation? section) => ExecuteAll(section?.Body ?? [], dyingAfter: slots);

            Expr AnyOf(ISwitchCaseOperation section, int clause) =>
                clause == section.Clauses.Length
                    ? graph.False
                    : Either(
                        section.Clauses[clause] switch
                        {
                            ISingleValueCaseClauseOperation single => MatchConstant(
                                subject,
                                BinaryOperatorKind.Equals,
                                single.Value
                            ),
                            IPatternCaseClauseOperation pattern => Guarded(
                                Match(subject, choice.Value.Type!, pattern.Pattern),
                                pattern.Guard
                            ),
                            _ => graph.False,
                        },
                        section.Clauses[clause],
                        () => AnyOf(section, clause + 1)
                    );
        });

    Value? Switch(ISwitchExpressionOperation choice)
    {
        Value subject = Evaluate(choice.Value);
        int before = slots;
        Slot result = NewSlot(choice.Syntax, "chosen", null, Types.Resolve(choice.Type!));
        foreach (ILocalSymbol local in choice.Arms.SelectMany(arm => arm.Locals))
            Declare(local, choice.Syntax);
        FirstOf(
            [
                .. choice.Arms.Select(arm => new Arm(
                    arm,
                    () => Guarded(Match(subject, choice.Value.Type!, arm.Pattern), arm.Guard),
                    () => Keep(EvaluateOrThrow(arm.Value))
                )),
            ],
            choice,
            () =>
            {
                // Only a NaN matches none of '< 0' and '>= 0'.
                if (guard.IsTrue)
                    EmitCarried("throw new global::System.Runtime.CompilerServices.SwitchExpressionException();");
                else if (Types.Primitive(choice.Type) == ExprType.Real)
                    Keep(new Scalar(graph.Real(double.NaN)));
            }
        );
        Value? value = state[result];
        DropSlotsAfter(before);
        return value;

        void Keep(Value? kept) => state[result] = kept;
    }

    /// <summary>Runs the first arm whose test holds.</summary>
    void FirstOf(Arm[] arms, IOperation at, Action otherwise)
    {
        Slot open = NewSlot((at.Syntax, "open"), "unmatched", new Scalar(graph.True));
        for (int start = 0; start <= arms.Length; start += LongestChain)
        {
            int first = start;
            Branch(
                Flag(open),
                at,
                () => From(first, first + LongestChain),
                () => state[open] = new Scalar(graph.False)
            );
        }
        state.Remove(open);

        void From(int position, int end)
        {
            state[open] = new Scalar(graph.Boolean(position == end));
            if (position == end)
                return;
            if (position == arms.Length)
            {
                otherwise();
                return;
            }
            Expr test = arms[position].Test();
            if (test.IsActive)
                Sightings.Add(new(SightingKind.Branch, arms[position].Source, test));
            Branch(test, arms[position].Source, arms[position].Run, () => From(position + 1, end));
        }
    }

    Expr Guarded(Expr matches, IOperation? when) =>
        when is null
            ? matches
            : ScalarOf(Choose(matches, when, () => Evaluate(when), () => new Scalar(graph.False))!, when);

    Expr Either(Expr first, IOperation at, Func<Expr> second) =>
        ScalarOf(Choose(first, at, () => new Scalar(graph.True), () => new Scalar(second()))!, at);

    Expr Match(Value subject, ITypeSymbol type, IPatternOperation pattern)
    {
        using Level level = Enter(pattern);
        bool isNumber = subject is Scalar { Expr.Type.IsPrimitive: true };
        switch (pattern)
        {
            case IDiscardPatternOperation:
                return graph.True;
            case IConstantPatternOperation constant when isNumber:
                return MatchConstant(subject, BinaryOperatorKind.Equals, constant.Value);
            case IRelationalPatternOperation relation when isNumber:
                return MatchConstant(subject, relation.OperatorKind, relation.Value);
            case INegatedPatternOperation negated when isNumber || subject.Passive is null:
                return graph.Not(Match(subject, type, negated.Pattern));
            case IBinaryPatternOperation both when isNumber || subject.Passive is null:
                Expr left = Match(subject, type, both.LeftPattern),
                    right = Match(subject, type, both.RightPattern);
                return both.OperatorKind == BinaryOperatorKind.And ? graph.And(left, right) : graph.Or(left, right);
            case IDeclarationPatternOperation declaration
                when declaration.MatchesNull || type.IsValueType && declaration.MatchedType.Same(type):
                if (declaration.DeclaredSymbol is { } name)
                    Lookup(name)!.Write(subject, pattern);
                return graph.True;
            case IRecursivePatternOperation members
                when subject is Composite composite && type.IsValueType && members.MatchedType.Same(type):
                return MatchMembers(composite, members);
            default:
                return MatchData(subject, pattern);
        }
    }

    Expr MatchMembers(Composite subject, IRecursivePatternOperation pattern)
    {
        if (pattern.DeclaredSymbol is { } name)
            Lookup(name)!.Write(subject, pattern);
        IEnumerable<Expr> byPosition = pattern.DeconstructionSubpatterns is [_, ..] parts
            ? Components(subject, subject.Type, parts.Length, pattern)
                .Select((part, k) => Match(part.Value, part.Type, parts[k]))
            : [];
        return byPosition.Concat(pattern.PropertySubpatterns.Select(ByName)).Aggregate(graph.True, graph.And);

        Expr ByName(IPropertySubpatternOperation part) =>
            Operations.MemberOf(part.Member) is { } member
            && Layout.IsStored(member, writing: false)
            && Layout.Find(subject.Type, member) is >= 0 and var position
                ? Match(subject.Fields[position], member.ValueType()!, part.Pattern)
                : throw Unsupported(part, "Compare this member with 'if'.");
    }

    Expr MatchConstant(Value subject, BinaryOperatorKind relation, IOperation constant)
    {
        if (subject is not Scalar { Expr: { Type.IsPrimitive: true } number })
            return MatchData(subject, constant.WithoutConversions());
        Expr value = Number(constant);
        return double.IsNaN(value.Number)
            ? graph.Not(graph.Equal(number, number))
            : Arithmetic(relation, number, number.Type == ExprType.Real ? graph.ToReal(value) : value)!;
    }

    Expr MatchData(Value subject, IOperation pattern)
    {
        Expr data = Usable(subject).Passive ?? throw Unsupported(pattern, "Compare the members with 'if'.");
        Survey survey = Inspect(pattern);
        if (survey.Obstacle is { } obstacle)
            throw obstacle();
        return Carry(survey, ExprType.Boolean, (transcriber, text) => $"{transcriber.Hole(data)} is {text}")!;
    }
}
