/* What a piece of code may do, as far as that decides what can be moved past it. */
#ifndef MEMO_PASS_REGIONS_EFFECTS_H
#define MEMO_PASS_REGIONS_EFFECTS_H

#include "impls/pass/regions/private_memory.h"

namespace memo
{

struct Effects {
    Refusal barrier; /* it may do anything, or not come back */
    SmallMapVector<const Value *, bool, 4>
        touched; /* by object, or null for any: whether it writes */
    bool setsErrno = false, mayAccessErrno = false;
    bool mayFold = false; /* see folding.h */
    double cycles = 0;

    void touch(const Value *object, bool writes)
    {
        constexpr unsigned mostObjects = 32;
        touched[touched.size() < mostObjects ? object : nullptr] |= writes;
    }

    /* All but the cycles. */
    void add(const Effects &other)
    {
        if (!barrier)
            barrier = other.barrier;
        for (auto [object, writes] : other.touched)
            touch(object, writes);
        setsErrno |= other.setsErrno;
        mayAccessErrno |= other.mayAccessErrno;
        mayFold |= other.mayFold;
    }

    bool mayWrite(bool localsCount) const
    {
        return any_of(touched, [&](auto touch) {
            return touch.second && (localsCount || !isa_and_nonnull<AllocaInst>(touch.first));
        });
    }

    /* Whether the order of the two may matter. */
    bool conflictsWith(const Effects &other) const
    {
        if ((setsErrno && (other.setsErrno || other.mayAccessErrno)) ||
            (mayAccessErrno && other.setsErrno))
            return true;
        for (auto [object, writes] : touched)
            for (auto [rival, rivalWrites] : other.touched)
                if ((writes || rivalWrites) && !areSurelyApart(object, rival))
                    return true;
        return false;
    }
};

class EffectsOf
{
  public:
    EffectsOf(Workshop &itsShop, const Wishes &itsWishes, const Versions &itsVersions,
              const PrivateMemory &itsMemory)
        : shop(itsShop), wishes(itsWishes), versions(itsVersions), memory(itsMemory)
    {
    }

    Effects operator()(const Instruction &instruction)
    {
        Effects effects;
        effects.cycles = regionCycles(instruction);
        if ((effects.barrier = check(instruction)) || isHint(instruction))
            return effects;
        if (const Value *address = getLoadStorePointerOperand(&instruction)) {
            access(effects, address, isa<StoreInst>(instruction));
            effects.mayAccessErrno =
                getLoadStoreType(const_cast<Instruction *>(&instruction))->isIntegerTy(32) &&
                !isa<GEPOperator>(address) && !isIdentifiedObject(address);
        } else if (auto *call = dyn_cast<CallBase>(&instruction)) {
            addCall(effects, *call);
        }
        return effects;
    }

    /* The objects are globals and the version's own parameters. */
    Effects ofVersion(const Version &version)
    {
        if (auto found = summaries.find(&version); found != summaries.end())
            return found->second;
        Effects whole, summary;
        whole.barrier = Obstacle{"'" + sourceName(*version.original) + "' is recursive"};
        summaries[&version] = std::exchange(whole, Effects());
        DenseMap<const Instruction *, double> cycles;
        for (Instruction &instruction : instructions(*version.work)) {
            Effects one = (*this)(instruction);
            cycles[&instruction] = one.cycles;
            whole.add(one);
            if (whole.barrier)
                break;
        }
        summary = whole;
        summary.touched.clear();
        for (auto [object, writes] : whole.touched)
            if (!isa_and_nonnull<AllocaInst>(object))
                summary.touch(isa_and_nonnull<GlobalVariable, Argument>(object) ? object : nullptr,
                              writes);
        summary.mayFold |= versions.mayFold(version);
        if (!summary.barrier)
            summary.cycles = dearestPath(shop, *version.work, [&](const Instruction &instruction) {
                return cycles.lookup(&instruction);
            });
        return summaries[&version] = summary;
    }

  private:
    Workshop &shop;
    const Wishes &wishes;
    const Versions &versions;
    const PrivateMemory &memory;
    DenseMap<const Version *, Effects> summaries;

    /* flang also restores the stack around arrays of fixed length. */
    static bool mayFreeArrays(const CallBase &restore)
    {
        return !isFortran(*restore.getModule()) ||
               any_of(instructions(*restore.getFunction()), [](const Instruction &instruction) {
                   auto *local = dyn_cast<AllocaInst>(&instruction);
                   return local && !local->isStaticAlloca();
               });
    }

    Refusal check(const Instruction &instruction) const
    {
        if (Refusal refusal = checkInstruction(instruction))
            return refusal;
        if (instruction.isEHPad() || isa<InvokeInst, ResumeInst, UnreachableInst>(instruction))
            return obstacleAt(instruction, "it may not return");
        auto *call = dyn_cast<CallBase>(&instruction);
        if (!call)
            return std::nullopt;
        if (call->getIntrinsicID() == Intrinsic::stackrestore && mayFreeArrays(*call))
            return obstacleAt(*call, "it has an array of variable length");
        const LibmFunction *libm = calledLibm(*call);
        if ((libm && wishes.forbids(libm->name)) ||
            (needsItsCallee(*call) && !versions.reachedBy(*call)))
            return obstacleAt(*call, "it calls '" + sourceName(*call->getCalledFunction()) +
                                         "', which is left as it is");
        return std::nullopt;
    }

    void access(Effects &effects, const Value *address, bool writes) const
    {
        const Value *object = getUnderlyingObject(address, 0);
        if (!memory.isConstant(object))
            effects.touch(object, writes);
    }

    void addCall(Effects &effects, const CallBase &call)
    {
        if (auto *bytes = dyn_cast<MemIntrinsic>(&call)) {
            access(effects, bytes->getRawDest(), true);
            if (auto *copy = dyn_cast<MemTransferInst>(bytes))
                access(effects, copy->getRawSource(), false);
        } else if (!needsItsCallee(call)) {
            effects.setsErrno = !call.doesNotAccessMemory();
            for (unsigned i = 1; i < 3 && isSincosCall(call); i++)
                access(effects, call.getArgOperand(i), true);
        } else {
            Effects summary = ofVersion(*versions.reachedBy(call));
            effects = summary;
            effects.touched.clear();
            for (auto [object, writes] : summary.touched)
                if (auto *parameter = dyn_cast_or_null<Argument>(object))
                    access(effects, call.getArgOperand(parameter->getArgNo()), writes);
                else
                    effects.touch(object, writes);
        }
    }
};

} // namespace memo

#endif
