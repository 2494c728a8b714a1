using QepGen.Problems;
using static System.FormattableString;

namespace QepGen.Api;

/// <summary>Checks what users pass to a solver, and names the fault.</summary>
internal static class Arguments
{
    /// <summary>The solution must be one of this model, with its present sizes.</summary>
    public static void RequireOwn(KktSystem system, Solution solution, string parameter)
    {
        ArgumentNullException.ThrowIfNull(solution, parameter);
        if (!Equals(solution.Identity, system.Identity))
            throw new ArgumentException(
                $"The solution belongs to another model, a {solution.Names.Model}, not to this {system.Names.Model}.",
                parameter
            );

        if (solution.X.Length != system.Variables || solution.Multipliers.Length != system.Rows)
        {
            string found = Invariant($"{solution.X.Length} variables and {solution.Multipliers.Length} rows");
            string expected = Invariant($"{system.Variables} and {system.Rows}");
            throw new ArgumentException(
                $"The solution has {found}, but this {system.Names.Model} has {expected}.",
                parameter
            );
        }
    }

    public static void RequireOwnAndFinite(KktSystem system, Solution solution)
    {
        RequireOwn(system, solution, nameof(solution));
        RequireFinitePoint(system, solution.X, "solution.X", nameof(solution));
        RequireFinite(solution.Multipliers, "solution.Multipliers", nameof(solution));
    }

    public static void RequireFinitePoint(KktSystem system, ReadOnlySpan<double> x, string name, string parameter)
    {
        for (int j = 0; j < x.Length; j++)
        {
            if (double.IsFinite(x[j]))
                continue;
            string place = system.Names.HasNamedVariables
                ? $"In {name}, {system.Names.Variable(j)}"
                : Invariant($"{name}[{j}]");
            throw new ArgumentException(Invariant($"{place} is {x[j]}, and must be finite."), parameter);
        }
    }

    static void RequireFinite(ReadOnlySpan<double> values, string name, string parameter)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
                throw new ArgumentException(Invariant($"{name}[{i}] is {values[i]}, and must be finite."), parameter);
        }
    }

    /// <summary>A finite number for each variable.</summary>
    public static void RequirePoint(KktSystem system, ReadOnlySpan<double> values, string parameter)
    {
        RequireLength(system, values, system.Variables, "variables", parameter);
        RequireFinitePoint(system, values, parameter, parameter);
    }

    /// <summary>A finite number for each row.</summary>
    public static void RequireMultipliers(KktSystem system, ReadOnlySpan<double> values, string parameter)
    {
        RequireLength(system, values, system.Rows, "rows", parameter);
        RequireFinite(values, parameter, parameter);
    }

    static void RequireLength(KktSystem system, ReadOnlySpan<double> values, int length, string noun, string parameter)
    {
        if (values.Length != length)
            throw new ArgumentException(
                Invariant(
                    $"The length of {parameter} is {values.Length}, but {system.Names.Model} has {length} {noun}."
                ),
                parameter
            );
    }
}
