using System.Runtime.CompilerServices;

namespace QepGen.Tape;

/// <summary>
/// The one reader of the tape. A token does not say which node, written number, constant or result it belongs to: that follows
/// from the tokens before it, and the cursor keeps the counts. After the last token they are the totals.
/// </summary>
internal ref struct TapeCursor
{
    /// <summary>Never a <see cref="TokenKind.Pair"/>, which is read together with its second partial.</summary>
    public Token Token;

    /// <summary>The node that the token belongs to or closes.</summary>
    public int Node;

    /// <summary>Where the token <see cref="Token.IsWritten"/>, its place among all that the kernels write.</summary>
    public int Written;

    /// <summary>Where the token <see cref="Token.IsConstant"/>, its place among the <see cref="Recording.Constants"/>.</summary>
    public int Constant;

    /// <summary>Where the token <see cref="Token.IsSecondPartial"/>, the position of its first edge in the node.</summary>
    public int FirstEdge;

    /// <summary>The method last begun, or −1. All the instances of a method stand together.</summary>
    public int Method = -1;

    /// <summary>The instance last begun. It counts from the first of its method that the cursor has met.</summary>
    public int Instance;

    /// <summary>Where the token <see cref="Token.IsResult"/>, its place among its method's, counted in the same way.</summary>
    public int Result;

    readonly Recording recording;
    readonly int end;
    int next;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TapeCursor(TapeRange range)
    {
        recording = range.Recording;
        end = range.End;
        next = range.Start.Token;
        Node = range.Start.Node;
        Written = range.Start.Written;
        Constant = range.Start.Constant;
    }

    /// <summary>The position from which another cursor would read this token first, unless it is a second partial.</summary>
    public readonly TapePosition Position
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(next - 1, Node, Written, Constant);
    }

    /// <summary>The second partial's other edge; see <see cref="FirstEdge"/>.</summary>
    public readonly int SecondEdge => Token.Value;

    /// <summary>Whether the node that this token closes is an aggregate's own.</summary>
    public readonly bool ClosesAggregate
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => next < end && recording[next].Kind == TokenKind.Define;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MoveNext()
    {
        Token passed = Token;
        Written += passed.IsWritten ? 1 : 0;
        Constant += passed.IsConstant ? 1 : 0;
        Node += passed.Kind == TokenKind.Node ? 1 : 0;
        Result += passed.IsResult ? 1 : 0;
        if (next == end)
        {
            Token = default;
            return false;
        }

        Token token = recording[next++];
        if (token.Kind == TokenKind.Pair)
        {
            FirstEdge = token.Value;
            token = recording[next++];
        }
        else if (token.Kind == TokenKind.Begin)
        {
            Begin(token.Value);
        }
        Token = token;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void Begin(int method)
    {
        if (method == Method)
        {
            Instance++;
            return;
        }
        Method = method;
        Instance = 0;
        Result = 0;
    }
}
