/* Finds a function's branches and loops that have one way in and one way out. */
#ifndef MEMO_PASS_REGIONS_HAMMOCKS_H
#define MEMO_PASS_REGIONS_HAMMOCKS_H

#include "impls/pass/workshop.h"

namespace memo
{

/* All that lies between the end of `head` and `exit`. Nothing else leads to `exit`. */
struct Hammock {
    BasicBlock *head, *exit;
    SetVector<BasicBlock *> inner = {};

    bool contains(const Value *value) const
    {
        auto *instruction = dyn_cast<Instruction>(value);
        return instruction && inner.contains(const_cast<BasicBlock *>(instruction->getParent()));
    }

    /* Returns whether it is one, apart from other ways into `exit`. */
    bool findInner()
    {
        constexpr size_t mostBlocks = 256;
        inner.clear();
        for (size_t next = 0; next <= inner.size(); next++) {
            BasicBlock *block = next ? inner[next - 1] : head;
            if (!isa<BranchInst, SwitchInst>(block->getTerminator()) || inner.size() > mostBlocks)
                return false;
            for (BasicBlock *successor : successors(block))
                if (successor != exit)
                    inner.insert(successor);
        }
        return !inner.contains(head) && all_of(inner, [&](BasicBlock *block) {
            return all_of(predecessors(block),
                          [&](BasicBlock *from) { return from == head || inner.contains(from); });
        });
    }
};

/* By head, the outer ones first. Where several end in one block, each gets an exit of its own. */
inline MapVector<BasicBlock *, Hammock> findHammocks(Workshop &shop, Function &function)
{
    LoopInfo &loops = shop.get<LoopAnalysis>(function);
    PostDominatorTree &after = shop.get<PostDominatorTreeAnalysis>(function);
    std::vector<Hammock> found;
    for (BasicBlock *head : post_order(&function)) {
        BasicBlock *only = head->getSingleSuccessor();
        Loop *entered = only && loops.isLoopHeader(only) ? loops.getLoopFor(only) : nullptr;
        if (only && (!entered || entered->contains(head)))
            continue;
        DomTreeNode *end = after.getNode(head)->getIDom();
        while (entered && end && end->getBlock() && entered->contains(end->getBlock()))
            end = end->getIDom();
        if (end && end->getBlock() && end->getBlock() != head && !end->getBlock()->isEHPad())
            found.push_back({head, end->getBlock()});
    }
    for (Hammock &hammock : found) {
        if (!hammock.findInner()) {
            hammock.head = nullptr;
            continue;
        }
        SetVector<BasicBlock *> own;
        bool isShared = false;
        for (BasicBlock *from : predecessors(hammock.exit))
            if (from == hammock.head || hammock.inner.contains(from))
                own.insert(from);
            else
                isShared = true;
        if (own.empty())
            hammock.head = nullptr;
        else if (isShared)
            hammock.exit = SplitBlockPredecessors(hammock.exit, own.getArrayRef(), "");
    }
    shop.changed(function);
    MapVector<BasicBlock *, Hammock> byHead;
    for (Hammock &hammock : reverse(found))
        if (hammock.head && hammock.findInner() &&
            all_of(predecessors(hammock.exit), [&](BasicBlock *from) {
                return from == hammock.head || hammock.inner.contains(from);
            }))
            byHead.insert({hammock.head, hammock});
    return byHead;
}

} // namespace memo

#endif
