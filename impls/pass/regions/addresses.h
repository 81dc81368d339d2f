/*
 * Moves address arithmetic to where it keeps keys short. In `out[i] = table[x].y`, the address of
 * out[i] is worked out before a region, so that `i` stays out of the key. Those of a constant
 * table's element and of a field are worked out within it, next to their use.
 */
#ifndef MEMO_PASS_REGIONS_ADDRESSES_H
#define MEMO_PASS_REGIONS_ADDRESSES_H

#include "impls/pass/regions/hammocks.h"
#include "impls/pass/regions/private_memory.h"

namespace memo
{

class AddressMover
{
  public:
    explicit AddressMover(const PrivateMemory &itsMemory) : memory(itsMemory)
    {
    }

    bool belongsWithItsUse(const Value &value) const
    {
        auto *step = dyn_cast<GetElementPtrInst>(&value);
        return isThreadLocalAddress(value) ||
               (step &&
                (step->hasAllConstantIndices() || memory.isConstant(getUnderlyingObject(step, 0))));
    }

    void hoistFrom(const Hammock &itsHammock)
    {
        hammock = &itsHammock;
        hoisted.clear();
        SmallVector<WeakVH> steps;
        for (BasicBlock *block : hammock->inner)
            for (Instruction &instruction : *block)
                if (isa<GetElementPtrInst>(instruction) && !belongsWithItsUse(instruction))
                    steps.push_back(&instruction);
        for (Value *step : steps)
            if (hammock->contains(step) && !step->use_empty()) {
                if (isInvariant(step))
                    hoist(step);
                else
                    split(*cast<GetElementPtrInst>(step));
            }
    }

    /* Afterwards each such address has one use, in the next instruction or in the next address. */
    void sinkIn(Function &function) const
    {
        SmallVector<Instruction *> users;
        SmallVector<WeakTrackingVH> old;
        for (Instruction &instruction : instructions(function))
            if (belongsWithItsUse(instruction))
                old.push_back(&instruction);
            else if (!isa<PHINode>(instruction) && !instruction.isEHPad())
                users.push_back(&instruction);
        while (!users.empty()) {
            Instruction *user = users.pop_back_val();
            for (Use &operand : user->operands())
                if (belongsWithItsUse(*operand)) {
                    users.push_back(cast<Instruction>(operand)->clone());
                    users.back()->insertBefore(user);
                    users.back()->setDebugLoc(user->getDebugLoc());
                    operand.set(users.back());
                }
        }
        RecursivelyDeleteTriviallyDeadInstructionsPermissive(old);
    }

  private:
    static constexpr unsigned deepestExpression = 8;
    const PrivateMemory &memory;
    const Hammock *hammock = nullptr;
    SmallVector<Instruction *> hoisted;

    bool isInvariant(const Value *value, unsigned levels = deepestExpression) const
    {
        if (!hammock->contains(value))
            return true;
        auto &instruction = *cast<Instruction>(value);
        return levels &&
               isa<GetElementPtrInst, SExtInst, ZExtInst, TruncInst, BinaryOperator>(value) &&
               !instruction.isIntDivRem() && !instruction.getType()->isFPOrFPVectorTy() &&
               all_of(instruction.operands(),
                      [&](const Value *operand) { return isInvariant(operand, levels - 1); });
    }

    /* Equal addresses must become one value, or they would be taken for places that overlap. */
    Value *hoist(Value *value)
    {
        if (!hammock->contains(value))
            return value;
        auto &instruction = *cast<Instruction>(value);
        for (unsigned i = 0; i < instruction.getNumOperands(); i++)
            hoist(instruction.getOperand(i));
        for (Instruction *earlier : hoisted)
            if (earlier->isIdenticalTo(&instruction)) {
                instruction.replaceAllUsesWith(earlier);
                return earlier;
            }
        instruction.moveBefore(hammock->head->getTerminator());
        return hoisted.emplace_back(&instruction);
    }

    static void takeApart(Value *index, bool isWidened, SmallVectorImpl<Value *> &terms)
    {
        auto *sum = dyn_cast<BinaryOperator>(index);
        if (auto *widened = dyn_cast<SExtInst>(index))
            return takeApart(widened->getOperand(0), true, terms);
        if (!sum || sum->getOpcode() != Instruction::Add || terms.size() > deepestExpression ||
            (isWidened && !sum->hasNoSignedWrap()))
            return terms.push_back(index);
        for (Value *term : sum->operands())
            takeApart(term, isWidened, terms);
    }

    /* blocks[64 * b + i] becomes (&blocks[64 * b])[i]. */
    void split(GetElementPtrInst &step)
    {
        Type *indexType = step.getDataLayout().getIndexType(step.getType());
        Value *index = step.getOperand(step.getNumIndices());
        SmallVector<Value *> terms;
        if (index->getType() != indexType || !step.getType()->isPointerTy() ||
            !all_of(drop_end(step.operands()),
                    [&](Value *operand) { return isInvariant(operand); }))
            return;
        takeApart(index, false, terms);
        auto staysFixed = [&](Value *value) { return !isa<Constant>(value) && isInvariant(value); };
        if (none_of(terms, staysFixed) && none_of(drop_end(step.indices()), staysFixed))
            return;
        BuilderAt build(step);
        Value *sums[2] = {};
        for (Value *term : terms) {
            Value *&sum = sums[staysFixed(term)], *wide = build.CreateSExt(term, indexType);
            sum = sum ? build.CreateAdd(sum, wide) : wide;
        }
        SmallVector<Value *> indices(step.indices());
        indices.back() = sums[true] ? sums[true] : ConstantInt::get(indexType, 0);
        Value *base =
            build.CreateGEP(step.getSourceElementType(), step.getPointerOperand(), indices);
        if (sums[false] && isInvariant(base, 3 * deepestExpression))
            step.replaceAllUsesWith(
                build.CreateGEP(step.getResultElementType(), hoist(base), sums[false]));
    }
};

} // namespace memo

#endif
