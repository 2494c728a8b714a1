using QepGen.Derivatives.Layouts;
using QepGen.Generated;
using QepGen.Numerics;
using QepGen.Tape;

namespace QepGen.Derivatives.Slicing;

/// <summary>
/// Describes slices of a model to the pattern of another, the copy, as generated code would. The moving player's variables are
/// the copy's y. Whatever else is either its x or constant, and what is constant is left out.
/// </summary>
/// <param name="tapeIndex">The model that is copied.</param>
/// <param name="firstX">Where the copy has x among its variables, after y; null if it has only the player's y.</param>
internal sealed class SliceDescriber(TapeIndex tapeIndex, int? firstX)
{
    const int LeftOut = -1;

    readonly Inputs inputs = tapeIndex.Layout.Inputs;

    // The copy's input for each node, after the move and at y = x; for each variable that moves; and for each output.
    readonly int[] nodes = AllConstant(tapeIndex.Layout.Nodes);
    readonly int[] nodesAtX = AllConstant(tapeIndex.Layout.Nodes);
    readonly int[] movedVariables = AllConstant(tapeIndex.Layout.Variables);
    readonly int[] outputs = AllConstant(tapeIndex.Layout.Outputs);

    // The position in the copy's open node of each edge of the original's.
    readonly FlatList<int> edgePositions = new();
    int copiedEdges;

    /// <summary>The slots, among those of the <see cref="SliceRunner"/>, that the copy's kernel must write in turn.</summary>
    public FlatList<int> Slots { get; } = new();

    /// <summary>The copy's input for an output of a slice that was described before.</summary>
    public int this[int output] => outputs[output];

    /// <summary>Describes the whole model at y = x, on which the slices then build.</summary>
    public void DescribeAtX(Pattern pattern)
    {
        for (int unit = 0; unit + 1 < tapeIndex.Units.Length; unit++)
            CopyUnit(pattern, unit);
        nodes.CopyTo(nodesAtX, 0);
    }

    public void Describe(Pattern pattern, Slice slice)
    {
        ReadOnlySpan<int> moving = tapeIndex.VariablesOf(slice.Player);
        for (int k = 0; k < moving.Length; k++)
            movedVariables[moving[k]] = pattern.Y(firstX is null ? k : moving[k]);
        try
        {
            foreach (Part part in slice.Parts.Span)
            {
                if (part.IsUpdate)
                    DescribeUpdate(pattern, part.Result, slice.TermsOf(part));
                else
                    CopyUnit(pattern, part.Unit);
            }
        }
        finally
        {
            foreach (int variable in moving)
                movedVariables[variable] = Pattern.None;
            foreach (Part part in slice.Parts.Span)
                RestoreNodes(part);
        }
    }

    static int[] AllConstant(int count)
    {
        int[] constant = new int[count];
        Array.Fill(constant, Pattern.None);
        return constant;
    }

    void RestoreNodes(Part part)
    {
        if (part.IsUpdate)
        {
            int node = tapeIndex.Results[part.Result].Input - inputs.FirstNode;
            if (node >= 0)
                nodes[node] = nodesAtX[node];
            return;
        }
        int first = tapeIndex.Units[part.Unit].Start.Node;
        int end = tapeIndex.Units[part.Unit + 1].Start.Node;
        Array.Copy(nodesAtX, first, nodes, first, end - first);
    }

    /// <summary>The copy's input for one of the original's, after the move.</summary>
    int Moved(Pattern pattern, int input)
    {
        if (input >= inputs.FirstNode)
            return nodes[input - inputs.FirstNode];
        int moved = inputs.IsY(input) ? movedVariables[input - inputs.FirstY] : Pattern.None;
        return moved != Pattern.None ? moved : AtX(pattern, input);
    }

    /// <summary>The same at y = x.</summary>
    int AtX(Pattern pattern, int input)
    {
        if (input >= inputs.FirstNode)
            return nodesAtX[input - inputs.FirstNode];
        if (input == Pattern.None || firstX is not int first)
            return Pattern.None;
        int variable = inputs.IsY(input) ? input - inputs.FirstY : input;
        return pattern.X(first + variable);
    }

    void CopyUnit(Pattern pattern, int unit)
    {
        int instance = tapeIndex.Units[unit].Instance;
        ReadOnlySpan<double> constants = tapeIndex.Recording.Constants;
        StartNode();
        var tape = new TapeCursor(tapeIndex.TokensOf(unit));
        while (tape.MoveNext())
        {
            Token token = tape.Token;
            if (token.IsEdge || token.IsSecondPartial)
            {
                double constant = token.IsConstant ? constants[tape.Constant] : 0;
                bool isCopied = token.IsEdge
                    ? TryCopyEdge(pattern, token, constant)
                    : TryCopySecondPartial(pattern, token, tape.FirstEdge, tape.SecondEdge, constant);
                if (isCopied && token.IsWritten)
                    Slots.Add(Assembly.Slots.FirstWritten + tape.Written);
            }
            else if (token.Kind == TokenKind.Node)
            {
                nodes[tape.Node] = copiedEdges > 0 ? pattern.Node() : Pattern.None;
                StartNode();
            }
            else if (token.IsOutput)
            {
                MethodLayout method = tapeIndex.Layout[tape.Method];
                outputs[method.FirstOutput + instance * method.OutputsEach + tape.Result] = Moved(pattern, token.Value);
            }
        }
    }

    void StartNode()
    {
        edgePositions.Count = 0;
        copiedEdges = 0;
    }

    bool TryCopyEdge(Pattern pattern, Token token, double constant)
    {
        int input = Moved(pattern, token.Value);
        if (input == Pattern.None)
        {
            edgePositions.Add(LeftOut);
            return false;
        }
        edgePositions.Add(copiedEdges);
        copiedEdges++;

        if (token.Kind == TokenKind.UnitPartial)
            pattern.Term(input);
        else if (token.Kind == TokenKind.NoPartial)
            pattern.Given(input);
        else if (token.IsConstant)
            pattern.Slope(input, constant);
        else
            pattern.Slope(input, token.IsGated);
        return true;
    }

    bool TryCopySecondPartial(Pattern pattern, Token token, int firstEdge, int secondEdge, double constant)
    {
        int first = edgePositions[firstEdge];
        int second = edgePositions[secondEdge];
        if (first == LeftOut || second == LeftOut)
            return false;
        if (token.IsConstant)
            pattern.Curvature(first, second, constant);
        else
            pattern.Curvature(first, second, token.IsGated);
        return true;
    }

    /// <summary>A linear result is its value at x + Σ partial × (its source after the move − its source at x).</summary>
    void DescribeUpdate(Pattern pattern, int result, ReadOnlySpan<Dependency> terms)
    {
        int root = tapeIndex.Results[result].Input;
        int updated = AtX(pattern, root);
        if (!terms.IsEmpty)
        {
            pattern.Term(updated);
            foreach (Dependency term in terms)
            {
                int source = term.IsOnVariable
                    ? inputs.FirstY + term.Variable
                    : tapeIndex.Results[term.Aggregate].Input;
                pattern.Slope(Moved(pattern, source), term.Partial);
                if (firstX is not null)
                    pattern.Slope(AtX(pattern, source), -term.Partial);
            }
            updated = pattern.Node();
        }

        if (result < tapeIndex.Layout.Outputs)
            outputs[result] = updated;
        else
            nodes[root - inputs.FirstNode] = updated;
    }
}
