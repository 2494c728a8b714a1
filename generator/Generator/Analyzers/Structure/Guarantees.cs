using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

/// <summary>Words the class of each constraint, and what is known of Algorithm 1 for them all together, for the generated documentation comment.</summary>
internal static class Guarantees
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
        (string Name, Forms Forms)[] constraints =
        [
            .. methods
                .Where(method => method.Shape.Role == Role.Constraint)
                .GroupBy(
                    method => method.Shape.Name,
                    method => method.Forms,
                    (name, uses) => (name, uses.Aggregate((a, b) => a & b))
                ),
        ];
        Forms shared = constraints.Aggregate((Forms)~0, (all, constraint) => all & constraint.Forms);
        return
        [
            .. constraints.GroupBy(
                constraint => Classes.First(known => constraint.Forms.HasFlag(known.Forms)).Words,
                constraint => constraint.Name,
                (words, names) => $"{Listed([.. names])}: {words}."
            ),
            "For continuously differentiable functions, after Bueno, Haeser, Lara and Rojas (2020): "
                + Reachable(shared),
            "Each feasible limit point of the paper's method is an approximate KKT point (Theorem 11)."
                + (constraints.Length == 0 ? "" : " " + Feasible(shared)),
        ];
    }

    static string Listed(string[] names) =>
        string.Join(", ", names.Take(MostNames).Select(name => $"<c>{name}</c>"))
        + (names.Length > MostNames ? FormattableString.Invariant($" and {names.Length - MostNames} more") : "");

    static string Reachable(Forms shared) =>
        shared.HasFlag(Forms.LinearInY) ? "K(x) is linear in y, so every solution is a KKT point (Section 3)."
        : shared.HasFlag(Forms.Product)
            ? "K(x) has the product form, so every solution is an approximate KKT point (Theorem 2), though it may have no multipliers."
        : "a solution is sure to be a KKT point only where K(x) satisfies a constraint qualification; elsewhere the method may miss it (Example 1)."
            + (
                shared.HasFlag(Forms.Binary)
                    ? " That goes for binary constraints too: Example 1 has one, in spite of Theorem 3."
                    : ""
            );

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
