using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Declarations;

/// <summary>What must hold of a model's methods together.</summary>
internal static class ModelRules
{
    /// <summary>Checks the model, and binds each constraint to its player.</summary>
    public static void Check(DeclaredModel model, AttributeUse qep)
    {
        if (
            !(model.Lower <= model.Upper)
            || double.IsPositiveInfinity(model.Lower)
            || double.IsNegativeInfinity(model.Upper)
        )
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
                model.Methods[position] = Bind(model, method, player);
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
            if (
                goals.Take(later).FirstOrDefault(earlier => !GoTogether(earlier.Shape.Role, goals[later].Shape.Role)) is
                { } rival
            )
                throw new DiagnosticException(
                    Errors.SeveralGoals,
                    goals[later].Attribute.Location,
                    $"'{rival.Symbol.Name}' is the model's [{rival.Attribute.Name}] already. A model has one bifunction, or players, or an objective, an operator or one of each."
                );
        }

        static bool GoTogether(Role a, Role b) =>
            (a, b) is (Role.Player, Role.Player) or (Role.Operator, Role.Objective) or (Role.Objective, Role.Operator);
    }

    /// <summary>As far as constants tell; the runtime checks the rest.</summary>
    static void CheckOwnership(DeclaredModel model, DeclaredMethod[] players, AttributeUse qep)
    {
        var blocks = new List<(int Start, long End, DeclaredMethod Player)>();
        bool complete = true;
        foreach (DeclaredMethod player in players)
        {
            if (player.Shape.Variables is [])
                throw new DiagnosticException(
                    Errors.BadOwnership,
                    player.Attribute.Location,
                    $"'{player.Symbol.Name}' chooses no variable. List their indices, as in [Player(0, 1)]."
                );
            if (player.Shape.Variables is { } variables)
                blocks.AddRange(variables.Select(index => (index, index + 1L, player)));
            else if (player.Shape is { Owns: null, Counts: [{ Constant: { } count }] })
                blocks.Add((0, count, player));
            else
                complete = false;
        }

        long covered = 0;
        DeclaredMethod? last = null;
        foreach (
            (int start, long end, DeclaredMethod player) in blocks
                .Where(block => block.End > block.Start)
                .OrderBy(block => block.Start)
        )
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
                    $"x[{start}] is chosen by '{last!.Symbol.Name}' and again by '{player.Symbol.Name}'. Give each variable to one player."
                );
            if (complete && start > covered)
                break;
            (covered, last) = (end, player);
        }
        if (complete && (covered < model.Size.Constant || blocks.Any(block => block.End > covered)))
            throw new DiagnosticException(
                Errors.BadOwnership,
                qep.Location,
                $"No player chooses x[{covered}]. Give each variable to one player."
            );
    }

    static DeclaredMethod Bind(DeclaredModel model, DeclaredMethod constraint, string name)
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
        if (
            player.Counts is [{ } players]
            && (
                constraint.Shape.Indices == 0
                || constraint.Shape.Counts[0].Constant - players.Constant is not (null or 0)
            )
        )
            throw new DiagnosticException(
                Errors.NoMeaning,
                constraint.Attribute.Location,
                $"'{name}' is a family, so the constraint's first index is the player. Give it the count {players.Source} and a parameter 'int i'."
            );
        return constraint with { Shape = constraint.Shape with { Of = position, Variables = player.Variables } };
    }
}
