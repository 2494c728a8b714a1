using QepGen.Derivatives.Reading;

namespace QepGen.Derivatives.Assembly;

/// <summary>
/// The linear sums that a model builds more than once: a total that each player adds up for itself, or the stock at time t that
/// each row adds up from time 0. Taken as one node, such a sum is lifted once, and the matrix stays sparse.
/// </summary>
internal sealed class RepeatedSums
{
    // A sum is compared with this many of the latest that have the same last input.
    const int Candidates = 4;

    // Weights that are equal now may differ at a later solve, which then has to assemble again, and allocates. That risk is
    // taken only where the repeats are most of a long model.
    const int LongModel = 1 << 14;

    readonly int firstNode;
    readonly int[] originals;

    // The distinct sums, as lists by their last input, numbered from 1.
    readonly BlockList<(Place Closed, int Input, int Next)> sums = new();
    readonly int[] latest;
    int repeatedTokens;

    RepeatedSums(Layout layout, Recording recording, bool withWeights)
    {
        (firstNode, originals) = (Reader.FirstNode(layout.Variables), new int[layout.Nodes]);
        latest = new int[firstNode + layout.Nodes];
        ReadOnlySpan<Token> tokens = recording.Tokens;
        int node = 0,
            constant = 0,
            edges = 0,
            last = -1;
        bool isLinear = true;
        for (int k = 0; k < tokens.Length; k++)
        {
            Token token = tokens[k];
            if (token.IsConstant)
                constant++;
            if (token.Kind == TokenKind.Term || (withWeights && token.Kind == TokenKind.ConstantSlope))
                (edges, last) = (edges + 1, Math.Max(last, Original(token.Value)));
            else if (token.Kind is > TokenKind.Term and < TokenKind.Node)
                isLinear = false;
            if (token.Kind != TokenKind.Node)
                continue;

            // An aggregate keeps its own node, which is flattened for the players.
            isLinear &= k + 1 == tokens.Length || tokens[k + 1].Kind != TokenKind.Define;
            originals[node] =
                isLinear && last >= 0
                    ? Match(recording, new(k, constant), edges, last, firstNode + node)
                    : firstNode + node;
            (node, edges, last, isLinear) = (node + 1, 0, -1, true);
        }
    }

    /// <summary>The pairs of the recording's constants that have to stay equal.</summary>
    public BlockList<(int First, int Second)> Ties { get; } = new();

    public static RepeatedSums Find(Layout layout, Recording recording)
    {
        var found = new RepeatedSums(layout, recording, withWeights: true);
        bool isWorthIt = found.repeatedTokens > Math.Max(LongModel, recording.Tokens.Length / 2);
        return found.Ties.Count == 0 || isWorthIt ? found : new(layout, recording, withWeights: false);
    }

    /// <summary>The first input that is the same sum, or else the input itself.</summary>
    public int Original(int input) => input < firstNode ? input : originals[input - firstNode];

    public bool IsRepeat(int node) => originals[node] != firstNode + node;

    int Match(Recording recording, Place closed, int edges, int last, int input)
    {
        for (int next = latest[last], tried = 0; next > 0 && tried < Candidates; next = sums[next - 1].Next, tried++)
        {
            int ties = Ties.Count;
            if (AreSame(recording, sums[next - 1].Closed, closed, edges))
            {
                repeatedTokens += edges + 1;
                return sums[next - 1].Input;
            }
            Ties.Count = ties;
        }
        latest[last] = sums.Add((closed, input, latest[last])) + 1;
        return input;
    }

    // A linear node's edges stand directly before the token that closes it.
    bool AreSame(Recording recording, Place earlier, Place later, int edges)
    {
        ReadOnlySpan<Token> tokens = recording.Tokens;
        for (int back = 1, weights = 0; back <= edges; back++)
        {
            (Token one, Token other) = (tokens[earlier.Token - back], tokens[later.Token - back]);
            if (one.Kind != other.Kind || Original(one.Value) != Original(other.Value))
                return false;
            if (!one.IsConstant)
                continue;
            weights++;
            if (recording.Constants[earlier.Constant - weights] != recording.Constants[later.Constant - weights])
                return false;
            Ties.Add((earlier.Constant - weights, later.Constant - weights));
        }
        return !tokens[earlier.Token - edges - 1].IsEdge;
    }

    /// <summary>A token, and the number of constants before it.</summary>
    readonly record struct Place(int Token, int Constant);
}
