using System.Runtime.CompilerServices;

namespace QepGen.Derivatives.Reading;

/// <summary>
/// What a model said about itself: its structure as tokens, and its constant derivatives. Each reading is written over
/// the one before, so a reading that finds the same structure costs a comparison a token and allocates nothing.
/// </summary>
/// <param name="growing">Told the number of tokens before more memory is taken; it may refuse by throwing.</param>
internal sealed class Recording(Action<int> growing)
{
    readonly FlatList<double> constants = new();
    Token[] tokens = new Token[64];
    int position,
        length;

    public ReadOnlySpan<Token> Tokens => new(tokens, 0, length);

    public ReadOnlySpan<double> Constants => constants.Span;

    /// <summary>Set whenever a reading departs from the one before. Whoever has caught up with the new structure clears it.</summary>
    public bool Changed { get; set; } = true;

    public void Rewind() => position = constants.Count = 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(TokenKind kind, int value = 0)
    {
        var token = new Token(kind, value);
        if (position < length && tokens[position].Bits == token.Bits)
            position++;
        else
            Depart(token);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(TokenKind kind, int value, double constant)
    {
        Add(kind, value);
        constants.Add(constant);
    }

    public void Finish()
    {
        Changed |= length != position;
        length = position;
    }

    void Depart(Token token)
    {
        Changed = true;
        if (position == tokens.Length)
        {
            growing(position);
            Token[] larger = GC.AllocateUninitializedArray<Token>(2 * position);
            tokens.CopyTo(larger, 0);
            tokens = larger;
        }
        tokens[position] = token;
        length = ++position;
    }
}
