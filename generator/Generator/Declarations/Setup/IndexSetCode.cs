namespace QepGen.Generator.Declarations;

/// <summary>Writes the declarations of index sets. Each method returns the name of the local.</summary>
internal sealed class IndexSetCode(Compilation compilation, INamedTypeSymbol model, SetupCode setup)
{
    readonly KeyLabels labels = new(compilation, model);

    /// <summary>The set of a collection of the user's, for a parameter that takes its elements, or the keys of its pairs.</summary>
    public string OfCollection(CountSource collection, ITypeSymbol key, bool takesKeyOfPair)
    {
        string item = takesKeyOfPair ? "__item.Key" : "__item";
        string list = $"__keys => {{ foreach (var __item in {collection.Count.Code}) __keys.Add({item}); }}";
        string set = setup.Share(collection.Count.Source + "Set", Creation(collection.Count.Source, key, list));
        setup.Collections[set] = collection.Member!;
        return set;
    }

    /// <summary>A set that the runtime fills with one key for each variable of a member.</summary>
    public string OfVariables(string member, ITypeSymbol key) =>
        setup.Declare(member + "Keys", Creation(member, key, "null"));

    string Creation(string source, ITypeSymbol key, string list) =>
        $"new {SetupCode.Runtime}.IndexSet<{key.FullName()}>({SetupCode.Quoted(source)}, {labels.LambdaFor(key)}, {list})";
}
