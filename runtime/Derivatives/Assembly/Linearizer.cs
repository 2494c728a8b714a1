using System.Runtime.CompilerServices;
using QepGen.Derivatives.Layouts;
using QepGen.Derivatives.Programs;
using QepGen.Generated;
using QepGen.Tape;

namespace QepGen.Derivatives.Assembly;

/// <summary>Applies the chain rule to a tape: reverse sweeps give F and Gλ, and the tangents of r = wF + Gλ and of c.</summary>
internal sealed class Linearizer
{
    // So few unknowns make a dense matrix whatever is done, and repeated sums are not looked for.
    const int FewUnknowns = 16;

    const int EndOfList = -1;

    readonly Layout layout;
    readonly Slots slots;
    readonly Independents independents;
    readonly int parameterNodes;
    readonly ProgramBuilder builder;
    readonly BlockList<EqualWeights>? assumptions;
    readonly NodeGraph graph;
    readonly TangentEquations equations;
    readonly AdjointSweep sweep;

    // The tangent of each input, and of each row of the matrix.
    readonly BlockList<int> tangents = new();
    readonly int[] rowTangents;

    Linearizer(Layout layout, Recording recording, Independents independents, ProgramBuilder builder)
    {
        this.layout = layout;
        this.independents = independents;
        this.builder = builder;
        slots = new(layout, recording);

        int unknowns = layout.Variables + layout.Rows;
        RepeatedSums? repeats = unknowns > FewUnknowns ? RepeatedSums.Find(layout, recording) : null;
        assumptions = repeats?.Assumptions;
        graph = new(layout, recording, repeats);
        rowTangents = new int[unknowns];
        parameterNodes = recording.ParameterNodes;
        equations = new(independents == Independents.Parameter ? parameterNodes : unknowns);
        sweep = new(graph, tangents, builder, equations);
    }

    // It has a frame of its own, so that the graph can be collected as soon as it returns.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Linearization Run(
        Layout layout,
        Recording recording,
        Independents independents,
        ProgramBuilder builder
    ) => new Linearizer(layout, recording, independents, builder).Run();

    Linearization Run()
    {
        SweepForward();
        if (layout.Players > 1)
        {
            for (int k = 0; k < graph.Aggregates.Count; k++)
                sweep.Preaccumulate(graph.Aggregates[k]);
        }

        SweepCosts();
        StoreField();
        StraightLineProgram field = builder.FinishPointProgram();

        bool hasFixedSet = SweepRows();
        StraightLineProgram rowAdjoints = builder.FinishPointProgram();

        StoreGradients();
        StraightLineProgram gradients = builder.FinishPointProgram();

        for (int row = 0; row < layout.Rows; row++)
            rowTangents[layout.Variables + row] = TangentOf(graph.OutputInputs[row]);

        return new()
        {
            Field = field,
            RowAdjoints = rowAdjoints,
            Gradients = gradients,
            Equations = equations,
            RowTangents = rowTangents,
            OutputSlots = graph.OutputSlots,
            IsEquality = graph.IsEquality,
            HasFixedSet = hasFixedSet,
            Assumptions = assumptions,
        };
    }

    int TangentOf(int input) => input == Pattern.None ? TangentEquations.Zero : tangents[input];

    /// <summary>Gives each input its tangent, in the order of <see cref="Inputs"/>.</summary>
    void SweepForward()
    {
        AddTangentsOfPoint(moves: (independents & Independents.X) != 0);
        AddTangentsOfPoint(moves: (independents & Independents.Y) != 0);
        for (int element = 0; element < parameterNodes; element++)
            tangents.Add(element);

        for (int node = parameterNodes; node < graph.Nodes.Length; node++)
        {
            IndexRange edges = graph.NeedsTangent(node) ? graph.Nodes[node] : default;
            for (int k = edges.First; k < edges.End; k++)
                equations.Add(TangentOf(graph.Edges[k].Input), graph.Edges[k].Partial);
            tangents.Add(equations.Close());
        }
    }

    void AddTangentsOfPoint(bool moves)
    {
        for (int i = 0; i < layout.Variables; i++)
            tangents.Add(moves ? i : TangentEquations.Zero);
    }

    /// <summary>A player's cost is differentiated by that player's variables, and an objective or a bifunction by all.</summary>
    void SweepCosts()
    {
        for (int method = 0; method < layout.Methods.Length; method++)
        {
            Role role = layout.Methods[method].Role;
            if (role is not (Role.Player or Role.Objective or Role.Bifunction))
                continue;
            for (int output = layout[method].FirstOutput; output < layout[method].EndOutput; output++)
            {
                sweep.AddSeed(graph.OutputInputs[output], Adjoint.One);
                sweep.Run(role == Role.Player ? output - layout.Rows : Layout.Everyone);
            }
        }
    }

    /// <summary>F is the gradient of the costs plus the operator. Its tangent dF is kept for <see cref="StoreGradients"/>.</summary>
    void StoreField()
    {
        int operatorMethod = layout.Find(Role.Operator);
        for (int i = 0; i < layout.Variables; i++)
        {
            sweep.Collect(graph.Inputs.FirstY + i);
            if (operatorMethod >= 0)
            {
                int output = layout[operatorMethod].FirstOutput + i;
                builder.Add(graph.OutputSlots[output]);
                equations.Add(TangentOf(graph.OutputInputs[output]), Slots.One);
            }
            builder.StoreSum(i, isKept: false);
            rowTangents[i] = equations.Close();
        }
    }

    /// <summary>Sweeps all the rows of one owner together, so that what they share is visited once. True if G = Jᵀ.</summary>
    bool SweepRows()
    {
        // The rows of each player are a linked list, and the shared rows are one more.
        int sharedList = layout.Players;
        int[] lastRow = new int[sharedList + 1];
        int[] previousRow = new int[layout.Rows];
        Array.Fill(lastRow, EndOfList);
        bool hasFixedSet = true;
        for (int method = 0; method < layout.Methods.Length; method++)
        {
            if (layout.Methods[method].Role != Role.Constraint)
                continue;
            for (int row = layout[method].FirstOutput; row < layout[method].EndOutput; row++)
            {
                int owner = layout.Players > 1 ? layout.OwnerOf(method, row) : Layout.Everyone;
                int list = owner == Layout.Everyone ? sharedList : owner;
                previousRow[row] = lastRow[list];
                lastRow[list] = row;
                hasFixedSet &= DependsOnlyOn(owner, graph.OutputInputs[row]);
            }
        }

        for (int list = 0; list < lastRow.Length; list++)
        {
            if (lastRow[list] == EndOfList)
                continue;
            for (int row = lastRow[list]; row != EndOfList; row = previousRow[row])
                sweep.AddSeed(graph.OutputInputs[row], MultiplierOf(row));
            sweep.Run(list == sharedList ? Layout.Everyone : list);
        }
        return hasFixedSet;
    }

    /// <summary>Whether an input reads nothing but the owner's y, so that its gradient is its whole derivative.</summary>
    bool DependsOnlyOn(int owner, int input)
    {
        if (graph.ReadsX(input))
            return false;
        int inputOwner = graph.OwnerOf(input);
        return owner == Layout.Everyone || inputOwner == owner || inputOwner == NodeGraph.Nobody;
    }

    Adjoint MultiplierOf(int row)
    {
        int tangent = independents == Independents.Parameter ? TangentEquations.Zero : layout.Variables + row;
        return new(slots.FirstMultiplier + row, tangent);
    }

    /// <summary>Stores Gλ, and turns dF into dr = w dF + d(Gλ).</summary>
    void StoreGradients()
    {
        for (int i = 0; i < layout.Variables; i++)
        {
            equations.Add(rowTangents[i], Slots.Weight);
            sweep.Collect(graph.Inputs.FirstY + i);
            builder.StoreSum(i, isKept: false);
            rowTangents[i] = equations.Close();
        }
    }
}
