using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>What it takes to pass a piece of the user's code through unchanged, or why that cannot be done.</summary>
internal sealed class PassiveSummary(IOperation root)
{
    public IOperation Root => root;

    /// <summary>Makes the error to report if there is no other way to lower the code; null if the code is passive.</summary>
    public Func<DiagnosticException>? Obstacle { get; set; }

    public bool IsPassive => Obstacle is null;

    /// <summary>Whether some of its operands were evaluated before it was analysed, and must not be so again.</summary>
    public bool HasEvaluatedOperands { get; init; }

    /// <summary>The expressions whose values are known, such as <c>x.Length</c>.</summary>
    public Dictionary<SyntaxNode, Expr> Holes { get; } = [];

    /// <summary>The constants that cannot be named from elsewhere, with their values as text.</summary>
    public Dictionary<SyntaxNode, string> Constants { get; } = [];

    /// <summary>The structs that C# copies before it calls a member on them.</summary>
    public Dictionary<SyntaxNode, ITypeSymbol> HiddenCopies { get; } = [];

    /// <summary>Its uses of locals that are declared outside it.</summary>
    public List<(SyntaxNode Use, LValue Local)> Uses { get; } = [];

    /// <summary>Those of the locals that it assigns.</summary>
    public List<(ISymbol Symbol, LValue Local)> Assigned { get; } = [];

    /// <summary>The locals that it declares and later code uses, such as an <c>out var</c>.</summary>
    public List<ILocalSymbol> LiveOut { get; } = [];

    /// <summary>Its reads of the model's numbers and arrays, which can be made ahead of it.</summary>
    public List<IOperation> FieldReads { get; } = [];

    /// <summary>The local functions that it calls, which must be copied along.</summary>
    public List<IOperation> LocalFunctions { get; } = [];

    /// <summary>The classes whose extension methods it needs in scope.</summary>
    public List<INamedTypeSymbol> Imports { get; } = [];

    /// <summary>Whether it calls or creates something.</summary>
    public bool Calls { get; set; }

    /// <summary>Whether it makes a delegate, which may read its locals at any later time.</summary>
    public bool MakesDelegate { get; set; }

    /// <summary>The locals that such a delegate must share with the code around it.</summary>
    public IEnumerable<Local> SharedLocals =>
        MakesDelegate
            ? Uses.Select(use => use.Local.Local).OfType<Local>().Where(local => local.ChangesOnceCaptured)
            : [];

    /// <summary>Whether it looks something up in a dictionary, or through an indexer of the user's.</summary>
    public bool Searches { get; set; }

    /// <summary>Whether it may make an object that later code can change.</summary>
    public bool MakesObjects { get; set; }

    /// <summary>Whether it changes something other than a local, or throws.</summary>
    public bool HasEffects { get; set; }

    public bool SetsLocals => Assigned.Count + LiveOut.Count > 0;

    /// <summary>Whether the symbol is declared in the code, or in a local function that is copied with it.</summary>
    public bool Declares(ISymbol symbol) =>
        Body.Declares(root, symbol) || LocalFunctions.Exists(function => Body.Declares(function, symbol));
}
