using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QepGen.Derivatives.Assembly;
using QepGen.Generated;
using QepGen.Tape;

namespace QepGen.Derivatives;

/// <summary>
/// Keeps the last few small compiled models of each class, since compiling a small model costs several times its solve.
/// A compiled model follows from the tape alone, so taking it from here changes no bit of a result. It refers to no instance
/// of the user's class, and any thread may use it.
/// </summary>
internal static class CompiledModelCache
{
    // These bound what a class keeps alive to about a megabyte. Larger models spend most of their time in the solve.
    const int MostTokens = 1 << 12;
    const int MostInstructions = 1 << 13;
    const int EntriesPerType = 4;

    // The newest comes first. An array is replaced and never changed, so a race can only lose an entry.
    static readonly ConditionalWeakTable<Type, Entry[]> Entries = [];

    public static CompiledModel GetOrCompile(Recorder recorder, Independents independents)
    {
        bool isSmall = recorder.Recording.Tokens.Length <= MostTokens && recorder.Variables <= MostTokens;
        if (!isSmall)
            return ModelCompiler.Compile(recorder, independents);

        Type type = recorder.Model.Type;
        if (!Entries.TryGetValue(type, out Entry[]? known))
            known = [];
        foreach (Entry entry in known)
        {
            if (entry.Matches(recorder, independents))
                return entry.Compiled;
        }

        CompiledModel compiled = ModelCompiler.Compile(recorder, independents);
        if (compiled.Instructions <= MostInstructions)
        {
            var updated = new Entry[Math.Min(known.Length + 1, EntriesPerType)];
            updated[0] = new Entry(recorder, independents, compiled);
            Array.Copy(known, 0, updated, 1, updated.Length - 1);
            Entries.AddOrUpdate(type, updated);
        }
        return compiled;
    }

    /// <summary>A compiled model, with a copy of all that it was compiled from.</summary>
    sealed class Entry(Recorder source, Independents sourceIndependents, CompiledModel compiled)
    {
        public readonly CompiledModel Compiled = compiled;

        readonly byte[] tokens = BytesOf(source.Recording).ToArray();
        readonly int[] counts = source.Counts.All.ToArray();

        public bool Matches(Recorder recorder, Independents independents) =>
            independents == sourceIndependents
            && recorder.Variables == Compiled.Layout.Variables
            && BytesOf(recorder.Recording).SequenceEqual(tokens)
            && recorder.Counts.All.SequenceEqual(counts)
            && HasSameMethods(recorder.Model.Methods);

        static ReadOnlySpan<byte> BytesOf(Recording recording) => MemoryMarshal.AsBytes(recording.ShortTape());

        bool HasSameMethods(Method[] methods)
        {
            Method[] own = Compiled.Layout.Methods;
            if (methods.Length != own.Length)
                return false;
            for (int k = 0; k < methods.Length; k++)
            {
                if (!methods[k].IsSameAs(own[k]))
                    return false;
            }
            return true;
        }
    }
}
