/*
 * Cuts a function into *stretches*: steps that always run one after the other, with no barrier
 * among them. A step is an instruction, or a whole branch or loop, whose inside has stretches too.
 */
#ifndef MEMO_PASS_REGIONS_STRETCHES_H
#define MEMO_PASS_REGIONS_STRETCHES_H

#include "impls/pass/regions/addresses.h"
#include "impls/pass/regions/effects.h"

namespace memo
{

struct Step {
    /* Its addresses and itself; or a hammock's first branch, its blocks and its exit's phis. */
    SmallVector<Instruction *, 2> members;
    std::optional<Hammock> hammock = {};
    SmallSetVector<Value *, 4> operands = {}; /* from other steps and from before; no constants */
    Effects effects = Effects();
    bool isLoop = false;

    Instruction &main() const
    {
        return hammock ? *members.front() : *members.back();
    }
};

struct Stretch {
    std::vector<Step> steps;
    DenseMap<const Value *, unsigned> owners;
    StringRef kind;
    bool isInCycle = false;

    /* The step that computes `value`, or -1. */
    int ownerOf(const Value *value) const
    {
        auto found = owners.find(value);
        return found == owners.end() ? -1 : int(found->second);
    }
};

class StretchFinder
{
  public:
    std::deque<Stretch> stretches;
    SmallVector<std::pair<Instruction *, Obstacle>> barredLoops; /* the innermost ones */

    /* First, for all functions: the effects of a callee are those of its final form. */
    static MapVector<BasicBlock *, Hammock> prepare(Workshop &shop, const PrivateMemory &memory,
                                                    Function &work)
    {
        MapVector<BasicBlock *, Hammock> hammocks = findHammocks(shop, work);
        AddressMover mover(memory);
        for (auto &[head, hammock] : hammocks)
            mover.hoistFrom(hammock);
        mover.sinkIn(work);
        SmallVector<WeakTrackingVH> unused;
        for (Instruction &instruction : instructions(work))
            if (isa<GetElementPtrInst>(instruction) && instruction.use_empty())
                unused.push_back(&instruction);
        RecursivelyDeleteTriviallyDeadInstructionsPermissive(unused);
        shop.changed(work);
        return hammocks;
    }

    StretchFinder(Workshop &shop, const PrivateMemory &memory, EffectsOf &itsEffectsOf,
                  Function &work, const MapVector<BasicBlock *, Hammock> &hammocks)
        : mover(memory), effectsOf(itsEffectsOf), loops(shop.get<LoopAnalysis>(work))
    {
        SmallPtrSet<BasicBlock *, 32> seen, cyclic;
        for (auto component = scc_begin(&work); !component.isAtEnd(); ++component)
            if (component.hasCycle())
                cyclic.insert(component->begin(), component->end());
        for (BasicBlock *block : ReversePostOrderTraversal<Function *>(&work)) {
            if (seen.contains(block))
                continue;
            Loop *loop = loops.getLoopFor(block);
            bool isBody =
                loop && loop->getLoopLatch() &&
                shop.get<DominatorTreeAnalysis>(work).dominates(block, loop->getLoopLatch());
            open(block->isEntryBlock() ? "function body"
                 : isBody              ? "loop body"
                                       : "branch",
                 cyclic.contains(block));
            while (block && seen.insert(block).second) {
                addInstructionsOf(*block);
                auto found = hammocks.find(block);
                if (found != hammocks.end())
                    addHammock(found->second);
                BasicBlock *only = block->getSingleSuccessor();
                bool goesOn = only && only->getSinglePredecessor() && only->phis().empty();
                block = found != hammocks.end() ? found->second.exit : goesOn ? only : nullptr;
            }
        }
    }

  private:
    static constexpr size_t mostSteps = 1024;
    AddressMover mover;
    EffectsOf &effectsOf;
    LoopInfo &loops;

    void open(StringRef kind, bool isInCycle)
    {
        Stretch &stretch = stretches.emplace_back();
        stretch.kind = kind;
        stretch.isInCycle = isInCycle;
    }

    void add(Step step)
    {
        if (step.effects.barrier || stretches.back().steps.size() == mostSteps)
            open(stretches.back().kind, stretches.back().isInCycle);
        if (step.effects.barrier)
            return;
        Stretch &stretch = stretches.back();
        int index = int(stretch.steps.size());
        for (Instruction *member : step.members)
            stretch.owners[member] = index;
        for (Instruction *member : step.members)
            for (Value *operand : member->operands())
                if (isa<Instruction, Argument>(operand) && stretch.ownerOf(operand) != index &&
                    !member->isLifetimeStartOrEnd())
                    step.operands.insert(operand);
        stretch.steps.push_back(std::move(step));
    }

    void addInstructionsOf(BasicBlock &block)
    {
        Step step;
        for (Instruction &instruction : block) {
            if (isa<PHINode, DbgInfoIntrinsic>(instruction) || instruction.isTerminator() ||
                instruction.isLifetimeStartOrEnd() ||
                (isa<AllocaInst>(instruction) && cast<AllocaInst>(instruction).isStaticAlloca()))
                continue;
            step.members.push_back(&instruction);
            if (mover.belongsWithItsUse(instruction) && instruction.hasOneUse() &&
                !isa<PHINode>(instruction.user_back()) && !instruction.user_back()->isTerminator())
                continue;
            step.effects = effectsOf(instruction);
            add(std::exchange(step, {}));
        }
    }

    void addHammock(const Hammock &hammock)
    {
        Step step = {{hammock.head->getTerminator()}, hammock};
        step.effects.cycles = regionCycles(step.main());
        unsigned depth = loops.getLoopDepth(hammock.head);
        for (BasicBlock *block : hammock.inner) {
            double trips =
                std::pow(unknownTrips, std::max(loops.getLoopDepth(block), depth) - depth);
            for (Instruction &instruction : *block) {
                Effects effects = effectsOf(instruction);
                step.members.push_back(&instruction);
                step.effects.add(effects);
                step.effects.cycles += trips * effects.cycles;
            }
        }
        for (PHINode &phi : hammock.exit->phis())
            step.members.push_back(&phi);
        BasicBlock *only = hammock.head->getSingleSuccessor();
        step.isLoop = only;
        if (only && step.effects.barrier && loops.getLoopFor(only) &&
            loops.getLoopFor(only)->isInnermost())
            barredLoops.push_back({&step.main(), *step.effects.barrier});
        add(std::move(step));
    }
};

} // namespace memo

#endif
