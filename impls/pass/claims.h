/* Functions that are pure on the user's word: __attribute__((const)), or forced without a proof. */
#ifndef MEMO_PASS_CLAIMS_H
#define MEMO_PASS_CLAIMS_H

#include "impls/pass/recursion.h"

namespace memo
{

/* A hidden symbol by which the files of one object learn that a function has its own table. */
inline std::string announcementOf(const Function &function)
{
    return ("memo.has_table." + GlobalValue::dropLLVMManglingEscape(function.getName())).str();
}

inline GlobalVariable *announce(Function &function, const Twine &symbol)
{
    Constant *byte = ConstantInt::get(Type::getInt8Ty(function.getContext()), 1);
    auto *sign = new GlobalVariable(*function.getParent(), byte->getType(), true,
                                    GlobalValue::WeakAnyLinkage, byte, symbol);
    sign->setVisibility(GlobalValue::HiddenVisibility);
    return sign;
}

inline void announceTable(Function &function)
{
    if (!function.hasLocalLinkage())
        announce(function, announcementOf(function));
}

/* Other files will have taken it for libm's, and pure. The runtime then makes no table. */
inline void announceOwnLibm(Module &module)
{
    for (Function &function : module) {
        const LibmFunction *libm = LibmFunction::named(function.getName());
        if (!libm || function.isDeclarationForLinker() || function.hasLocalLinkage() ||
            libm->declaredType(module.getContext()) != function.getFunctionType())
            continue;
        remarkMissed(
            {libm->name.str(), function},
            {"it replaces libm's, so no other file that is linked with it will have tables"});
        return appendToCompilerUsed(module, announce(function, "memo_pass_own_libm"));
    }
}

/* A core that only calls `callee`, as `model` does. */
inline Function *coreCalling(Function &callee, CallBase &model)
{
    CallInst *call = forwardFromSibling(*model.getFunction(), &callee, callee.getName() + ".core");
    call->setCallingConv(model.getCallingConv());
    call->setAttributes(model.getAttributes());
    return call->getFunction();
}

/* The body is not looked at, so the optimiser may assume of the unit only what the user said. */
inline Unit trustedUnit(Function &core, const Function &function, double cycles, bool forced)
{
    Unit unit = newUnit(core, sourceName(function), unsigned(cycles), forced);
    unit.placeholder->setMemoryEffects(function.getMemoryEffects());
    unit.placeholder->removeFnAttr(Attribute::NoCallback);
    return unit;
}

inline Refusal memoizeOnTrust(Workshop &shop, Function &function, double cycles, bool forced)
{
    Refusal refusal = checkAttributes(function);
    if (refusal || (refusal = checkShape(function.getFunctionType())) ||
        (!forced && (refusal = checkWorth(cycles, function.getFunctionType()))))
        return refusal;
    remarkMemoized({sourceName(function), function}, shapeInWords(function.getFunctionType()));
    Function *core = siblingOf(function, function.getFunctionType(), function.getName() + ".core");
    moveBody(function, *core);
    for (auto [own, moved] : zip(function.args(), core->args()))
        own.replaceAllUsesWith(&moved);
    Unit unit = trustedUnit(*core, function, cycles, forced);
    IRBuilder<> build(BasicBlock::Create(function.getContext(), "", &function));
    build.CreateRet(build.CreateCall(unit.placeholder,
                                     SmallVector<Value *>(make_pointer_range(function.args()))));
    shop.changed(function);

    bool isRecursive = false;
    for (CallBase *call : callsIn(*core))
        if (call->getCalledFunction() == &function && !function.isInterposable()) {
            call->setAttributes({});
            call->setCallingConv(core->getCallingConv());
            isRecursive = true;
        }
    if (isRecursive)
        tieRecursion(unit, function, branchesOut(shop, *core, function));
    shop.changed(*core);
    return std::nullopt;
}

/* Those that another file defines. They are marked as pure, so that their callers can be. */
inline SmallVector<Function *> claimedDeclarations(Workshop &shop, const Wishes &wishes)
{
    SmallVector<Function *> claimed;
    for (Function &function : shop.module) {
        if (!function.isDeclaration() || !isClaimedPure(function, wishes))
            continue;
        SmallVector<CallBase *> calls = callsTo(function);
        if (calls.empty() || calledLibm(*calls[0]) || otherPureCycles(*calls[0]))
            continue;
        LibFunc ignored;
        bool isBuiltin =
            shop.get<TargetLibraryAnalysis>(*calls[0]->getFunction()).getLibFunc(function, ignored);
        bool mayBeCostly = wishes.forces(function) || (!isBuiltin && !function.arg_empty());
        markPure(function, mayBeCostly ? unsigned(unknownCallCycles) : 4);
        if (mayBeCostly && !checkShape(function.getFunctionType()))
            claimed.push_back(&function);
    }
    return claimed;
}

inline void memoizeCallsTo(Function &function, const Wishes &wishes)
{
    SmallVector<CallBase *> calls = callsTo(function);
    erase_if(calls, [&](CallBase *call) {
        Function &caller = *call->getFunction();
        return !isa<CallInst>(call) || call->isMustTailCall() || checkAttributes(caller) ||
               call->hasFnAttr("memo-forbidden") ||
               caller.getFnAttribute("target-features") !=
                   calls[0]->getFunction()->getFnAttribute("target-features");
    });
    if (calls.empty())
        return;
    Function *core = coreCalling(function, *calls[0]);
    core->addFnAttr("memo-unless", announcementOf(function));
    Unit unit = trustedUnit(*core, function, unknownCallCycles, wishes.forces(function));
    remarkMemoized({unit.name, *calls[0]}, unit.shapeInWords());
    for (CallBase *call : calls) {
        call->setCalledFunction(unit.placeholder);
        call->setCallingConv(unit.placeholder->getCallingConv());
        call->setAttributes({});
    }
}

} // namespace memo

#endif
