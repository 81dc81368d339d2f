/* Chooses where the costly part of a function starts, and copies that part into a function. */
#ifndef MEMO_PASS_OUTLINE_H
#define MEMO_PASS_OUTLINE_H

#include "impls/pass/cost.h"

namespace memo
{

/*
 * Blocks from which on a function could be memoized, the best first. That is the earliest from
 * which the costly work is sure to be reached, so a cheap branch makes no look-up (the thesis's
 * 3.3.2.1). The later ones leave more to the function itself, and so may avoid an obstacle.
 */
inline SmallVector<BasicBlock *> startingBlocks(Workshop &shop, Function &flat)
{
    DominatorTree &dominators = shop.get<DominatorTreeAnalysis>(flat);
    auto returning = blocksThatMayReturn(flat);
    SmallPtrSet<BasicBlock *, 16> cyclic;
    for (auto component = scc_begin(&flat); !component.isAtEnd(); ++component)
        if (component.hasCycle())
            cyclic.insert(component->begin(), component->end());

    BasicBlock *last = nullptr;
    for (BasicBlock &block : flat)
        if (returning.contains(&block) && dominators.isReachableFromEntry(&block) &&
            (cyclic.contains(&block) || any_of(block, [](Instruction &instruction) {
                 return instructionCycles(instruction) >= costlyCycles;
             })))
            last = last ? dominators.findNearestCommonDominator(last, &block) : &block;
    if (!last)
        return {&flat.getEntryBlock()};

    /* A loop that is entered from a block with two ways out gets a block of its own before it. */
    LoopInfo &loops = shop.get<LoopAnalysis>(flat);
    if (Loop *loop = loops.getLoopFor(last); loop && !loop->getOutermostLoop()->getLoopPreheader())
        InsertPreheaderForLoop(loop->getOutermostLoop(), &dominators, &loops, nullptr, false);
    PostDominatorTree postDominators(flat);
    SmallVector<BasicBlock *> starts;
    for (DomTreeNode *node = dominators.getNode(last); node; node = node->getIDom()) {
        BasicBlock *block = node->getBlock();
        if (cyclic.contains(block) || block->isEHPad())
            continue;
        if (!starts.empty() && !postDominators.dominates(starts.back(), block))
            break;
        starts.insert(starts.begin(), block);
    }
    return starts;
}

/* Whether no return can be reached without passing through `block`. */
inline bool entersAlways(Function &function, BasicBlock &block)
{
    DominatorTree dominators(function);
    return all_of(function, [&](BasicBlock &exit) {
        return !isa<ReturnInst>(exit.getTerminator()) || dominators.dominates(&block, &exit);
    });
}

/* No two functions may share a scope. Lines are kept, for profilers and for remarks. */
inline void moveIntoOwnScope(Function &body, const Function &source)
{
    DISubprogram *old = source.getSubprogram();
    if (!old)
        return;
    LLVMContext &context = body.getContext();
    auto *scope = DISubprogram::getDistinct(
        context, old->getFile(), old->getName(), "", old->getFile(), old->getLine(),
        DISubroutineType::get(context, DINode::FlagZero, 0, MDTuple::get(context, {})),
        old->getScopeLine(), nullptr, 0, 0, DINode::FlagZero,
        DISubprogram::SPFlagDefinition | DISubprogram::SPFlagOptimized |
            DISubprogram::SPFlagLocalToUnit,
        old->getUnit());
    body.setSubprogram(scope);
    DenseMap<const MDNode *, MDNode *> cache;
    auto rescope = [&](const DebugLoc &place) {
        return DebugLoc::replaceInlinedAtSubprogram(place, *scope, context, cache);
    };
    for (Instruction &instruction : instructions(body)) {
        if (instruction.getDebugLoc())
            instruction.setDebugLoc(rescope(instruction.getDebugLoc()));
        instruction.setMetadata(LLVMContext::MD_DIAssignID, nullptr);
        updateLoopMetadataDebugLocations(instruction, [&](Metadata *item) -> Metadata * {
            auto *place = dyn_cast_or_null<DILocation>(item);
            return place ? rescope(place).get() : item;
        });
    }
}

struct Outlined {
    Function *body;
    SmallVector<Value *> arguments; /* for a call of it, where the region starts */
};

/* Copies all that can be reached from `start`, which has no phi and lies in no cycle. */
class Outliner
{
  public:
    explicit Outliner(BasicBlock &itsStart) : start(itsStart), function(*itsStart.getParent())
    {
        for (BasicBlock *block : depth_first(&start))
            region.insert(block);
        for (BasicBlock *block : region)
            for (Instruction &instruction : *block)
                for (Use &operand : instruction.operands()) {
                    auto *phi = dyn_cast<PHINode>(&instruction);
                    if (!phi || region.contains(phi->getIncomingBlock(operand)))
                        need(operand);
                }
    }

    Outlined run(const Twine &name)
    {
        SmallVector<Type *> types;
        for (Value *input : inputs)
            types.push_back(input->getType());
        Function *body =
            siblingOf(function, FunctionType::get(function.getReturnType(), types, false), name);
        ValueToValueMapTy map;
        for (auto [input, parameter] : zip(inputs, body->args()))
            map[input] = &parameter;
        SmallVector<BasicBlock *> blocks = {BasicBlock::Create(body->getContext(), "", body)};
        for (Instruction *instruction : repeated) {
            Instruction *copy = instruction->clone();
            copy->insertInto(blocks[0], blocks[0]->end());
            map[instruction] = copy;
        }
        BranchInst::Create(&start, blocks[0]);
        for (BasicBlock *block : region) {
            blocks.push_back(CloneBasicBlock(block, map, "", body));
            map[block] = blocks.back();
            for (PHINode &phi : blocks.back()->phis())
                phi.removeIncomingValueIf(
                    [&](unsigned i) { return !region.contains(phi.getIncomingBlock(i)); }, false);
        }
        remapInstructionsInBlocks(blocks, map);
        moveIntoOwnScope(*body, function);
        return {body, SmallVector<Value *>(inputs.getArrayRef())};
    }

  private:
    BasicBlock &start;
    Function &function;
    SetVector<BasicBlock *> region;
    SetVector<Value *> inputs;
    SetVector<Instruction *> repeated; /* made before the region, and made again in the copy */

    bool isUsedOnlyInRegion(Instruction &address) const
    {
        return all_of(address.users(), [&](User *user) {
            auto &instruction = *cast<Instruction>(user);
            return region.contains(instruction.getParent()) ||
                   (isa<GetElementPtrInst>(user) && isUsedOnlyInRegion(instruction));
        });
    }

    /* So the fields of a struct are reached from one pointer, and a local array stays local. */
    bool isRepeatable(Instruction &instruction) const
    {
        if (auto *field = dyn_cast<GetElementPtrInst>(&instruction))
            return field->hasAllConstantIndices();
        return isThreadLocalAddress(instruction) ||
               (isa<AllocaInst>(instruction) && isUsedOnlyInRegion(instruction));
    }

    void need(Value *value)
    {
        auto *instruction = dyn_cast<Instruction>(value);
        if (instruction ? region.contains(instruction->getParent()) : !isa<Argument>(value))
            return;
        if (!instruction || !isRepeatable(*instruction)) {
            inputs.insert(value);
            return;
        }
        for (Value *operand : instruction->operands())
            need(operand);
        repeated.insert(instruction);
    }
};

} // namespace memo

#endif
