using System.Runtime.CompilerServices;
using QepGen.Numerics;

namespace QepGen.Tape;

/// <summary>
/// The tape: a model's structure as tokens, and its constant derivatives. Each pass is written over the one before, so a pass
/// that finds the same structure costs one comparison a token and allocates nothing.
/// </summary>
/// <param name="requireRoom">Told the number of tokens while a long tape grows. It may refuse them by throwing.</param>
internal sealed class Recording(Action<int> requireRoom)
{
    // The tokens are kept in blocks, so that a long tape is never copied. The first block grows to this size.
    const int BlockBits = 16;
    const int BlockSize = 1 << BlockBits;
    const int FirstCapacity = 64;

    // Beyond this many, new tokens are counted before they are stored. So a tape that cannot fit is refused at the
    // speed of counting, and never fills the memory.
    const int LongTape = 1 << 24;

    const int TokensPerCheck = 1 << 20;

    readonly FlatList<double> constants = new();
    Token[][] blocks = [];

    // The next token has the index blockStart + offset, and goes to block[offset].
    Token[] block = [];
    int blockStart;
    int offset;

    int length;
    int storableLength = LongTape;
    bool isOnlyCounting;

    /// <summary>The whole tape, for a <see cref="TapeCursor"/>.</summary>
    public TapeRange Tokens => new(this, default, length);

    public ReadOnlySpan<double> Constants => constants.Span;

    /// <summary>Set whenever a pass departs from the one before. Whoever has caught up with the new structure clears it.</summary>
    public bool Changed { get; set; } = true;

    /// <summary>How many of the first nodes stand for the elements of a parameter.</summary>
    public int ParameterNodes { get; set; }

    public Token this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => blocks[index >> BlockBits][index & (BlockSize - 1)];
    }

    /// <summary>Starts a pass.</summary>
    public void Rewind()
    {
        if (blocks.Length == 0)
            blocks = [new Token[FirstCapacity]];
        block = blocks[0];
        blockStart = 0;
        offset = 0;
        constants.Count = 0;
        isOnlyCounting = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(TokenKind kind, int value = 0)
    {
        var token = new Token(kind, value);
        Token[] tokens = block;
        int at = offset;
        if ((uint)at >= (uint)tokens.Length)
        {
            AddBeyondBlock(token);
            return;
        }
        if (tokens[at].Bits != token.Bits)
        {
            tokens[at] = token;
            Changed = true;
        }
        offset = at + 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(TokenKind kind, int value, double constant)
    {
        Add(kind, value);
        constants.Add(constant);
    }

    /// <summary>Ends a pass. False if it only counted the last tokens and found room for them, so that it has to be repeated.</summary>
    public bool TryFinish()
    {
        int count = blockStart + offset;
        if (isOnlyCounting)
        {
            storableLength = count;
            return false;
        }
        Changed |= count != length;
        length = count;
        return true;
    }

    /// <summary>The raw tokens of a tape that is no longer than one block, for comparing it with another.</summary>
    public ReadOnlySpan<Token> ShortTape() => new(blocks[0], 0, length);

    [MethodImpl(MethodImplOptions.NoInlining)]
    void AddBeyondBlock(Token token)
    {
        if (block.Length < BlockSize)
        {
            var larger = new Token[4 * block.Length];
            Array.Copy(block, larger, block.Length);
            block = larger;
            blocks[0] = larger;
        }
        else
        {
            blockStart += BlockSize;
            offset = 0;
            block = NextBlock();
        }
        Add(token.Kind, token.Value);
    }

    Token[] NextBlock()
    {
        int index = blockStart >> BlockBits;
        if (index < blocks.Length && blocks[index] is { } existing)
            return existing;

        Changed = true;
        if (blockStart % TokensPerCheck == 0)
            requireRoom(blockStart);

        // The tokens that are only counted overwrite one block again and again.
        if (blockStart >= storableLength)
        {
            isOnlyCounting = true;
            constants.Count = 0;
            return block;
        }
        if (index == blocks.Length)
            Array.Resize(ref blocks, 2 * index);
        blocks[index] = GC.AllocateUninitializedArray<Token>(BlockSize);
        return blocks[index];
    }
}
