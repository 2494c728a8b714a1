using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Declarations;

/// <summary>Settles who has each member of a named point, as far as attributes tell. The runtime checks the indices and keys.</summary>
internal static class MemberOwnership
{
    /// <summary>
    /// Conditions alone become the parts of an operator. Beside other goals each becomes a family of players, and an objective
    /// becomes the player who chooses what is left.
    /// </summary>
    public static void Settle(DeclaredModel model, Twin point, AttributeUse qep)
    {
        List<DeclaredMethod> methods = model.Methods;
        DeclaredMethod[] conditions = [.. methods.Where(IsCondition).OrderBy(method => method.Shape.Choices[0].Member)];
        bool hasPlayers = methods.Exists(method => method.Shape.Role == Role.Player);
        if (conditions is [] && !hasPlayers)
            return;

        RefuseDoubleClaims(methods, point);
        int objective = methods.FindIndex(method => method.Shape.Role == Role.Objective);
        int[] unclaimed = Unclaimed(methods, point);
        bool hasPositions = methods.Exists(method => method.Shape is { Role: Role.Player, Choices: [] });
        if (objective >= 0)
            methods[objective] = AsPlayer(methods[objective], hasPositions ? [] : unclaimed);
        else if (unclaimed is [var member, ..] && !hasPositions)
            throw new DiagnosticException(
                Errors.BadOwnership,
                qep.Location,
                $"Nobody chooses '{point.MemberName(member)}', and it has no condition. Give it to a player, add a [Condition], or mark it [NotVariable]."
            );

        Role role = hasPlayers || objective >= 0 ? Role.Player : Role.Operator;
        methods.RemoveAll(IsCondition);
        methods.AddRange(conditions.Select(method => method with { Shape = method.Shape with { Role = role } }));
    }

    static bool IsCondition(DeclaredMethod method) => method.Shape.IsCondition;

    static int[] Unclaimed(List<DeclaredMethod> methods, Twin point) =>
        [
            .. Enumerable
                .Range(0, Math.Max(1, point.Layout.Members.Count))
                .Except(methods.SelectMany(method => method.Shape.Choices).Select(choice => choice.Member)),
        ];

    static DeclaredMethod AsPlayer(DeclaredMethod objective, int[] members)
    {
        if (members is [])
            throw new DiagnosticException(
                Errors.BadOwnership,
                objective.Attribute.Location,
                $"An objective chooses the members of the point that nothing else claims, and none is left for '{objective.Symbol.Name}'. Remove it, or leave it a member."
            );
        Choice[] choices = [.. members.Select(member => new Choice(member))];
        return objective with { Shape = objective.Shape with { Role = Role.Player, Choices = choices } };
    }

    /// <summary>Two families may share a member, each with keys of its own.</summary>
    static void RefuseDoubleClaims(List<DeclaredMethod> methods, Twin point)
    {
        Dictionary<int, (DeclaredMethod Method, Choice Choice)> claimed = [];
        foreach (DeclaredMethod method in methods)
        {
            foreach (Choice choice in method.Shape.Choices)
            {
                bool isTaken = claimed.TryGetValue(choice.Member, out var earlier);
                if (isTaken && (earlier.Choice.Parts is null || choice.Parts is null))
                    throw new DiagnosticException(
                        Errors.BadOwnership,
                        method.Attribute.Location,
                        $"'{point.MemberName(choice.Member)}' is claimed by '{earlier.Method.Symbol.Name}' and again by '{method.Symbol.Name}'. Give each variable one player or one condition."
                    );
                claimed[choice.Member] = (method, choice);
            }
        }
    }
}
