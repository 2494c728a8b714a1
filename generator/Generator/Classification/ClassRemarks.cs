using QepGen.Generator.Ir;

namespace QepGen.Generator.Classification;

/// <summary>Words the class of each constraint, and what is known of Algorithm 1 for them all together, for the generated documentation comment.</summary>
internal static class ClassRemarks
{
    const int MostNames = 8;

    /// <summary>The narrowest class comes first.</summary>
    static readonly (Forms Forms, string Words)[] Classes =
    [
        (Forms.FixedSet | Forms.Box, "a fixed box, ±y_j − b"),
        (Forms.FixedSet | Forms.LinearInY, "a fixed linear set, Ay − b"),
        (Forms.FixedSet, "a fixed set, g(y)"),
        (Forms.Box, "a moving box, ±y_j − b(x)"),
        (Forms.MovingRightHandSide, "linear with a moving right-hand side, Ay − b(x)"),
        (Forms.Bilinear, "bilinear, xᵀQy − b"),
        (Forms.LinearInY, "linear in y, M(x)y − b(x)"),
        (Forms.Product, "of product form, g¹(x)g²(y) + g³(x)"),
        (Forms.MovingSet, "a moving set, q(y − c(x))"),
        (Forms.Binary, "binary, g(x_j, y_j)"),
        (Forms.None, "not shown to be in any of the paper's classes"),
    ];

    public static List<string> Of(IEnumerable<LoweredMethod> methods)
    {
        // A method with several attributes is one constraint to its reader.
        List<IGrouping<string, LoweredMethod>> constraints =
        [
            .. methods.Where(method => method.Shape.Role == Role.Constraint).GroupBy(method => method.Shape.Name),
        ];
        List<string> remarks = [];
        foreach (IGrouping<string, string> names in constraints.GroupBy(NarrowestClass, constraint => constraint.Key))
            remarks.Add($"{Listed([.. names])}: {names.Key}.");

        const string Source = "For continuously differentiable functions, after Bueno, Haeser, Lara and Rojas (2020): ";
        const string Limits =
            "Each feasible limit point of the paper's method is an approximate KKT point (Theorem 11).";
        Forms shared = SharedForms(constraints.SelectMany(uses => uses));
        remarks.Add(Source + Reachable(shared));
        remarks.Add(constraints.Count == 0 ? Limits : $"{Limits} {Feasible(shared)}");
        return remarks;
    }

    static Forms SharedForms(IEnumerable<LoweredMethod> methods)
    {
        Forms shared = ~Forms.None;
        foreach (LoweredMethod method in methods)
            shared &= method.Forms;
        return shared;
    }

    static string NarrowestClass(IEnumerable<LoweredMethod> uses)
    {
        Forms forms = SharedForms(uses);
        return Array.Find(Classes, known => (forms & known.Forms) == known.Forms).Words;
    }

    static string Listed(string[] names)
    {
        string listed = string.Join(", ", names.Take(MostNames).Select(name => $"<c>{name}</c>"));
        return names.Length > MostNames ? $"{listed} and {Literal.Integer(names.Length - MostNames)} more" : listed;
    }

    static string Reachable(Forms shared)
    {
        if (shared.HasFlag(Forms.LinearInY))
            return "K(x) is linear in y, so every solution is a KKT point (Section 3).";
        if (shared.HasFlag(Forms.Product))
            return "K(x) has the product form, so every solution is an approximate KKT point (Theorem 2), though it may have no multipliers.";

        const string General =
            "a solution is sure to be a KKT point only where K(x) satisfies a constraint qualification; elsewhere the method may miss it (Example 1).";
        const string Binary = " That goes for binary constraints too: Example 1 has one, in spite of Theorem 3.";
        return shared.HasFlag(Forms.Binary) ? General + Binary : General;
    }

    /// <summary>A limit point is stationary for the violation in y. Where that is convex and can be 0, it is 0.</summary>
    static string Feasible(Forms shared)
    {
        const string Provided = "the kept constraints satisfy the qualification WCCP there";
        if (shared.HasFlag(Forms.LinearInY))
            return $"A limit point is feasible if K(x) is not empty and {Provided} (as in Theorems 8 to 10, which omit the first condition).";
        return shared.HasFlag(Forms.MovingSet)
            ? $"A limit point is feasible if the inequalities are convex in y, the equalities linear, K(x) is not empty and {Provided} (as in Theorem 7)."
            : "A limit point need not be feasible (Theorem 5), unless it satisfies the qualification EMFCQ (Theorem 6).";
    }
}
