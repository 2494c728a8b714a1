namespace QepGen.Derivatives.Layouts;

/// <summary>Where a method's instances and results lie among the model's. Only the <see cref="Layout"/> sets it.</summary>
internal struct MethodLayout
{
    /// <summary>The method's counts, the outermost first.</summary>
    public int[] Counts;

    public int Instances;

    /// <summary>The number of results of all instances together. Those of an aggregate are its values.</summary>
    public int Outputs;

    public int FirstOutput;

    /// <summary>How many numbers its kernel writes for it.</summary>
    public int Written;

    public readonly int EndOutput => FirstOutput + Outputs;

    /// <summary>The number of results of one instance.</summary>
    public readonly int OutputsEach => Instances == 0 ? 0 : Outputs / Instances;
}
