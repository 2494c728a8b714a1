using System.Runtime.InteropServices;
using QepGen.Derivatives.Assembly;
using QepGen.Derivatives.Reading;
using QepGen.Generated;

namespace QepGen.Derivatives;

/// <summary>Runs a model's kernels, and says where it was if the user's code throws.</summary>
internal sealed class KernelRunner
{
    // A NaN that no arithmetic gives.
    const long Unwritten = 0x7FF8_DEAD_0000_0001;

    readonly Layout layout;
    readonly (Kernel Run, int Instances)[] kernels;

    public KernelRunner(Layout layout, Code code, double[] values, Scratch scratch)
    {
        this.layout = layout;
        kernels = new (Kernel, int)[code.Kernels.Length];
        for (int k = 0; k < kernels.Length; k++)
            kernels[k] = (code.Kernels[k], layout.Kernels[k].Instances);
        double[][] aggregates = new double[layout.Methods.Length][];
        for (int k = 0; k < aggregates.Length; k++)
            aggregates[k] = layout.Methods[k].Role == Role.Aggregate ? new double[layout[k].Instances] : [];
        double[] point = new double[layout.Variables];
        Evaluation = new(point, point, values, aggregates, scratch);
    }

    public Evaluation Evaluation { get; }

    /// <summary>Runs every kernel at the evaluation's points.</summary>
    public void RunAll()
    {
        Evaluation evaluation = Evaluation;
        evaluation.Position = Slots.FirstWritten;
        int kernel = 0;
        try
        {
            for (; kernel < kernels.Length; kernel++)
                kernels[kernel].Run(evaluation, 0, kernels[kernel].Instances);
        }
        catch (Exception cause) when (IsUnplaced(cause))
        {
            throw Failure(kernel, 0, kernels[kernel].Instances, cause);
        }
        if (evaluation.Position != Slots.FirstWritten + layout.Written)
            throw Unsteady();
    }

    /// <summary>Runs some instances of one kernel, which write from the evaluation's position on.</summary>
    public void Run(int kernel, int first, int end)
    {
        try
        {
            kernels[kernel].Run(Evaluation, first, end);
        }
        catch (Exception cause) when (IsUnplaced(cause))
        {
            throw Failure(kernel, first, end, cause);
        }
    }

    // The kernels of a model made for an analysis run those of the user's, whose runner has named the place already.
    static bool IsUnplaced(Exception cause) => cause is not OutOfMemoryException && !ModelNames.IsFailure(cause);

    InvalidOperationException Unsteady() =>
        new(
            $"The data of {ModelNames.Of(layout.Type)} changed during a solve. Its methods must have no side effects, and no other thread may change it meanwhile."
        );

    InvalidOperationException Failure(int kernel, int first, int end, Exception cause)
    {
        var names = new ModelNames(layout);
        int[] methods = layout.Kernels[kernel].Methods;
        int instance = methods.Length == 1 ? FailingInstance(kernel, first, end) : -1;
        IEnumerable<string> places =
            instance >= 0
                ? [names.Instance(methods[0], instance)]
                : (methods.Length > 1 ? Suspects(kernel) : methods)
                    .Select(method => layout.Methods[method].Name)
                    .Distinct();
        return ModelNames.Failure(string.Join(" or ", places.Select(place => $"{names.Model}.{place}")), cause);
    }

    // A kernel that serves several methods writes their numbers in turn, so a second run shows how far it gets.
    int[] Suspects(int kernel)
    {
        int[] methods = layout.Kernels[kernel].Methods;
        Span<long> written = MemoryMarshal.Cast<double, long>(
            Evaluation.Values.AsSpan(Slots.FirstWritten, methods.Sum(method => layout[method].Written))
        );
        written.Fill(Unwritten);
        if (FailingInstance(kernel, 0, 1) < 0 || written.IndexOf(Unwritten) is not (>= 0 and int reached))
            return methods;
        int place = 0;
        while ((reached -= layout[methods[place]].Written) >= 0)
            place++;
        return [methods[place]];
    }

    // Methods have no side effects, so the instance that threw will throw again.
    int FailingInstance(int kernel, int first, int end)
    {
        int instance = first;
        try
        {
            for (; instance < end; instance++)
            {
                Evaluation.Position = Slots.FirstWritten;
                kernels[kernel].Run(Evaluation, instance, instance + 1);
            }
            return -1;
        }
        catch (Exception cause) when (cause is not OutOfMemoryException)
        {
            return instance;
        }
    }
}
