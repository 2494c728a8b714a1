using QepGen.Derivatives.Assembly;
using QepGen.Derivatives.Reading;

namespace QepGen.Derivatives;

/// <summary>Follows a derivative that is not finite to the user's function that it belongs to, without allocating.</summary>
internal sealed class DerivativeTracer(Layout layout, Recording recording, Formulas formulas)
{
    readonly bool[] isBadNode = new bool[layout.Nodes];

    /// <summary>The first output or aggregate with such a slope, or with such a curvature; −1 if none has. A table's counts for its readers.</summary>
    public int FirstBad(bool curvatures)
    {
        int written = Slots.FirstWritten,
            constant = formulas.Slots.FirstConstant,
            firstNode = Reader.FirstNode(layout.Variables),
            node = 0,
            method = -1,
            output = 0;
        bool bad = false;
        foreach (Token token in recording.Tokens)
        {
            double value = formulas.Values[
                token.IsWritten ? written++
                : token.IsConstant ? constant++
                : Slots.One
            ];
            if (token.Kind == TokenKind.Begin && token.Value != method)
                output = layout[method = token.Value].FirstOutput;
            bool isCut =
                token.Kind == TokenKind.Given || (value == 0 && token.IsEdge && (token.IsGated || token.IsConstant));
            bad |= token.HasInput && !isCut && token.Value >= firstNode && isBadNode[token.Value - firstNode];
            if (token.Kind == TokenKind.Node)
                (isBadNode[node++], bad) = (bad, false);
            else if (token.Kind < TokenKind.Output)
                bad |= token.IsEdge != curvatures && token.Value >= 0 && !double.IsFinite(value);
            else if (bad && !layout.Methods[method].IsTable)
                return output;
            else
                (output, bad) = (output + 1, false);
        }
        return -1;
    }
}
