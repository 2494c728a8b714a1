using QepGen.Derivatives.Reading;
using QepGen.Generated;

namespace QepGen.Derivatives.Slicing;

/// <summary>
/// Describes excerpts to the pattern of another model, as generated code would. The chooser's variables are that model's y,
/// and whatever else is either constant or its x.
/// </summary>
/// <param name="catalog">The model that is copied.</param>
/// <param name="firstX">Where the other model has x among its variables, after y; null if it has only the chooser's y.</param>
internal sealed class ExcerptDescriber(Catalog catalog, int? firstX)
{
    readonly int variables = catalog.Layout.Variables,
        firstNode = Reader.FirstNode(catalog.Layout.Variables);

    // The other model's input for each node, now and where nobody has moved; for each variable; and for each output.
    readonly int[] nodes = Constants(catalog.Layout.Nodes),
        givenNodes = Constants(catalog.Layout.Nodes);
    readonly int[] moved = Constants(catalog.Layout.Variables),
        outputs = Constants(catalog.Layout.Outputs);

    // Where each input of the open node stands in the copy, which leaves out the constant ones.
    readonly FlatList<int> positions = new();
    int copied;

    /// <summary>The slots, among those of the <see cref="ExcerptRunner"/>, that the other model's kernel must write in turn.</summary>
    public FlatList<int> Slots { get; } = new();

    /// <summary>The other model's input for an output of an excerpt described before.</summary>
    public int this[int output] => outputs[output];

    /// <summary>Describes the whole model at y = x, on which the excerpts then build.</summary>
    public void DescribeGiven(Pattern pattern)
    {
        for (int unit = 0; unit + 1 < catalog.Units.Length; unit++)
            Copy(pattern, unit);
        nodes.CopyTo(givenNodes, 0);
    }

    public void Describe(Pattern pattern, Excerpt excerpt)
    {
        ReadOnlySpan<int> chosen = catalog.VariablesOf(excerpt.Chooser);
        for (int k = 0; k < chosen.Length; k++)
            moved[chosen[k]] = pattern.Y(firstX is null ? k : chosen[k]);
        try
        {
            foreach (Part part in excerpt.Parts.Span)
            {
                if (part.Item < 0)
                    Copy(pattern, part.Unit);
                else
                    Update(pattern, part.Item, excerpt.Terms.Span[part.FirstTerm..part.EndTerm]);
            }
        }
        finally
        {
            foreach (int variable in chosen)
                moved[variable] = Pattern.None;
            foreach (Part part in excerpt.Parts.Span)
                Forget(part);
        }
    }

    static int[] Constants(int count)
    {
        int[] inputs = new int[count];
        Array.Fill(inputs, Pattern.None);
        return inputs;
    }

    void Forget(Part part)
    {
        int first = catalog.Units[part.Unit].FirstNode,
            end = catalog.Units[part.Unit + 1].FirstNode;
        if (part.Item < 0)
            givenNodes.AsSpan(first..end).CopyTo(nodes.AsSpan(first));
        else if (catalog.Items[part.Item].Input - firstNode is >= 0 and int node)
            nodes[node] = givenNodes[node];
    }

    int Now(Pattern pattern, int input) =>
        input >= firstNode ? nodes[input - firstNode]
        : input >= variables && moved[input - variables] != Pattern.None ? moved[input - variables]
        : Before(pattern, input);

    int Before(Pattern pattern, int input) =>
        input >= firstNode ? givenNodes[input - firstNode]
        : input >= 0 && firstX is int first ? pattern.X(first + input % variables)
        : Pattern.None;

    void Copy(Pattern pattern, int unit)
    {
        (_, int instance, _, int node, int slot, int constant) = catalog.Units[unit];
        ReadOnlySpan<double> constants = catalog.Recording.Constants;
        int pair = 0,
            output = 0;
        positions.Count = copied = 0;
        foreach (Token token in catalog.TokensOf(unit))
        {
            double value = token.IsConstant ? constants[constant++] : 0;
            bool kept = false;
            if (token.IsEdge)
                kept = CopyEdge(pattern, token, value);
            else if (token.Kind == TokenKind.Pair)
                pair = positions[token.Value];
            else if (token.Kind is >= TokenKind.ConstantCurvature and <= TokenKind.GatedCurvature)
                kept = CopyCurvature(pattern, token, pair, value);
            else if (token.Kind == TokenKind.Node)
                (nodes[node++], positions.Count, copied) = (copied > 0 ? pattern.Node() : Pattern.None, 0, 0);
            else if (token.IsOutput)
                outputs[output++] = Now(pattern, token.Value);
            else if (token.Kind == TokenKind.Begin)
                output = catalog.Layout[token.Value].FirstOutput + instance * catalog.Layout[token.Value].OutputsEach;
            if (!token.IsWritten)
                continue;
            if (kept)
                Slots.Add(slot);
            slot++;
        }
    }

    bool CopyEdge(Pattern pattern, Token token, double constant)
    {
        int input = Now(pattern, token.Value);
        positions.Add(input == Pattern.None ? -1 : copied++);
        if (input == Pattern.None)
            return false;
        if (token.Kind == TokenKind.Term)
            pattern.Term(input);
        else if (token.Kind == TokenKind.Given)
            pattern.Given(input);
        else if (token.IsConstant)
            pattern.Slope(input, constant);
        else
            pattern.Slope(input, token.IsGated);
        return true;
    }

    bool CopyCurvature(Pattern pattern, Token token, int first, double constant)
    {
        int second = positions[token.Value];
        if (first < 0 || second < 0)
            return false;
        if (token.IsConstant)
            pattern.Curvature(first, second, constant);
        else
            pattern.Curvature(first, second, token.IsGated);
        return true;
    }

    // item = its value before + Σ slope × (source now − source before).
    void Update(Pattern pattern, int item, ReadOnlySpan<Dependency> terms)
    {
        int root = catalog.Items[item].Input,
            result = Before(pattern, root);
        if (!terms.IsEmpty)
        {
            pattern.Term(result);
            foreach ((int source, double slope) in terms)
            {
                int input = source >= 0 ? variables + source : catalog.Items[~source].Input;
                pattern.Slope(Now(pattern, input), slope);
                if (firstX is not null)
                    pattern.Slope(Before(pattern, input), -slope);
            }
            result = pattern.Node();
        }
        if (item < outputs.Length)
            outputs[item] = result;
        else
            nodes[root - firstNode] = result;
    }
}
