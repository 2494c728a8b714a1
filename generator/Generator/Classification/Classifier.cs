using QepGen.Generator.Ir;

namespace QepGen.Generator.Classification;

/// <summary>Sorts constraints into the paper's classes. A constraint that binds one player reads that player's variables from y, and the rest from x.</summary>
internal static class Classifier
{
    const long Steps = 5_000_000;

    /// <summary>The same methods, with the forms that are proved for all rows of each constraint.</summary>
    public static LoweredMethod[] Classify(LoweredMethod[] methods, CancellationToken cancellation)
    {
        var budget = new StepBudget(Steps, cancellation);

        // Beside players, a constraint takes the variables of conditions as given, and only the runtime knows which those are.
        bool hasMarket = methods.Any(method => method.Shape is { IsCondition: true, Role: Role.Player });
        return hasMarket ? methods : Array.ConvertAll(methods, WithForms);

        LoweredMethod WithForms(LoweredMethod method)
        {
            if (method.Shape.Role != Role.Constraint)
                return method;
            return budget.Try(() => method with { Forms = FormsOf(method, methods, budget) }) ?? method;
        }
    }

    static Forms FormsOf(LoweredMethod method, LoweredMethod[] model, StepBudget budget)
    {
        var analysis = new DependenceAnalysis(method, model, index => IsChosen(index, method, model), budget);
        List<Row> rows = analysis.Run();
        if (rows.Count == 0)
            return Forms.None;

        Forms forms = rows[0].Dependence.Forms;
        foreach (Row row in rows)
            forms &= row.Dependence.Forms;
        bool mayBeMovingSet = forms.HasFlag(Forms.FixedSet) || HasOneShift(analysis);
        return mayBeMovingSet ? forms : forms & ~Forms.MovingSet;
    }

    /// <summary>Whether the variable at an index is chosen by whom the constraint binds; null if the data decide that.</summary>
    static bool? IsChosen(Expr index, LoweredMethod method, LoweredMethod[] model)
    {
        if (method.Shape.Of is not { } player)
            return true;
        if (method.Shape.Variables is { } own)
            return index.IsConstant ? own.Contains((int)index.Number) : null;
        if (model[player].Shape is { Owns: not null } or { Choices.Length: > 0 })
            return null;

        // Player i chooses variable i, and so not i ± a constant.
        Expr i = method.Indices[0];
        if (index == i)
            return true;
        bool isNeighbour = index.Op is Op.Add or Op.Subtract && index[0] == i && index[1].IsConstant;
        return isNeighbour ? false : null;
    }

    /// <summary>Whether all rows shift each y_j by one and the same function of x.</summary>
    static bool HasOneShift(DependenceAnalysis analysis)
    {
        Expr?[] indices = [.. analysis.Shifts.Values];
        bool areConstants = indices.All(index => index is { IsConstant: true });
        bool areDistinct = indices is [not null] || (areConstants && indices.Distinct().Count() == indices.Length);
        return areDistinct
            && !analysis.ChangesData
            && analysis.Shifts.All(shift => VariesOnlyBy(shift.Value, shift.Key));
    }

    /// <summary>A shift may vary from row to row, or from pass to pass, only through its own j.</summary>
    static bool VariesOnlyBy(Expr? index, Expr shift) =>
        Graph.Reach([shift], part => part != index).TrueForAll(part => part.Op != Op.Variable);
}
