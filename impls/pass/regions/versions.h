/*
 * Regions are looked for in working copies, which replace the program's functions only where
 * something comes of it. A function that is called with constants has a copy for each set of them
 * (Ding and Li, 2.4), in which they need no key.
 */
#ifndef MEMO_PASS_REGIONS_VERSIONS_H
#define MEMO_PASS_REGIONS_VERSIONS_H

#include "impls/pass/folding.h"

namespace memo
{

struct Version {
    Function *original, *work;
    SmallVector<Constant *> constants = {}; /* empty, or for each parameter its value or null */
    std::string symbol = {};                /* names it in a profile */
    bool isChanged = false;
};

class Versions
{
  public:
    std::deque<Version> all;
    MapVector<CallBase *, Version *> calls; /* those of working copies that reach another */

    Versions(Workshop &itsShop, const Wishes &wishes)
        : shop(itsShop), survey(itsShop, wishes),
          folded(itsShop.optimizing ? ConstantFlow::functionsThatFold(survey)
                                    : DenseMap<Function *, Obstacle>())
    {
        for (auto &[function, finding] : survey.findings)
            if (!wishes.forbids(*function) && canBeCopied(*function))
                general[function] = &add(*function, {});
        for (size_t i = 0; i < all.size(); i++)
            for (CallBase *call : callsIn(*all[i].work))
                if (general.contains(call->getCalledFunction()) && reachesItsDefinition(*call))
                    calls[call] = &versionFor(*call);
    }

    /* Whether a working copy stands for it. */
    bool isShelved(const Function &function) const
    {
        return general.contains(&function);
    }

    Version *holding(const Instruction &instruction) const
    {
        return byWork.lookup(instruction.getFunction());
    }

    Version *reachedBy(const CallBase &call) const
    {
        Version *version = calls.lookup(const_cast<CallBase *>(&call));
        return version ? version : unspecialised(call);
    }

    /* What a copy of the call reaches. */
    Version *unspecialised(const CallBase &call) const
    {
        return general.lookup(call.getCalledFunction());
    }

    bool isRecursive(const Version &version) const
    {
        const Survey::Finding &finding = survey.findings.find(version.original)->second;
        return finding.isRecursive && !finding.refusal;
    }

    /* See folding.h. */
    bool mayFold(const Version &version) const
    {
        return folded.contains(version.original);
    }

    /* Before an instruction of a working copy is erased. */
    void forget(Instruction &instruction)
    {
        if (auto found = calls.find(dyn_cast<CallBase>(&instruction)); found != calls.end())
            found->second = nullptr;
    }

    void commit()
    {
        for (bool spread = true; spread;) {
            spread = false;
            for (auto [call, callee] : calls)
                if (isWanted(callee) && !holding(*call)->isChanged)
                    holding(*call)->isChanged = spread = true;
        }
        for (auto [call, callee] : calls)
            if (isWanted(callee))
                call->setCalledFunction(callee->work);
        for (Version &version : all) {
            if (!version.isChanged)
                continue;
            if (version.original->hasOptNone())
                version.work->addFnAttr(Attribute::OptimizeNone);
            if (version.constants.empty())
                replaceOriginal(version);
        }
        for (Version &version : all)
            if (!isWanted(&version))
                version.work->dropAllReferences();
        for (Version &version : all)
            if (!isWanted(&version))
                shop.erase(version.work);
    }

  private:
    static constexpr unsigned mostInstructions = 50000, mostSpecialisedInstructions = 1000,
                              mostSpecialisations = 8;
    Workshop &shop;
    Survey survey;
    DenseMap<Function *, Obstacle> folded;
    DenseMap<const Function *, Version *> general, byWork;
    DenseMap<const Function *, SmallVector<Version *>> specialised;

    static bool isWanted(const Version *version)
    {
        return version && version->isChanged && !version->constants.empty();
    }

    static bool canBeCopied(Function &function)
    {
        return !checkAttributes(function) && !function.hasFnAttribute("memo-name") &&
               !function.getName().ends_with(".plain") &&
               !function.callsFunctionThatReturnsTwice() &&
               function.getInstructionCount() <= mostInstructions &&
               none_of(function, [](BasicBlock &block) {
                   return block.hasAddressTaken() || block.getTerminatingMustTailCall();
               });
    }

    /* Without optimisation, locals move into registers and nothing else changes. */
    Version &add(Function &original, ArrayRef<Constant *> constants)
    {
        Function *work = copyOf(original, original.getName() + ".for");
        work->removeFnAttr(Attribute::OptimizeNone);
        Version &version = all.emplace_back(Version{&original, work});
        version.constants.assign(constants.begin(), constants.end());
        raw_string_ostream symbol(version.symbol);
        symbol << GlobalValue::dropLLVMManglingEscape(original.getName());
        for (auto [i, constant] : enumerate(constants)) {
            symbol << ' ';
            if (constant) {
                work->getArg(i)->replaceAllUsesWith(constant);
                constant->printAsOperand(symbol, false);
            }
        }
        for (CallBase *call : callsIn(*work))
            if (auto *invoke = dyn_cast<InvokeInst>(call); invoke && invoke->doesNotThrow())
                changeToCall(invoke);
        EliminateUnreachableBlocks(*work);
        shop.run(*work, "mem2reg,mergereturn,loop-simplify");
        return *(byWork[work] = &version);
    }

    /* A real number stays an argument: given one, the compiler may round otherwise. */
    static Constant *invariantArgument(const CallBase &call, unsigned index)
    {
        auto *constant = dyn_cast<Constant>(call.getArgOperand(index));
        if (!constant || call.isPassPointeeByValueArgument(index) || isa<ConstantInt>(constant))
            return dyn_cast_or_null<ConstantInt>(constant);
        auto *table = dyn_cast<GlobalVariable>(getUnderlyingObject(constant));
        return table && !table->hasPrivateLinkage() && !table->isThreadLocal() &&
                       (table->isConstant() || table->hasLocalLinkage())
                   ? constant
                   : nullptr;
    }

    Version &versionFor(const CallBase &call)
    {
        Function &callee = *call.getCalledFunction();
        Version &plain = *general[&callee];
        const Survey::Finding &finding = survey.findings[&callee];
        if (callee.isVarArg() || finding.isRecursive || mayFold(plain) ||
            callee.getInstructionCount() > mostSpecialisedInstructions)
            return plain;
        SmallVector<Constant *> constants;
        for (unsigned i = 0; i < call.arg_size(); i++)
            constants.push_back(invariantArgument(call, i));
        bool hasLoop = !shop.get<LoopAnalysis>(*plain.work).empty();
        if (none_of(constants, [&](Constant *constant) {
                return constant &&
                       (finding.refusal ? hasLoop && constant->getType()->isPointerTy()
                                        : hasLoop || finding.cycles >= leastRegionCycles ||
                                              constant->getType()->isPointerTy());
            }))
            return plain;
        for (Version *version : specialised[&callee])
            if (version->constants == constants)
                return *version;
        if (specialised[&callee].size() == mostSpecialisations)
            return plain;
        return *specialised[&callee].emplace_back(&add(callee, constants));
    }

    void replaceOriginal(Version &version)
    {
        moveBody(*version.work, *version.original);
        for (auto [copy, own] : zip(version.work->args(), version.original->args()))
            copy.replaceAllUsesWith(&own);
        shop.changed(*version.original);
    }
};

} // namespace memo

#endif
