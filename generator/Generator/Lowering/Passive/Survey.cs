using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>What it takes to carry a piece of the user's code over unread, or why that cannot be done.</summary>
internal sealed class Survey(IOperation root)
{
    public IOperation Root => root;

    /// <summary>Makes the error to report if there is no other way to lower the code; null if it can be carried over.</summary>
    public Func<RefusalException>? Obstacle { get; set; }

    /// <summary>The expressions whose values are known, such as <c>x.Length</c>.</summary>
    public Dictionary<SyntaxNode, Expr> Holes { get; } = [];

    /// <summary>Whether some of its parts were evaluated before it was looked at, and must not be so again.</summary>
    public bool HasGivenParts { get; init; }

    /// <summary>The constants that cannot be named from elsewhere, with their values as text.</summary>
    public Dictionary<SyntaxNode, string> Literals { get; } = [];

    /// <summary>The mentions of variables declared outside the code.</summary>
    public List<(SyntaxNode Mention, Place Place)> Mentions { get; } = [];

    /// <summary>Its reads of the model's numbers and arrays, which can be made ahead of it.</summary>
    public List<IOperation> Fields { get; } = [];

    /// <summary>Those of the variables that it assigns.</summary>
    public List<(ISymbol Symbol, Place Place)> Written { get; } = [];

    /// <summary>The variables that it declares and later code uses, such as an <c>out var</c>.</summary>
    public List<ILocalSymbol> Leaked { get; } = [];

    /// <summary>The local functions that it calls, which must be copied along.</summary>
    public List<IOperation> LocalFunctions { get; } = [];

    /// <summary>The classes whose extension methods it needs in scope.</summary>
    public List<INamedTypeSymbol> Imports { get; } = [];

    /// <summary>Whether it calls or creates something.</summary>
    public bool Calls { get; set; }

    /// <summary>Whether it looks something up in a dictionary, or through an indexer of the user's.</summary>
    public bool Searches { get; set; }

    /// <summary>Whether it may make an object that later code can change.</summary>
    public bool MakesObjects { get; set; }

    /// <summary>Whether it assigns something other than a variable, or throws.</summary>
    public bool Changes { get; set; }
}
