using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Declarations;

/// <summary>What must hold of a model's methods together.</summary>
internal static class ModelRules
{
    /// <summary>Checks the model, and binds each constraint to its player.</summary>
    public static void Check(DeclaredModel model, AttributeUse qep)
    {
        bool boundsHoldNumber =
            model.Lower <= model.Upper
            && !double.IsPositiveInfinity(model.Lower)
            && !double.IsNegativeInfinity(model.Upper);
        if (!boundsHoldNumber)
            throw new DiagnosticException(
                Errors.NoMeaning,
                qep.Location,
                $"No number lies between Lower = {model.Lower} and Upper = {model.Upper}."
            );

        DeclaredMethod[] goals = [.. model.Methods.Where(method => method.Shape.Role != Role.Constraint)];
        CheckGoals(model, goals);
        bool isGame = goals[0].Shape.Role == Role.Player;
        if (isGame)
            CheckOwnership(model, goals, qep);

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
    }

    static void CheckGoals(DeclaredModel model, DeclaredMethod[] goals)
    {
        if (goals.Length == 0)
            throw new DiagnosticException(
                Errors.NoGoal,
                model.Type.Locations[0],
                $"'{model.Type.Name}' does not say what to solve. Mark a method [Objective], [Operator], [Bifunction], [Player] or [Players]."
            );

        for (int later = 1; later < goals.Length; later++)
        {
            DeclaredMethod goal = goals[later];
            DeclaredMethod? rival = goals
                .Take(later)
                .FirstOrDefault(earlier => !GoTogether(earlier.Shape.Role, goal.Shape.Role));
            if (rival is not null)
                throw new DiagnosticException(
                    Errors.SeveralGoals,
                    goal.Attribute.Location,
                    $"'{rival.Symbol.Name}' is the model's [{rival.Attribute.Name}] already. A model has one bifunction, or players, or an objective, an operator or one of each."
                );
        }
    }

    static bool GoTogether(Role a, Role b) =>
        (a, b) is (Role.Player, Role.Player) or (Role.Operator, Role.Objective) or (Role.Objective, Role.Operator);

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
            { Owns: null, Counts: [{ Constant: { } count }] } => [new Block(0, count, player)],
            _ => null,
        };

    static DeclaredMethod BindToPlayer(DeclaredModel model, DeclaredMethod constraint, string name)
    {
        int position = model.Methods.FindIndex(method =>
            method.Shape.Role == Role.Player && method.Symbol.Name == name
        );
        if (position < 0)
            throw new DiagnosticException(
                Errors.BadName,
                constraint.Attribute.LocationOf("Of"),
                $"Of must name a [Player] or [Players] method of '{model.Type.Name}', which '{name}' is not."
            );

        MethodShape player = model.Methods[position].Shape;
        if (player.Counts is [{ } players] && !MayRangeOver(constraint.Shape, players))
            throw new DiagnosticException(
                Errors.NoMeaning,
                constraint.Attribute.Location,
                $"'{name}' is a family, so the constraint's first index is the player. Give it the count {players.Source} and a parameter 'int i'."
            );

        return constraint with
        {
            Shape = constraint.Shape with { Of = position, Variables = player.Variables },
        };
    }

    /// <summary>Whether the first index may have this count. Counts that are not constant are compared at run time.</summary>
    static bool MayRangeOver(MethodShape shape, Count count) =>
        shape.Indices > 0
        && (shape.Counts[0].Constant is null || count.Constant is null || shape.Counts[0].Constant == count.Constant);

    /// <summary>The variables from Start up to End, which one method chooses.</summary>
    sealed record Block(int Start, long End, DeclaredMethod Player);
}
