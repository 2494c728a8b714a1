using QepGen.Analysis.Operators;
using QepGen.Analysis.Shared;
using QepGen.Derivatives.Parameters;
using QepGen.Generated;
using static System.FormattableString;

namespace QepGen.Analysis.Sensitivities;

/// <summary>The derivatives of one solver's solutions. It keeps the linearisation of the last one for the next question.</summary>
internal sealed class SensitivityAnalysis(SolverCore core)
{
    readonly ParameterJacobian?[] parameterJacobians = new ParameterJacobian[core.ModelSystem.Model.Parameters.Length];
    TransposedKktMatrix? transposedMatrix;

    // These two belong to the last solution.
    Linearization? linearization;
    IterativeRefinement? transposedFactors;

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

        Linearization linear = Linearize(solution);
        BoundMove[] boundMoves = FindBoundMoves(linear, found, index, name);
        return new ForwardSensitivity(linear, SlopesBy(position), index, boundMoves, name).Compute();
    }

    /// <summary>The derivatives of Σ weights × X by every element of a parameter.</summary>
    public double[] Gradient(Solution solution, ReadOnlySpan<double> weights, string parameter)
    {
        int position = FindParameter(parameter);
        Parameter found = Model.Parameters[position];
        RequireDifferentiable(solution, found, parameter);

        Linearization linear = Linearize(solution);
        ParameterJacobian slopes = SlopesBy(position);
        BoundMove[] boundMoves = FindBoundMoves(linear, found, ParameterJacobian.AllElements, parameter);
        if (linear.Fault is not null || FactorTranspose(linear) is not { } transposed)
            return Dense.Filled(slopes.Elements, double.NaN);

        double[] ofUnknowns = [.. weights, .. new double[core.System.Rows]];
        var adjoint = new AdjointSensitivity(linear, transposed, slopes, boundMoves);
        if (!adjoint.HasJump())
            return adjoint.Compute(ofUnknowns);

        ILookup<int, BoundMove> movesBy = boundMoves.ToLookup(move => move.Element);
        return Dense.Create(slopes.Elements, element =>
        {
            double[] x = new ForwardSensitivity(linear, slopes, element, [.. movesBy[element]], parameter).Compute().X;
            return x.Select((slope, j) => ofUnknowns[j] == 0 ? 0 : ofUnknowns[j] * slope).Sum();
        });
    }

    ParameterJacobian SlopesBy(int parameter)
    {
        ParameterJacobian slopes = parameterJacobians[parameter] ??= new ParameterJacobian(Model, parameter);
        slopes.Refresh();
        return slopes;
    }

    IterativeRefinement? FactorTranspose(Linearization linear)
    {
        if (transposedMatrix?.Jacobian != core.Engine.Jacobian)
            transposedMatrix = new TransposedKktMatrix(core.Engine.Jacobian);
        return transposedFactors ??= transposedMatrix.Factor(linear.Matrix);
    }

    Linearization Linearize(Solution solution)
    {
        if (linearization is null || !linearization.TryReuse(solution))
        {
            linearization = null;
            transposedFactors = null;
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

    BoundMove[] FindBoundMoves(Linearization linear, Parameter parameter, int element, string name)
    {
        string? alias = parameter.AliasInBounds?.Invoke();
        bool isRead = alias is not null || parameter.ReadByBounds is not null;
        if (!isRead || linear.VariablesOnBounds() is not [int first, ..])
            return [];
        if (alias is null && BoundsProbe.For(Model, parameter.Name) is { } probe)
            return MovingBounds.Find(linear, probe, element);

        string advice = alias is null
            ? $"Make {parameter.Name} an instance field or an automatic property, or state that bound as a [Constraint]."
            : $"It reads the array as '{alias}': read '{parameter.Name}' there.";
        string method = $"{ModelName}.{Model.BoundsMethod!.Method.Name}";
        string variable = linear.NameOf(first);
        throw new InvalidOperationException(
            $"{name} cannot be followed through the [Bounds] method {method}, and {variable} is on a bound. {advice}"
        );
    }
}
