namespace QepGen.Derivatives.Layouts;

/// <summary>A kernel's instances, and the methods that it serves. A kernel that serves several has one instance.</summary>
internal sealed record KernelLayout(int Instances, int[] Methods);
