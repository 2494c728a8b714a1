using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Builds return, break and continue. A jump only raises a flag, and what follows runs in a branch on the flags, so
/// jumps on data and on the point are alike.
/// </summary>
internal sealed class JumpBuilder(Graph graph, Bindings bindings, BranchBuilder branches)
{
    /// <summary>A target is the user's loop or switch, or whatever names a loop of ours.</summary>
    public static object NameOf(object target) => (target as IOperation)?.Syntax ?? target;

    /// <summary>The condition that some jump is under way.</summary>
    public Expr HasJumped => Flags.Select(bindings.ScalarOf).Aggregate(graph.False, graph.Or);

    IEnumerable<Local> Flags => bindings.Frame.JumpFlags.Select(flag => flag.Local);

    public void Return() => bindings.SetFlag(bindings.Frame.JumpFlags[0].Local, true);

    /// <summary>Breaks out of the loop or switch, or continues the loop.</summary>
    public void Jump(object target, bool isContinue)
    {
        JumpFlag flag = bindings.Frame.JumpFlags.Last(open =>
            NameOf(target).Equals(open.Target) && open.IsContinue == isContinue
        );
        bindings.SetFlag(flag.Local, true);
    }

    /// <summary>Runs the action with a flag for the jumps of one kind to this loop or switch.</summary>
    public void WithTarget(object target, bool isContinue, Action action)
    {
        List<JumpFlag> open = bindings.Frame.JumpFlags;
        Local flag = bindings.NewFlag((NameOf(target), isContinue), isContinue ? "skipped" : "stopped", false);
        open.Add(new JumpFlag(NameOf(target), isContinue, flag));
        action();
        open.RemoveAt(open.Count - 1);
        bindings.Values.Remove(flag);
    }

    /// <summary>Runs the action where no jump is under way. Each side is told what that says of the flags.</summary>
    public void UnlessJumped(IOperation at, Action action, Action? otherwise = null)
    {
        List<Local> uncertain = [.. Flags.Where(flag => !bindings.ScalarOf(flag).IsFalse)];
        List<Local> onPoint = uncertain.FindAll(flag => bindings.ScalarOf(flag).IsActive);
        branches.Branch(graph.Not(HasJumped), at, Proceed, Skip, RunsOn);

        bool RunsOn(Local local) => local.RunsOn && onPoint.TrueForAll(flag => flag.Order < local.Order);

        void Proceed()
        {
            uncertain.ForEach(flag => bindings.SetFlag(flag, false));
            action();
        }

        void Skip()
        {
            if (uncertain is [var only])
                bindings.SetFlag(only, true);
            otherwise?.Invoke();
        }
    }

    /// <summary>At the head of a loop no jump on data is under way, since that would have left the loop.</summary>
    public void ClearPassiveFlags()
    {
        foreach (Local flag in Flags.Where(flag => !bindings.ScalarOf(flag).IsActive))
            bindings.SetFlag(flag, false);
    }
}
