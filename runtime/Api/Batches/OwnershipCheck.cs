using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using QepGen.Derivatives;
using QepGen.Generated;

namespace QepGen.Api.Batches;

/// <summary>Catches the slips in a batch's callbacks that would give one scenario the answer to another without a sign.</summary>
internal sealed class OwnershipCheck
{
    readonly ConditionalWeakTable<object, object> workerOf = [];

    public void ClaimModel(object? model, object worker) =>
        Require(
            model is not null && Claim(model, worker),
            "createModel",
            "must give a new model at each call, as in () => new Market(), since each thread loads its own scenarios into one."
        );

    public void ClaimSolver(Solver? solver, object model, object worker) =>
        Require(
            solver is not null && Claim(solver, worker) && !ServesAnother(solver, model),
            "createSolver",
            "must give a new solver of the model that it is passed, as in model => model.CreateSolver()."
        );

    /// <summary>Generated code that reads a model's data is bound to that model, directly or through a closure.</summary>
    static bool ServesAnother(Solver solver, object model)
    {
        if (solver.System is not ModelSystem { Model: Model served } || !served.Type.IsInstanceOfType(model))
            return false;

        Delegate?[] code = [.. served.Code.Kernels, served.Code.Describe, served.BoundsMethod];
        return code.SelectMany(function => Captured(function?.Target))
            .Any(target => served.Type.IsInstanceOfType(target) && !ReferenceEquals(target, model));
    }

    [UnconditionalSuppressMessage(
        "Trimming",
        "IL2075",
        Justification = "A field that was trimmed away is only not checked."
    )]
    static IEnumerable<object?> Captured(object? target)
    {
        if (target is null || !target.GetType().IsDefined(typeof(CompilerGeneratedAttribute), inherit: false))
            return [target];

        FieldInfo[] fields = target.GetType().GetFields(BindingFlags.Instance | BindingFlags.Public);
        return fields.Select(field => field.GetValue(target));
    }

    static void Require(bool holds, string parameter, string rule)
    {
        if (!holds)
            throw new ArgumentException($"{parameter} {rule}", parameter);
    }

    /// <summary>False if another worker has the object.</summary>
    bool Claim(object used, object worker) => ReferenceEquals(workerOf.GetValue(used, _ => worker), worker);
}
