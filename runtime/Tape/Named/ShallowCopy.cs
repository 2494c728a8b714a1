using System.Runtime.CompilerServices;

namespace QepGen.Tape;

/// <summary>Copies an object of the user's, field by field.</summary>
internal static class ShallowCopy
{
    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = nameof(MemberwiseClone))]
    public static extern object Of(object original);
}
