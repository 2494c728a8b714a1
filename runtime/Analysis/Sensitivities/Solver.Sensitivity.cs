using QepGen.Analysis.Sensitivities;
using QepGen.Derivatives;
using QepGen.Generated;
using QepGen.Solving;
using static System.FormattableString;

namespace QepGen;

public sealed partial class Solver
{
    ParameterSlopes? parameterSlopes;

    /// <summary>The exact derivatives of a solution by a parameter, from the KKT conditions of its active bounds and constraints.</summary>
    /// <param name="solution">A solution with the status <see cref="SolveStatus.Solved"/>, for the model's data as it is now.</param>
    /// <param name="parameter">The name of a member marked <see cref="ParameterAttribute"/>, as <c>nameof</c> gives it.</param>
    /// <param name="index">The element, where the parameter is an array.</param>
    /// <exception cref="ArgumentException">The solution belongs to another model or is not solved, or there is no such parameter or element.</exception>
    /// <exception cref="InvalidOperationException">
    /// The data has changed since the solve; the parameter reaches code that is not differentiated; or the solver is already in use.
    /// </exception>
    public Sensitivity Sensitivity(Solution solution, string parameter, int index = 0)
    {
        using Use use = Enter();
        Engine ready = Refresh();
        RequireOwnAndFinite(solution);
        Model model = ((ModelSystem)System).Model;
        int position = FindParameter(model, parameter, index);
        if (solution.Status != SolveStatus.Solved)
            throw new ArgumentException(
                $"Only a solved solution has sensitivities, and the status of this one is {solution.Status}.",
                nameof(solution)
            );

        Parameter found = model.Parameters[position];
        string name = found.Length is null ? parameter : Invariant($"{parameter}[{index}]");
        string? obstacle = found.Obstacle
            ?? (
                found.Alias?.Invoke() is { } alias
                    ? $"The methods also read its array as '{alias}', where it is not followed. Read '{parameter}' there, or give '{parameter}' a copy of the array."
                    : null
            );
        if (obstacle is not null)
            throw new InvalidOperationException(
                $"The sensitivity by {System.Names.Model}.{name} cannot be computed. {obstacle}"
            );
        parameterSlopes ??= new(model);
        parameterSlopes.Follow(position, index);
        string? bounds = found.AliasInBounds?.Invoke() is null ? found.ReadByBounds : model.Bounds!.Method.Name;
        return new SensitivityAnalysis(ready, parameterSlopes, name, bounds).Run(solution, Options.Tolerance);
    }

    int FindParameter(Model model, string parameter, int index)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        int position = Array.FindIndex(model.Parameters, candidate => candidate.Name == parameter);
        if (position < 0)
        {
            string known =
                model.Parameters.Length == 0
                    ? "It has none"
                    : $"It has {string.Join(", ", model.Parameters.Select(candidate => candidate.Name))}";
            throw new ArgumentException(
                $"{System.Names.Model} has no parameter named '{parameter}'. {known}; mark a field or property with [Parameter].",
                nameof(parameter)
            );
        }
        int? length = model.Parameters[position].Length?.Invoke();
        if (index >= 0 && index < (length ?? 1))
            return position;
        throw new ArgumentOutOfRangeException(
            nameof(index),
            index,
            length is null
                ? $"{parameter} is a single number, so its index is 0."
                : Invariant($"The length of {parameter} is {length}.")
        );
    }
}
