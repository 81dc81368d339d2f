/* Copies a slice into a function, and later takes it out of its host. */
#ifndef MEMO_PASS_REGIONS_EXTRACT_H
#define MEMO_PASS_REGIONS_EXTRACT_H

#include "impls/pass/outline.h"
#include "impls/pass/regions/slices.h"

namespace memo
{

/*
 * Spells out how a value comes about, so that equal inputs of different regions are seen to be
 * equal. They are ranked in the order of first sight, which gives those regions the same key.
 */
class InputRanks
{
  public:
    unsigned of(const Value *value)
    {
        return ranks.try_emplace(spell(value, 4), ranks.size()).first->second;
    }

  private:
    StringMap<unsigned> ranks;

    static std::string spell(const Value *value, unsigned levels)
    {
        if (!levels || !isa<LoadInst, GetElementPtrInst, CastInst, BinaryOperator>(value))
            return utohexstr(reinterpret_cast<uintptr_t>(value));
        std::string text = cast<Instruction>(value)->getOpcodeName();
        for (const Value *operand : cast<User>(value)->operands())
            text += "(" + spell(operand, levels - 1) + ")";
        return text;
    }
};

/* The body returns the slice's outputs: nothing, the one, or a struct of them. */
class Extractor
{
  public:
    Function *body;
    SmallVector<Value *> arguments;
    SmallVector<Instruction *> outputs;
    SmallDenseSet<unsigned> scratch; /* the parameters for locals that only the slice uses */

    Extractor(const Slice &itsSlice, InputRanks &ranks, const Twine &name) : slice(itsSlice)
    {
        SmallVector<AllocaInst *> own;
        for (Value *input : slice.inputs()) {
            ranks.of(input);
            if (auto *local = dyn_cast<AllocaInst>(input); local && isOwn(*local))
                own.push_back(local);
            else
                arguments.push_back(input);
        }
        stable_sort(arguments, [&](Value *a, Value *b) { return ranks.of(a) < ranks.of(b); });
        for (auto [i, argument] : enumerate(arguments))
            if (isa<AllocaInst>(argument) && isUsedOnlyInSlice(*argument))
                scratch.insert(i);
        outputs = slice.outputs();
        Function &host = *slice.step(slice.position).main().getFunction();
        body = siblingOf(host, typeFor(host.getContext()), name);
        for (auto [argument, parameter] : zip(arguments, body->args()))
            map[argument] = &parameter;
        blocks.push_back(BasicBlock::Create(body->getContext(), "", body));
        for (AllocaInst *local : own)
            append(*local);
        for (unsigned i : slice.steps.set_bits())
            copy(slice.step(i));
        returnOutputs();
        moveIntoOwnScope(*body, host);
    }

  private:
    const Slice &slice;
    ValueToValueMapTy map;
    SmallVector<BasicBlock *> blocks; /* the last is being filled */

    bool isUsedOnlyInSlice(const Value &local) const
    {
        return all_of(local.users(), [&](const User *user) {
            return slice.contains(user) || cast<Instruction>(user)->isLifetimeStartOrEnd();
        });
    }

    /* Whether nothing is left in it from an earlier execution. */
    bool isOwn(const AllocaInst &local) const
    {
        auto startsAfresh = [&](const User *user) {
            auto *marker = dyn_cast<IntrinsicInst>(user);
            if (!marker || marker->getIntrinsicID() != Intrinsic::lifetime_start)
                return false;
            return slice.contains(marker) || any_of(slice.stretch->steps, [&](const Step &step) {
                       return step.main().getParent() == marker->getParent();
                   });
        };
        return local.isStaticAlloca() && isUsedOnlyInSlice(local) &&
               (!slice.stretch->isInCycle || any_of(local.users(), startsAfresh));
    }

    FunctionType *typeFor(LLVMContext &context) const
    {
        SmallVector<Type *> parameters, results;
        for (Value *argument : arguments)
            parameters.push_back(argument->getType());
        for (Value *output : outputs)
            results.push_back(output->getType());
        return FunctionType::get(results.empty()       ? Type::getVoidTy(context)
                                 : results.size() == 1 ? results[0]
                                                       : StructType::get(context, results),
                                 parameters, false);
    }

    void append(Instruction &instruction)
    {
        if (instruction.isLifetimeStartOrEnd() || isa<DbgInfoIntrinsic>(instruction))
            return;
        Instruction *copy = instruction.clone();
        copy->insertInto(blocks.back(), blocks.back()->end());
        map[&instruction] = copy;
    }

    void enter(BasicBlock &block)
    {
        map[&block] = blocks.emplace_back(BasicBlock::Create(body->getContext(), "", body));
    }

    void copy(const Step &step)
    {
        if (!step.hammock) {
            for (Instruction *member : step.members)
                append(*member);
            return;
        }
        map[step.hammock->head] = blocks.back();
        append(step.main());
        for (BasicBlock *block : step.hammock->inner) {
            enter(*block);
            for (Instruction &instruction : *block)
                append(instruction);
        }
        enter(*step.hammock->exit);
        for (PHINode &phi : step.hammock->exit->phis())
            append(phi);
    }

    void returnOutputs()
    {
        remapInstructionsInBlocks(blocks, map);
        IRBuilder<> build(blocks.back());
        SmallVector<Value *> results;
        for (Instruction *output : outputs)
            results.push_back(map[output]);
        if (results.size() > 1)
            build.CreateAggregateRet(results.data(), results.size());
        else
            build.CreateRet(results.empty() ? nullptr : results[0]);
    }
};

/*
 * Takes a slice out of its host. `results` is what its body returns, and precedes all their uses.
 * `outputs` are the extractor's: some may since have lost their last use to another region.
 */
inline void replaceSlice(const Slice &slice, ArrayRef<Instruction *> outputs, Value *results,
                         Instruction &at, Versions &versions)
{
    SmallVector<Instruction *> members = slice.members();
    for (auto [i, output] : enumerate(outputs))
        output->replaceAllUsesWith(
            outputs.size() == 1 ? results : BuilderAt(at).CreateExtractValue(results, i));
    for (Instruction *member : members) {
        versions.forget(*member);
        member->replaceAllUsesWith(PoisonValue::get(member->getType()));
    }
    for (unsigned i : slice.steps.set_bits()) {
        const Step &step = slice.step(i);
        if (step.hammock)
            BuilderAt(step.main()).CreateBr(step.hammock->exit);
        for (Instruction *member : step.members)
            member->dropAllReferences();
        for (Instruction *member : step.members)
            if (!step.hammock || !step.hammock->contains(member))
                member->eraseFromParent();
        for (BasicBlock *block :
             step.hammock ? step.hammock->inner.getArrayRef() : ArrayRef<BasicBlock *>())
            block->eraseFromParent();
    }
}

/* Steps have moved past these markers, or taken some with them. */
inline void dropLifetimes(const Slice &slice)
{
    Effects effects = slice.effects();
    Function &host = *slice.step(slice.position).main().getFunction();
    SmallPtrSet<const Value *, 8> locals;
    bool mayBeAny = false;
    for (auto [object, writes] : effects.touched) {
        locals.insert(object);
        mayBeAny |= !object || !(isIdentifiedObject(object) || isa<Argument>(object));
    }
    SmallVector<CallBase *> markers = callsIn(host);
    erase_if(markers, [](CallBase *call) { return !call->isLifetimeStartOrEnd(); });
    auto localOf = [](CallBase *marker) {
        return getUnderlyingObject(marker->getArgOperand(1), 0);
    };
    for (CallBase *marker : markers)
        if (slice.contains(marker))
            locals.insert(localOf(marker));
    for (CallBase *marker : markers)
        if (mayBeAny || locals.contains(localOf(marker)))
            marker->setArgOperand(1, PoisonValue::get(marker->getArgOperand(1)->getType()));
}

} // namespace memo

#endif
