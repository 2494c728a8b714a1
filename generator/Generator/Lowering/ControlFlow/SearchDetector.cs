using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Recognises a loop that finds a root or an optimum by comparisons alone, as bisection does. Its result is a staircase
/// with steps too fine to see: the slope of each step is 0, and not that of the function which the loop approximates.
/// </summary>
/// <remarks>
/// The state of such a loop is computed from itself and from data, and the point only steers it through conditions.
/// That also describes a thermostat, whose jumps are real, so the state must in addition be seen to converge.
/// </remarks>
internal sealed class SearchDetector
{
    /// <summary>The values that the loop gives to each variable, and to each address of scratch memory.</summary>
    readonly ILookup<Expr, Expr> definitions;

    /// <summary>For each variable that is loaded from scratch memory, its address, which stands for it.</summary>
    readonly Dictionary<Expr, Expr> addresses = [];

    /// <summary>The real variables and the addresses that last from one iteration to the next.</summary>
    readonly HashSet<Expr> state;

    SearchDetector(Statement loop, IEnumerable<Expr> carried)
    {
        state = [.. carried.Where(variable => variable.Type == ExprType.Real)];
        var assignments = new List<(Expr Target, Expr Value)>();
        foreach (Statement statement in Statement.Flatten(loop.Body))
        {
            switch (statement.Kind)
            {
                case StatementKind.Assign or StatementKind.Define:
                    assignments.AddRange(statement.Targets.Zip(statement.Operands, ValueTuple.Create));
                    break;
                case StatementKind.Apply:
                    assignments.Add((statement.Targets[0], statement.Operands[0]));
                    break;
                case StatementKind.Load when statement.Targets[0].IsActive:
                    addresses[statement.Targets[0]] = statement.Operands[0];
                    break;
                case StatementKind.Store when statement.Operands[1].Type == ExprType.Real:
                    assignments.Add((statement.Operands[0], statement.Operands[1]));
                    state.Add(statement.Operands[0]);
                    break;
            }
        }
        definitions = assignments.ToLookup(assignment => assignment.Target, assignment => assignment.Value);
    }

    /// <param name="loop">A lowered loop.</param>
    /// <param name="carried">The variables that it carries between iterations.</param>
    public static bool IsSearch(Statement loop, IEnumerable<Expr> carried)
    {
        var detector = new SearchDetector(loop, carried);
        return detector.state.Any(detector.IsFoundByComparisons);
    }

    bool IsFoundByComparisons(Expr unknown)
    {
        // An input or a curved function ends the walk at once, so an ordinary loop costs next to nothing.
        if (!Sources(definitions[unknown], throughConditions: false).All(IsPlainArithmetic))
            return false;

        HashSet<Expr> formula = [.. Sources(definitions[unknown], throughConditions: false)];
        Expr[] steps =
        [
            .. formula.Where(part => part.Op == Op.Select && part[0].IsActive && ComparesWithPoint(part[0], unknown)),
        ];
        bool narrowsBracket = steps.Any(first => steps.Any(second => MoveOppositeEnds(first, second)));
        return steps.Length > 0 && (narrowsBracket || formula.Any(Shrinks));
    }

    /// <summary>The expressions that the roots are computed from, over any number of iterations.</summary>
    IEnumerable<Expr> Sources(IEnumerable<Expr> roots, bool throughConditions)
    {
        var seen = new HashSet<Expr>();
        var pending = new Stack<Expr>(roots);
        while (pending.Count > 0)
        {
            Expr next = pending.Pop();
            if (!seen.Add(next))
                continue;

            yield return next;
            IEnumerable<Expr> parts = next.Op switch
            {
                Op.Variable => definitions[KeyOf(next)],
                Op.Select when !throughConditions => next.Operands.Skip(1),
                _ => next.Operands,
            };
            foreach (Expr part in parts)
                pending.Push(part);
        }
    }

    /// <summary>A square root counts, for the geometric mean of two ends.</summary>
    bool IsPlainArithmetic(Expr part) =>
        !part.IsActive
        || !IsFromOutside(part) && (part.Op is not (Op.Call or Op.Power or Op.Data) || Graph.IsRoot(part));

    bool IsFromOutside(Expr part) => part.IsInput && !definitions.Contains(KeyOf(part));

    bool ComparesWithPoint(Expr condition, Expr unknown)
    {
        Expr[] sources = [.. Sources([condition], throughConditions: true)];
        return sources.Any(part => KeyOf(part) == unknown) && sources.Any(IsFromOutside);
    }

    /// <summary>Whether each choice keeps or replaces one end of an interval, with one midpoint or by one comparison.</summary>
    bool MoveOppositeEnds(Expr first, Expr second)
    {
        foreach ((Expr firstEnd, Expr firstInner, bool firstKeepsIfTrue) in Ends(first))
        {
            foreach ((Expr secondEnd, Expr secondInner, bool secondKeepsIfTrue) in Ends(second))
            {
                bool areOpposite =
                    firstInner == secondInner || first[0] == second[0] && firstKeepsIfTrue != secondKeepsIfTrue;
                if (
                    first != second
                    && firstEnd != secondEnd
                    && areOpposite
                    && Sources([firstInner], throughConditions: false).Any(part => KeyOf(part) == secondEnd)
                )
                    return true;
            }
        }
        return false;
    }

    /// <summary>The ways to read a choice as "this state variable, or else that other value".</summary>
    IEnumerable<(Expr End, Expr Inner, bool KeepsIfTrue)> Ends(Expr choice)
    {
        if (state.Contains(KeyOf(choice[1])))
            yield return (KeyOf(choice[1]), choice[2], true);
        if (state.Contains(KeyOf(choice[2])))
            yield return (KeyOf(choice[2]), choice[1], false);
    }

    /// <summary>Whether it is a step length that falls geometrically: one that is scaled down, or a power of the counter.</summary>
    bool Shrinks(Expr part)
    {
        if (!part.IsActive && part.Varies)
        {
            bool isPower =
                part.Op == Op.Power
                || part.Text.Contains("Pow")
                || part.Text.Contains("ScaleB")
                || part.Text.Contains("<<");
            if (isPower)
                return true;
        }
        return state.Contains(part)
            && definitions[part]
                .Any(next =>
                    next.Op is Op.Multiply or Op.Divide
                    && next.Operands.Contains(part)
                    && !next.Operands.Any(factor => factor != part && factor.IsActive)
                );
    }

    Expr KeyOf(Expr part) => addresses.TryGetValue(part, out Expr? address) ? address : part;
}
