using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using QepGen.Tape;

namespace QepGen.Generated;

/// <summary>
/// Learns from generated code which derivative each written number is. A model is a chain of nodes, each a smooth function
/// of a few inputs: variables, parameters and earlier nodes. Generated code lists a node's inputs with their slopes (the
/// partial derivatives), then its curvatures (the second partials), then closes it. The same input may stand twice in a node,
/// and then its derivatives add up.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Pattern
{
    /// <summary>An input that is constant. It may stand wherever an input may; a varying derivative by it still takes its place in the values.</summary>
    public const int None = -1;

    readonly Recorder recorder;
    readonly Recording recording;

    internal Pattern(Recorder recorder)
    {
        this.recorder = recorder;
        recording = recorder.Recording;
    }

    /// <summary>Holds the user's temporary arrays.</summary>
    public Scratch Scratch { get; } = new();

    /// <summary>The number of variables.</summary>
    public int Size => recorder.Variables;

    /// <summary>Comes first.</summary>
    public void Variables(int count, string source) => recorder.SetVariables(count, source);

    /// <summary>Starts the next kernel.</summary>
    public void Kernel() => recorder.BeginKernel();

    /// <summary>Checks and returns a count of the method, which the user's member <paramref name="source"/> gave.</summary>
    public int Count(int method, int count, string source) => recorder.Count(method, count, source);

    /// <summary>
    /// Starts a method's next instance. All of them come in order, the last index running fastest, so the indices are implied.
    /// Within one kernel, a later method may use the nodes of an earlier one.
    /// </summary>
    public void Begin(int method, int i = 0, int j = 0) => recorder.BeginInstance(method);

    /// <summary>Gives a variable to the player just begun.</summary>
    public void Chooses(int variable) => recording.Add(TokenKind.Chooses, recorder.CheckVariable(variable));

    /// <summary>Gives a block of variables to the player just begun.</summary>
    public void Chooses(Range variables)
    {
        int start = variables.Start.GetOffset(Size);
        int end = variables.End.GetOffset(Size);
        Within(start, end - start, Size);
        recorder.Choose(start, end);
    }

    /// <summary>The input <c>x[index]</c>. It throws if there is none.</summary>
    public int X(int index) => recorder.CheckVariable(index);

    /// <summary>The input <c>y[index]</c>. It throws if there is none.</summary>
    public int Y(int index) => recorder.InputY(index);

    /// <summary>The input that is an element of <see cref="Model.Parameters"/>; the index of a <c>double</c> is 0.</summary>
    public int Parameter(int parameter, int index) => recorder.ParameterInput(parameter, index);

    /// <summary>The input that an instance of an aggregate defined. It throws if there is none.</summary>
    public int Aggregate(int method, int index) => recorder.AggregateInput(method, index);

    /// <summary>Throws unless <paramref name="count"/> elements from <paramref name="start"/> lie in a span of that length.</summary>
    [SuppressMessage("Performance", "CA1822", Justification = "Generated code calls it on the pattern, like the rest.")]
    public void Within(int start, int count, int length) => Recorder.CheckRange(start, count, length);

    /// <summary>Adds an input whose slope is 1 whatever the data. It has no curvature.</summary>
    public void Term(int input) => recording.Add(TokenKind.UnitPartial, input);

    /// <summary>Adds an input whose slope is constant during a solve. It has no curvature.</summary>
    public void Slope(int input, double value) => recording.Add(TokenKind.ConstantPartial, input, value);

    /// <summary>Adds an input whose slope is the next value written.</summary>
    /// <param name="input">The input.</param>
    /// <param name="gated">A branch can make the slope 0, and that 0 wins over an infinite or NaN factor elsewhere in the chain.</param>
    public void Slope(int input, bool gated = false) =>
        recording.Add(gated ? TokenKind.GatedPartial : TokenKind.Partial, input);

    /// <summary>Adds an input that only curvatures mention: in a player's cost another's variable, in f an x or a parameter.</summary>
    public void Given(int input) => recording.Add(TokenKind.NoPartial, input);

    /// <summary>
    /// Says that the next value written is the second derivative by the inputs at two positions of this node. A pair is listed
    /// once and stands for both orders. Pairs in which neither input can depend on the player's y are left out.
    /// </summary>
    public void Curvature(int first, int second, bool gated = false)
    {
        recording.Add(TokenKind.Pair, first);
        recording.Add(gated ? TokenKind.GatedSecondPartial : TokenKind.SecondPartial, second);
    }

    /// <summary>The same, for a second derivative that is constant during a solve.</summary>
    public void Curvature(int first, int second, double value)
    {
        recording.Add(TokenKind.Pair, first);
        recording.Add(TokenKind.ConstantSecondPartial, second, value);
    }

    /// <summary>Closes the node, and returns it as an input.</summary>
    public int Node() => recorder.CloseNode();

    /// <summary>Says, between nodes, that the instance's results may jump when an input moves, because a condition reads it.</summary>
    public void Watch(int input) => recorder.Watch(input);

    /// <summary>Says that the next value written is the next output of the instance, and which input that is.</summary>
    public void Output(int input, bool equality = false) => recorder.Output(input, equality);

    /// <summary>Says which input the aggregate just begun is. Its value goes to <see cref="Evaluation.Aggregates"/>.</summary>
    public void Define(int input) => recorder.Define(input);
}
