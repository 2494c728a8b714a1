using QepGen.Analysis.Shared;
using QepGen.Generated;
using static System.FormattableString;

namespace QepGen.Analysis.Sensitivities;

/// <summary>The derivatives of one solver's solutions. It keeps the linearisation of the last one for the next question.</summary>
internal sealed class SensitivityAnalysis(SolverCore core)
{
    ParameterJacobian? parameterJacobian;
    Linearization? linearization;

    Model Model => core.ModelSystem.Model;

    string ModelName => core.System.Names.Model;

    /// <summary>The derivatives of the whole solution by one element of a parameter.</summary>
    public Sensitivity Forward(Solution solution, string parameter, int index)
    {
        int position = FindParameter(parameter);
        Parameter found = Model.Parameters[position];
        RequireElement(found, index);
        string name = found.Length is null ? parameter : Invariant($"{parameter}[{index}]");
        RequireDifferentiable(solution, found, name);

        parameterJacobian ??= new ParameterJacobian(Model);
        parameterJacobian.Follow(position, index);
        Linearization linear = Linearize(solution);
        RequireSteadyBounds(linear, found, name);
        return new ForwardSensitivity(linear, parameterJacobian, name).Compute();
    }

    Linearization Linearize(Solution solution)
    {
        if (linearization is null || !linearization.TryReuse(solution))
        {
            linearization = null;
            linearization = new Linearization(core, solution);
        }
        return linearization;
    }

    int FindParameter(string parameter)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        int position = Array.FindIndex(Model.Parameters, candidate => candidate.Name == parameter);
        if (position >= 0)
            return position;

        string known =
            Model.Parameters.Length == 0
                ? "none"
                : string.Join(", ", Model.Parameters.Select(candidate => candidate.Name));
        throw new ArgumentException(
            $"{ModelName} has no parameter named '{parameter}'. It has {known}; mark a field or property with [Parameter].",
            nameof(parameter)
        );
    }

    static void RequireElement(Parameter parameter, int index)
    {
        int? length = parameter.Length?.Invoke();
        if (index >= 0 && index < (length ?? 1))
            return;
        string rule = length is null
            ? $"{parameter.Name} is a single number, so its index is 0."
            : Invariant($"The length of {parameter.Name} is {length}.");
        throw new ArgumentOutOfRangeException(nameof(index), index, rule);
    }

    void RequireDifferentiable(Solution solution, Parameter parameter, string name)
    {
        if (solution.Status != SolveStatus.Solved)
            throw new ArgumentException(
                $"Only a solved solution has sensitivities, and the status of this one is {solution.Status}.",
                nameof(solution)
            );

        string? obstacle = parameter.Obstacle;
        if (obstacle is null && parameter.Alias?.Invoke() is { } alias)
        {
            obstacle =
                $"The methods also read its array as '{alias}', where it is not followed. "
                + $"Read '{parameter.Name}' there, or give '{parameter.Name}' a copy of the array.";
        }
        if (obstacle is not null)
            throw new InvalidOperationException(
                $"The sensitivity by {ModelName}.{name} cannot be computed. {obstacle}"
            );
    }

    void RequireSteadyBounds(Linearization linear, Parameter parameter, string name)
    {
        string? method = parameter.AliasInBounds?.Invoke() is null ? parameter.ReadByBounds : Model.Bounds!.Method.Name;
        if (method is null || linear.VariablesOnBounds() is not [int first, ..])
            return;
        throw new InvalidOperationException(
            Invariant(
                $"{name} is read by the [Bounds] method {ModelName}.{method}, which is not differentiated, and x[{first}] is on a bound. State that bound as a [Constraint]."
            )
        );
    }
}
