/* The second stage, after inlining: constant arguments leave the key, for a unit of their own. */
#ifndef MEMO_PASS_SPECIALISE_H
#define MEMO_PASS_SPECIALISE_H

#include "impls/pass/cost.h"

namespace memo
{

/* For each argument, its value if that is a known number; else null. */
inline SmallVector<Constant *> constantArguments(const CallBase &call, unsigned count)
{
    SmallVector<Constant *> constants;
    for (unsigned i = 0; i < count; i++) {
        auto *constant = dyn_cast<ConstantData>(call.getArgOperand(i));
        constants.push_back(constant && !isa<UndefValue>(constant) ? constant : nullptr);
    }
    return constants;
}

inline SmallVector<Value *> otherArguments(const CallBase &call, ArrayRef<Constant *> constants)
{
    SmallVector<Value *> others;
    for (auto [constant, argument] : zip(constants, call.args()))
        if (!constant)
            others.push_back(argument);
    return others;
}

inline void specialise(Workshop &shop, const Unit &general, ArrayRef<Constant *> constants,
                       ArrayRef<CallBase *> calls)
{
    Function *core = copyOf(*general.core, general.core->getName() + ".for", constants);
    shop.run(*core, "sccp,instsimplify,simplifycfg,instsimplify,adce");
    double cycles = dearestPath(shop, *core);
    Subject subject(general.name, *calls[0]);
    Refusal refusal = general.forced ? std::nullopt : checkWorth(cycles, core->getFunctionType());
    Function *callee = core;
    if (refusal) {
        core->removeFnAttr("memo-name");
        refusal->reason = "with these constant arguments " + refusal->reason;
        remarkMissed(subject, *refusal);
    } else {
        Unit unit = newUnit(*core, general.name, unsigned(cycles), general.forced);
        unit.placeholder->setMemoryEffects(general.placeholder->getMemoryEffects());
        remarkMemoized(subject, unit.shapeInWords() + ", without " +
                                    counted(constants.size() - count(constants, nullptr),
                                            "constant argument"));
        callee = unit.placeholder;
    }
    for (CallBase *call : calls) {
        Function &caller = *call->getFunction();
        CallInst *shorter = BuilderAt(*call).CreateCall(callee, otherArguments(*call, constants));
        call->replaceAllUsesWith(shorter);
        call->eraseFromParent();
        if (refusal && inlineCall(*shorter))
            shop.run(caller, "sroa<preserve-cfg>,instcombine<no-verify-fixpoint>,simplifycfg");
        shop.changed(caller);
    }
    if (refusal && core->use_empty())
        shop.erase(core);
}

/* Callers first, as a specialised core may pass its constants on. */
inline void specialiseUnits(Workshop &shop)
{
    constexpr unsigned mostCopies = 8;
    std::vector<Unit> units = unpinUnits(shop.module);
    for (const Unit &unit : reverse(units)) {
        if (unit.core->hasFnAttribute("memo-recursive") ||
            unit.core->hasFnAttribute("memo-unless") || unit.core->hasFnAttribute("memo-watches") ||
            unit.mergedTable() || unit.steadyInputs() || unit.hasArray())
            continue;
        MapVector<SmallVector<Constant *>, SmallVector<CallBase *>,
                  std::map<SmallVector<Constant *>, unsigned>>
            groups;
        for (CallBase *call : callsTo(*unit.placeholder)) {
            SmallVector<Constant *> constants = constantArguments(*call, call->arg_size());
            if (count(constants, nullptr) < ptrdiff_t(constants.size()) &&
                call->getFunction() != unit.core)
                groups[constants].push_back(call);
        }
        if (groups.size() <= mostCopies)
            for (auto &[constants, calls] : groups)
                specialise(shop, unit, constants, calls);
    }
    pinUnits(shop.module);
}

} // namespace memo

#endif
