using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Declarations;

/// <summary>What must hold of a model's methods together.</summary>
internal static class ModelRules
{
    /// <summary>Checks the model, and binds each constraint to its player.</summary>
    public static void Check(DeclaredModel model, AttributeUse qep)
    {
        CheckBounds(model.Lower, model.Upper, qep.Location);
        CheckGoals(model, Goals());
        if (model.Point is { } point)
            MemberOwnership.Settle(model, point, qep);
        bool isGame = Goals()[0].Shape.Role == Role.Player;
        if (isGame)
            CheckOwnership(model, Goals(), qep);

        for (int position = 0; position < model.Methods.Count; position++)
        {
            DeclaredMethod method = model.Methods[position];
            if (isGame && method.Shape.HasTwoPoints)
                throw new DiagnosticException(
                    Errors.NoMeaning,
                    method.Symbol.Parameters[1].Locations[0],
                    $"A game's constraints take one point. Remove the second, and bind the constraint to a player with Of."
                );
            if (method.Attribute.Named("Of") is string player)
                model.Methods[position] = BindToPlayer(model, method, player);
        }

        DeclaredMethod[] Goals() => [.. model.Methods.Where(method => method.Shape.Role != Role.Constraint)];
    }

    public static void CheckBounds(double lower, double upper, Location location)
    {
        bool holdNumber = lower <= upper && !double.IsPositiveInfinity(lower) && !double.IsNegativeInfinity(upper);
        if (!holdNumber)
            throw new DiagnosticException(
                Errors.NoMeaning,
                location,
                $"No number lies between Lower = {lower} and Upper = {upper}."
            );
    }

    public static DiagnosticException NoGoal(INamedTypeSymbol type) =>
        new(
            Errors.NoGoal,
            type.Locations[0],
            $"'{type.Name}' does not say what to solve. Mark a method [Objective], [Operator], [Bifunction], [Player], [Players] or [Condition]."
        );

    static void CheckGoals(DeclaredModel model, DeclaredMethod[] goals)
    {
        if (goals.Length == 0)
            throw NoGoal(model.Type);

        for (int later = 1; later < goals.Length; later++)
        {
            DeclaredMethod goal = goals[later];
            DeclaredMethod? rival = goals
                .Take(later)
                .FirstOrDefault(earlier => !GoTogether(earlier.Shape, goal.Shape, isNamed: model.Point is not null));
            if (rival is not null)
                throw new DiagnosticException(
                    Errors.SeveralGoals,
                    goal.Attribute.Location,
                    $"'{rival.Symbol.Name}' is the model's [{rival.Attribute.Name}] already. A model has one bifunction, or players, or an objective, an operator or one of each. With named variables, players, an objective and conditions go together."
                );
        }
    }

    static bool GoTogether(MethodShape a, MethodShape b, bool isNamed)
    {
        if (a.IsCondition || b.IsCondition)
            return ClaimsMembers(a) && ClaimsMembers(b);
        return (a.Role, b.Role) switch
        {
            (Role.Player, Role.Player) or (Role.Operator, Role.Objective) or (Role.Objective, Role.Operator) => true,
            (Role.Player, Role.Objective) or (Role.Objective, Role.Player) => isNamed,
            _ => false,
        };

        static bool ClaimsMembers(MethodShape goal) => goal.IsCondition || goal.Role is Role.Player or Role.Objective;
    }

    /// <summary>Checks that each variable has one player, as far as constants tell. The runtime checks the rest.</summary>
    static void CheckOwnership(DeclaredModel model, DeclaredMethod[] players, AttributeUse qep)
    {
        Block[]?[] blocksByPlayer = [.. players.Select(ConstantBlocksOf)];
        bool allAreKnown = !blocksByPlayer.Contains(null);
        Block[] blocks =
        [
            .. blocksByPlayer
                .SelectMany(own => own ?? [])
                .Where(block => block.End > block.Start)
                .OrderBy(block => block.Start),
        ];

        long covered = 0;
        DeclaredMethod? previous = null;
        foreach ((int start, long end, DeclaredMethod player) in blocks)
        {
            if (start < 0 || end > model.Size.Constant)
                throw new DiagnosticException(
                    Errors.IndexOutOfRange,
                    player.Attribute.Location,
                    $"'{player.Symbol.Name}' chooses x[{(start < 0 ? start : end - 1)}], but the model has {model.Size.Source} variables, numbered from 0."
                );
            if (start < covered)
                throw new DiagnosticException(
                    Errors.BadOwnership,
                    player.Attribute.Location,
                    $"x[{start}] is chosen by '{previous!.Symbol.Name}' and again by '{player.Symbol.Name}'. Give each variable to one player."
                );
            if (allAreKnown && start > covered)
                throw Unchosen();

            covered = end;
            previous = player;
        }
        if (allAreKnown && covered < model.Size.Constant)
            throw Unchosen();

        DiagnosticException Unchosen() =>
            new(
                Errors.BadOwnership,
                qep.Location,
                $"No player chooses x[{covered}]. Give each variable to one player."
            );
    }

    /// <summary>Null if the player's variables are known only at run time.</summary>
    static Block[]? ConstantBlocksOf(DeclaredMethod player) =>
        player.Shape switch
        {
            { Variables: [] } => throw new DiagnosticException(
                Errors.BadOwnership,
                player.Attribute.Location,
                $"'{player.Symbol.Name}' chooses no variable. List their indices, as in [Player(0, 1)]."
            ),
            { Variables: { } variables } => [.. variables.Select(index => new Block(index, index + 1L, player))],
            { Owns: null, Choices: [], Counts: [{ Constant: { } count }] } => [new Block(0, count, player)],
            _ => null,
        };

    static DeclaredMethod BindToPlayer(DeclaredModel model, DeclaredMethod constraint, string name)
    {
        int position = model.Methods.FindIndex(method =>
            method.Shape is { Role: Role.Player, IsCondition: false } && method.Symbol.Name == name
        );
        if (position < 0)
            throw new DiagnosticException(
                Errors.BadName,
                constraint.Attribute.LocationOf("Of"),
                $"Of must name a [Player] or [Players] method of '{model.Type.Name}', which '{name}' is not."
            );

        MethodShape player = model.Methods[position].Shape;
        if (player.Counts is [{ } players] && !MayRangeOver(constraint.Shape, player))
            throw new DiagnosticException(
                Errors.NoMeaning,
                constraint.Attribute.Location,
                $"'{name}' is a family, so the constraint's first index is the player. Give it the count {players.Source} and a parameter '{model.Methods[position].Symbol.Parameters[1].ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat)}'."
            );

        return constraint with
        {
            Shape = constraint.Shape with { Of = position, Variables = player.Variables },
        };
    }

    /// <summary>Whether the first index may run through the players. Counts that are not constant are compared at run time.</summary>
    static bool MayRangeOver(MethodShape shape, MethodShape family)
    {
        if (shape.Indices == 0)
            return false;
        Count own = shape.Counts[0];
        Count players = family.Counts[0];
        if (shape.SetOf(0) is not null && family.SetOf(0) is not null)
            return own.Source == players.Source;
        return own.Constant is null || players.Constant is null || own.Constant == players.Constant;
    }

    /// <summary>The variables from Start up to End, which one method chooses.</summary>
    sealed record Block(int Start, long End, DeclaredMethod Player);
}
