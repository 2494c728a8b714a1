using System.Runtime.CompilerServices;
using QepGen.Derivatives;

namespace QepGen.Analysis.Batches;

/// <summary>Catches the slips in a batch's callbacks that would give one scenario the answer to another without a sign.</summary>
internal sealed class Owners
{
    readonly ConditionalWeakTable<object, object> workers = [];

    public void ClaimModel(object? model, object worker) =>
        Require(
            model is not null && IsFreeFor(model, worker),
            "createModel",
            "must give a new model at each call, as in () => new Market(), since each thread loads its own scenarios into one."
        );

    public void ClaimSolver(Solver? solver, object model, object worker) =>
        Require(
            solver is not null && IsFreeFor(solver, worker) && !ServesAnother(solver, model),
            "createSolver",
            "must give a new solver of the model that it is passed, as in model => model.CreateSolver()."
        );

    // Generated code that reads a model's data is bound to that model.
    static bool ServesAnother(Solver solver, object model) =>
        solver.System is ModelSystem { Model: var served }
        && served.Type.IsInstanceOfType(model)
        && served
            .Code.Kernels.Select(kernel => kernel.Target)
            .Append(served.Code.Describe.Target)
            .Append(served.Bounds?.Target)
            .Any(target => served.Type.IsInstanceOfType(target) && !ReferenceEquals(target, model));

    static void Require(bool holds, string parameter, string rule)
    {
        if (!holds)
            throw new ArgumentException($"{parameter} {rule}", parameter);
    }

    bool IsFreeFor(object used, object worker) => ReferenceEquals(workers.GetValue(used, _ => worker), worker);
}
