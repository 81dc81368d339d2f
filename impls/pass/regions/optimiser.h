/* What the optimiser might have done with a slice, had it stayed in its place. */
#ifndef MEMO_PASS_REGIONS_OPTIMISER_H
#define MEMO_PASS_REGIONS_OPTIMISER_H

#include "impls/pass/regions/private_memory.h"

namespace memo
{

/* Whether the loop around `at` could be vectorised, with `flat` in it. */
inline bool mayBeVectorised(Workshop &shop, const Version &version, Instruction &at, Function &flat)
{
    if (!shop.optimizing || !couldBeVectorised(shop, flat))
        return false;
    Function &host = *version.work;
    Loop *loop = shop.get<LoopAnalysis>(host).getLoopFor(at.getParent());
    if (!loop)
        return couldBeVectorised(shop, host) && inlinedInLoop(shop, *version.original);
    ScalarEvolution &evolution = shop.get<ScalarEvolutionAnalysis>(host);
    auto isSequential = [&](Instruction &instruction) {
        if (auto *store = dyn_cast<StoreInst>(&instruction)) {
            const SCEV *address = evolution.getSCEV(store->getPointerOperand());
            return evolution.getLoopDisposition(address, loop) == ScalarEvolution::LoopVariant &&
                   SCEVExprContains(address, [&](const SCEV *part) {
                       auto *unknown = dyn_cast<SCEVUnknown>(part);
                       auto *load = unknown ? dyn_cast<LoadInst>(unknown->getValue()) : nullptr;
                       return unknown && !evolution.isLoopInvariant(part, loop) &&
                              !(load &&
                                loop->isLoopInvariant(
                                    getUnderlyingObject(load->getPointerOperand())) &&
                                load->getType()->isPointerTy());
                   });
        }
        auto *carried = dyn_cast<PHINode>(&instruction);
        return carried && carried->getParent() == loop->getHeader() &&
               carried->getType()->isFloatingPointTy() &&
               !host.getFnAttribute("unsafe-fp-math").getValueAsBool();
    };
    return loop->getExitingBlock() &&
           !callsScalarLibrary(*loop, shop.get<TargetLibraryAnalysis>(host)) &&
           all_of(loop->getSubLoops(),
                  [&](Loop *inner) { return evolution.getSmallConstantTripCount(inner); }) &&
           none_of(loop->blocks(), [&](BasicBlock *block) { return any_of(*block, isSequential); });
}

/*
 * As in folding.h, but for the constants that a region's own function may supply: once a short loop
 * is unrolled, its counter is known.
 */
class FoldingCheck
{
  public:
    FoldingCheck(Workshop &itsShop, const PrivateMemory &itsMemory)
        : shop(itsShop), memory(itsMemory)
    {
    }

    /* `arguments` are the host's, for the parameters of `flat`. */
    Refusal run(Function &flat, ArrayRef<Value *> arguments, bool getsConstants)
    {
        for (CallBase *call : shop.optimizing ? callsIn(flat) : SmallVector<CallBase *>()) {
            if (!ConstantFlow::isFoldable(*call))
                continue;
            SmallVector<Value *> all(call->args());
            const LibmFunction *libm = calledLibm(*call);
            if (getsConstants || hostMakesKnown(all, arguments) ||
                (libm && libm->name.starts_with("pow") &&
                 (hostMakesKnown(all[0], arguments) || hostMakesKnown(all[1], arguments))))
                return obstacleAt(*call,
                                  "the compiler may fold constants into it, and round otherwise");
        }
        return std::nullopt;
    }

  private:
    static constexpr unsigned mostUnrolled = 65;
    Workshop &shop;
    const PrivateMemory &memory;

    bool isUnrolled(PHINode &phi) const
    {
        Function &function = *phi.getFunction();
        Loop *loop = shop.get<LoopAnalysis>(function).getLoopFor(phi.getParent());
        if (!loop || loop->getHeader() != phi.getParent())
            return true;
        unsigned trips =
            shop.get<ScalarEvolutionAnalysis>(function).getSmallConstantMaxTripCount(loop);
        return trips && trips <= mostUnrolled;
    }

    bool hostMakesKnown(ArrayRef<Value *> values, ArrayRef<Value *> arguments) const
    {
        bool byHost = false;
        SetVector<std::pair<Value *, int>> reached; /* and whether it is the host's */
        for (Value *value : values)
            reached.insert({value, false});
        for (size_t i = 0; i < reached.size(); i++) {
            auto [value, isHosts] = reached[i];
            auto *phi = dyn_cast<PHINode>(value);
            if (isa<AllocaInst>(value) || (phi && !isUnrolled(*phi)) ||
                (isa<Argument>(value) && isHosts) ||
                (isa<Constant>(value) && isa<GlobalVariable>(getUnderlyingObject(value)) &&
                 !memory.isConstant(getUnderlyingObject(value))))
                return false;
            if (auto *call = dyn_cast<CallBase>(value); call && checkCall(*call))
                return false;
            if (auto *parameter = dyn_cast<Argument>(value)) {
                reached.insert({arguments[parameter->getArgNo()], byHost = true});
            } else if (auto *instruction = dyn_cast<Instruction>(value)) {
                for (Value *operand : instruction->operands())
                    reached.insert({operand, isHosts});
            }
        }
        return byHost;
    }
};

} // namespace memo

#endif
