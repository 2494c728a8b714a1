using System.Runtime.InteropServices;
using QepGen.Derivatives.Assembly;
using QepGen.Derivatives.Layouts;
using QepGen.Generated;
using QepGen.Tape;

namespace QepGen.Derivatives;

/// <summary>Runs a model's kernels, and says where it was if the user's code throws.</summary>
internal sealed class KernelRunner
{
    // The bits of a NaN that no arithmetic gives.
    const long Unwritten = 0x7FF8_DEAD_0000_0001;

    readonly Layout layout;
    readonly Model model;
    readonly Kernel[] kernels;

    public KernelRunner(Layout layout, Model model, Code code, double[] values, Scratch scratch)
    {
        this.layout = layout;
        this.model = model;
        kernels = code.Kernels;
        double[][] aggregates = new double[layout.Methods.Length][];
        for (int method = 0; method < aggregates.Length; method++)
        {
            bool isAggregate = layout.Methods[method].Role == Role.Aggregate;
            aggregates[method] = isAggregate ? new double[layout[method].Instances] : [];
        }
        Evaluation = new(new double[layout.Variables], values, aggregates, scratch);
    }

    public Evaluation Evaluation { get; }

    /// <summary>Runs every kernel at the evaluation's points.</summary>
    public void RunAll()
    {
        Evaluation evaluation = Evaluation;
        KernelLayout[] layouts = layout.Kernels;
        evaluation.Position = Slots.FirstWritten;
        int kernel = 0;
        try
        {
            for (; kernel < kernels.Length; kernel++)
                kernels[kernel](evaluation, 0, layouts[kernel].Instances);
        }
        catch (Exception cause) when (NeedsPlace(cause))
        {
            throw Failure(kernel, 0, layouts[kernel].Instances, cause);
        }
        if (evaluation.Position != Slots.FirstWritten + layout.Written)
            throw DataChanged();
    }

    /// <summary>Runs some instances of one kernel, which write from the evaluation's position on.</summary>
    public void Run(int kernel, int first, int end)
    {
        try
        {
            kernels[kernel](Evaluation, first, end);
        }
        catch (Exception cause) when (NeedsPlace(cause))
        {
            throw Failure(kernel, first, end, cause);
        }
    }

    // The kernels of a model made for an analysis run those of the user's, whose runner has named the place already.
    static bool NeedsPlace(Exception cause) => cause is not OutOfMemoryException && !UserCodeFailure.Is(cause);

    InvalidOperationException DataChanged() =>
        new(
            $"The data of {SourceNames.Of(layout.Type)} changed during a solve. "
                + "Its methods must have no side effects, and no other thread may change it meanwhile."
        );

    InvalidOperationException Failure(int kernel, int first, int end, Exception cause)
    {
        string model = SourceNames.Of(layout.Type);
        IEnumerable<string> places = FailingPlaces(kernel, first, end).Select(place => $"{model}.{place}");
        return UserCodeFailure.At(string.Join(" or ", places), cause);
    }

    /// <summary>The instance that threw if it can be found, and otherwise the methods that may have.</summary>
    IEnumerable<string> FailingPlaces(int kernel, int first, int end)
    {
        int[] methods = layout.Kernels[kernel].Methods;
        if (methods.Length > 1)
            methods = FailingMethods(kernel);
        else if (methods.Length == 1 && FailingInstance(kernel, first, end) is int instance)
            return [new ModelNames(layout, model).Instance(methods[0], instance)];
        return methods.Select(method => layout.Methods[method].Name).Distinct();
    }

    // A kernel that serves several methods writes their numbers in turn, so a second run shows how far it gets.
    int[] FailingMethods(int kernel)
    {
        int[] methods = layout.Kernels[kernel].Methods;
        int count = methods.Sum(method => layout[method].Written);
        Span<long> written = MemoryMarshal.Cast<double, long>(Evaluation.Values.AsSpan(Slots.FirstWritten, count));
        written.Fill(Unwritten);
        bool throwsAgain = FailingInstance(kernel, 0, 1) is not null;
        int firstUnwritten = written.IndexOf(Unwritten);
        if (!throwsAgain || firstUnwritten < 0)
            return methods;

        int end = 0;
        foreach (int method in methods)
        {
            end += layout[method].Written;
            if (firstUnwritten < end)
                return [method];
        }
        return methods;
    }

    // Methods have no side effects, so the instance that threw will throw again.
    int? FailingInstance(int kernel, int first, int end)
    {
        int instance = first;
        try
        {
            for (; instance < end; instance++)
            {
                Evaluation.Position = Slots.FirstWritten;
                kernels[kernel](Evaluation, instance, instance + 1);
            }
            return null;
        }
        catch (Exception cause) when (cause is not OutOfMemoryException)
        {
            return instance;
        }
    }
}
