namespace QepGen.Generator.Ir;

/// <summary>All that decides one generated file. Two are equal when they give the same file, so an unrelated edit costs no differentiation.</summary>
/// <param name="placement">Where the members go.</param>
/// <param name="model">Null where the class has errors; the members are then generated only to spare the user further ones.</param>
internal sealed class GeneratorInput(Placement placement, LoweredModel? model) : IEquatable<GeneratorInput>
{
    readonly string fingerprint = model is null ? "" : Fingerprint.Of(model);

    public Placement Placement => placement;

    public LoweredModel? Model => model;

    public bool Equals(GeneratorInput? other) =>
        other is not null && Placement == other.Placement && fingerprint == other.fingerprint;

    public override bool Equals(object? obj) => Equals(obj as GeneratorInput);

    public override int GetHashCode() => fingerprint.GetHashCode();
}
