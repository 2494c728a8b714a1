using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

/// <summary>Sorts constraints into the paper's classes. A constraint that binds one player reads that player's variables from y, and the rest from x.</summary>
internal static class Classifier
{
    const long Steps = 5_000_000;

    /// <summary>The same methods, with the forms that are proved for all rows of each constraint.</summary>
    public static LoweredMethod[] Classify(LoweredMethod[] methods, CancellationToken cancellation)
    {
        var budget = new Budget(Steps, cancellation);
        return
        [
            .. methods.Select(method =>
                method.Shape.Role != Role.Constraint
                    ? method
                    : budget.Try(() => method with { Forms = FormsOf(method, methods, budget) }) ?? method
            ),
        ];
    }

    static Forms FormsOf(LoweredMethod method, LoweredMethod[] model, Budget budget)
    {
        var reader = new DependenceReader(method, model, index => IsChosen(index, method, model), budget);
        Forms forms = reader.Read().Aggregate((Forms)~0, (all, row) => all & row.Dependence.Forms);
        if (forms == (Forms)~0)
            return Forms.None;
        return forms.HasFlag(Forms.FixedSet) || HasOneShift(reader) ? forms : forms & ~Forms.MovingSet;
    }

    static bool? IsChosen(Expr index, LoweredMethod method, LoweredMethod[] model) =>
        method.Shape switch
        {
            { Of: null } => true,
            { Variables: { } own } => index.IsConstant ? own.Contains((int)index.Number) : null,
            { Of: { } family } when model[family].Shape.Owns is not null => null,
            _ when index == method.Indices[0] => true,
            _ => index is { Op: Op.Add or Op.Subtract, Operands: [var start, { IsConstant: true }] }
            && start == method.Indices[0]
                ? false
                : null,
        };

    /// <summary>Whether all rows shift each y_j by one and the same function of x.</summary>
    static bool HasOneShift(DependenceReader reader)
    {
        Expr?[] indices = [.. reader.Shifts.Values];
        bool distinct =
            indices is [not null]
            || indices.All(index => index is { IsConstant: true }) && indices.Distinct().Count() == indices.Length;

        // A shift may vary from row to row, or from pass to pass, only through its own j.
        return distinct
            && !reader.ChangesData
            && reader.Shifts.All(shift =>
                Graph.Reach([shift.Key], part => part != shift.Value).All(part => part.Op != Op.Variable)
            );
    }
}
