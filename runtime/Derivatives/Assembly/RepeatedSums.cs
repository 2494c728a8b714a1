using QepGen.Derivatives.Layouts;
using QepGen.Generated;
using QepGen.Tape;

namespace QepGen.Derivatives.Assembly;

/// <summary>The places among a tape's constants of two weights that were equal, and were taken as one.</summary>
internal readonly record struct EqualWeights(int First, int Second);

/// <summary>
/// Common subexpressions among the linear nodes: a total that each player adds up for itself, or the stock at time t that each
/// row adds up from time 0. Taken as one node, such a sum gets one auxiliary unknown, and the matrix stays sparse.
/// </summary>
internal sealed class RepeatedSums
{
    // A sum is compared with this many of the latest that have the same last input.
    const int Candidates = 4;

    // Weights that are equal now may differ at a later solve, which then has to compile again, and allocates. That risk is
    // taken only where the repeats are more than this many tokens, and most of the tape.
    const int ManyRepeatedTokens = 1 << 14;

    const int EndOfList = -1;

    readonly Recording recording;
    readonly int tapeLength;
    readonly int firstNode;

    // By node, the first input that is the same sum.
    readonly int[] originals;

    // The distinct sums, in a linked list for each last input. The newest comes first.
    readonly BlockList<Sum> sums = new();
    readonly int[] newestByLastInput;

    int repeatedTokens;

    RepeatedSums(Layout layout, Recording recording, bool includesWeighted)
    {
        this.recording = recording;
        tapeLength = recording.Tokens.Length;
        firstNode = layout.Inputs.FirstNode;
        originals = new int[layout.Nodes];
        newestByLastInput = new int[firstNode + layout.Nodes];
        Array.Fill(newestByLastInput, EndOfList);
        Scan(includesWeighted);
    }

    /// <summary>The compiled model is valid only while these stay equal.</summary>
    public BlockList<EqualWeights> Assumptions { get; } = new();

    /// <summary>On a short tape it does not look at the constants, so the result follows from the tokens alone.</summary>
    public static RepeatedSums Find(Layout layout, Recording recording)
    {
        int tokens = recording.Tokens.Length;
        if (tokens > ManyRepeatedTokens)
        {
            var found = new RepeatedSums(layout, recording, includesWeighted: true);
            bool isWorthTheRisk = found.repeatedTokens > Math.Max(ManyRepeatedTokens, tokens / 2);
            if (found.Assumptions.Count == 0 || isWorthTheRisk)
                return found;
        }
        return new(layout, recording, includesWeighted: false);
    }

    /// <summary>The first input that is the same sum, or else the input itself.</summary>
    public int Original(int input) => input < firstNode ? input : originals[input - firstNode];

    public bool IsRepeat(int node) => originals[node] != firstNode + node;

    void Scan(bool includesWeighted)
    {
        // What is known of the open node.
        TapePosition start = default;
        int terms = 0;
        int lastInput = Pattern.None;
        bool isLinear = true;

        var tape = new TapeCursor(recording.Tokens);
        while (tape.MoveNext())
        {
            Token token = tape.Token;
            if (token.Kind == TokenKind.UnitPartial || (includesWeighted && token.Kind == TokenKind.ConstantPartial))
            {
                if (terms == 0)
                    start = tape.Position;
                terms++;
                lastInput = Math.Max(lastInput, Original(token.Value));
            }
            else if (token.IsEdge || token.IsSecondPartial)
            {
                isLinear = false;
            }
            else if (token.Kind == TokenKind.Node)
            {
                // An aggregate keeps its own node, whose gradient is preaccumulated for the players.
                bool isSum = isLinear && lastInput != Pattern.None && !tape.ClosesAggregate;
                originals[tape.Node] = isSum ? FindOrAdd(start, terms, lastInput) : firstNode + tape.Node;
                terms = 0;
                lastInput = Pattern.None;
                isLinear = true;
            }
        }
    }

    /// <summary>Returns the first input that is the sum whose terms start there.</summary>
    int FindOrAdd(TapePosition start, int terms, int lastInput)
    {
        var sum = new Sum(start.Token, start.Constant, start.Node, newestByLastInput[lastInput]);
        int candidate = sum.Next;
        for (int tried = 0; tried < Candidates && candidate != EndOfList; tried++)
        {
            Sum earlier = sums[candidate];
            int assumptionsBefore = Assumptions.Count;
            if (TryEquate(earlier, sum))
            {
                repeatedTokens += terms + 1;
                return firstNode + earlier.Node;
            }
            Assumptions.Count = assumptionsBefore;
            candidate = earlier.Next;
        }
        newestByLastInput[lastInput] = sums.Add(sum);
        return firstNode + sum.Node;
    }

    /// <summary>Whether two sums have the same terms. It adds their weights to the assumptions on the way.</summary>
    bool TryEquate(Sum earlier, Sum later)
    {
        var one = new TapeCursor(TermsOf(earlier));
        var other = new TapeCursor(TermsOf(later));
        while (one.MoveNext() && other.MoveNext() && one.Token.Kind == other.Token.Kind)
        {
            if (one.Token.Kind == TokenKind.Node)
                return true;
            if (Original(one.Token.Value) != Original(other.Token.Value))
                return false;
            if (!one.Token.IsConstant)
                continue;
            if (recording.Constants[one.Constant] != recording.Constants[other.Constant])
                return false;
            Assumptions.Add(new(one.Constant, other.Constant));
        }
        return false;
    }

    // No kernel writes a number for a sum, so that count does not matter.
    TapeRange TermsOf(Sum sum) => new(recording, new(sum.Token, sum.Node, Written: 0, sum.Constant), tapeLength);

    /// <summary>Where a sum's terms start among the tokens and the constants, its node, and the next sum of its list.</summary>
    readonly record struct Sum(int Token, int Constant, int Node, int Next);
}
