/* Makes units of the libm calls that are left after vectorisation. */
#ifndef MEMO_PASS_LIBM_CALLS_H
#define MEMO_PASS_LIBM_CALLS_H

#include "impls/pass/flatten.h"
#include "impls/pass/linking.h"
#include "impls/pass/specialise.h"

namespace memo
{

class LibmCalls
{
  public:
    LibmCalls(Workshop &itsShop, const Wishes &itsWishes) : shop(itsShop), wishes(itsWishes)
    {
        for (Function &function : shop.module)
            for (CallBase *call : callsIn(function))
                if (const LibmFunction *libm = calledLibm(*call))
                    consider(*call, *libm);
    }

    bool empty() const
    {
        return calls.empty();
    }

    /* Their cores are compiled like the runtime, so that any file's copy will do for all. */
    std::vector<Unit> makeUnits(const Runtime &runtime)
    {
        for (auto &[call, libm] : calls)
            if (libm)
                replace(runtime, *call, *libm);
        std::vector<Unit> made;
        for (auto &[name, unit] : units)
            made.push_back(unit);
        return made;
    }

  private:
    Workshop &shop;
    const Wishes &wishes;
    MapVector<CallBase *, const LibmFunction *> calls; /* null once replaced with its partner */
    std::map<std::string, Unit> units;

    Refusal check(CallBase &call, const LibmFunction &libm) const
    {
        Function &caller = *call.getFunction();
        if (wishes.forbids(libm.name) || call.hasFnAttr("memo-forbidden") ||
            caller.hasFnAttribute("memo-forbidden"))
            return Obstacle{"it is excluded"};
        if (Refusal refusal = checkAttributes(caller))
            return refusal;
        if (!isa<CallInst>(call) || call.isMustTailCall())
            return Obstacle{"it is no ordinary call"};
        if (isa<FPMathOperator>(call) && call.hasApproxFunc() && libm.name.starts_with("pow") &&
            isa<Constant>(call.getArgOperand(1)))
            return Obstacle{"the compiler may yet rewrite it"};
        /* Under ThinLTO the vectoriser is still to come. */
        auto &library = shop.get<TargetLibraryAnalysis>(caller);
        Loop *loop = hasVectorForm(call, library)
                         ? shop.get<LoopAnalysis>(caller).getLoopFor(call.getParent())
                         : nullptr;
        if (loop && loop->isInnermost() && !callsScalarLibrary(*loop, library) &&
            !wishes.forces(libm.name))
            return Obstacle{"its loop may be vectorised"};
        return std::nullopt;
    }

    void consider(CallBase &call, const LibmFunction &libm)
    {
        if ((libm.flags & LibmFunction::ON_REQUEST || isProfileGuided()) &&
            !wishes.forces(libm.name))
            return;
        if (Refusal refusal = check(call, libm))
            remarkMissed({libm.name.str(), call}, *refusal);
        else
            calls[&call] = &libm;
    }

    /* The code generator makes one sincos of a sine and a cosine that set no errno. */
    CallBase *partnerOf(CallBase &call, const LibmFunction &libm) const
    {
        StringRef wanted = StringSwitch<StringRef>(libm.name)
                               .Case("sin", "cos")
                               .Case("cos", "sin")
                               .Case("sinf", "cosf")
                               .Case("cosf", "sinf")
                               .Default("");
        if (wanted.empty() || !call.onlyReadsMemory() || !shop.optimizing ||
            isa<Constant>(call.getArgOperand(0)))
            return nullptr;
        for (User *user : call.getArgOperand(0)->users())
            if (auto *other = dyn_cast<CallBase>(user); other && calls.lookup(other))
                if (other->getParent() == call.getParent() && other->onlyReadsMemory() &&
                    calls.lookup(other)->name == wanted)
                    return other;
        return nullptr;
    }

    Function *generalCore(Function &model, const LibmFunction &libm) const
    {
        if (libm.isSincos())
            return sincosOfValue(model, libm, "");
        FunctionType *type = libm.valueType(model.getContext());
        CallInst *call =
            forwardFromSibling(model, shop.module.getOrInsertFunction(libm.name, type), "");
        call->setTailCall();
        return call->getFunction();
    }

    Unit &unitFor(const Runtime &runtime, const LibmFunction &libm, ArrayRef<Constant *> constants)
    {
        std::string name = ("memo." + libm.name).str();
        for (Constant *constant : constants) {
            auto *real = dyn_cast_or_null<ConstantFP>(constant);
            name += "." + (!constant ? "x"
                                     : utohexstr((real ? real->getValue().bitcastToAPInt()
                                                       : constant->getUniqueInteger())
                                                     .getZExtValue()));
        }
        if (auto found = units.find(name); found != units.end())
            return found->second;
        Function *general = generalCore(runtime.function("started"), libm);
        /* What the optimiser has left of this call, it must now leave too. */
        CallBase *inner = callsIn(*general)[0];
        inner->addFnAttr(Attribute::NoBuiltin);
        inner->setDoesNotThrow();
        inner->getCalledFunction()->addFnAttr(
            Attribute::NonLazyBind); /* the gate has the PLT's turn */
        Function *core = copyOf(*general, name + runtime.flavour, constants);
        shop.erase(general);
        Unit unit = newUnit(*core, libm.name, 0, false);
        unit.libm = &libm;
        copy_if(constants, std::back_inserter(unit.constants),
                [](Constant *constant) { return constant; });
        return units[name] = unit;
    }

    void replace(const Runtime &runtime, CallBase &call, const LibmFunction &called)
    {
        CallBase *partner = partnerOf(call, called);
        const LibmFunction &libm =
            partner ? *LibmFunction::named(call.getType()->isFloatTy() ? "sincosf" : "sincos")
                    : called;
        SmallVector<Constant *> constants =
            constantArguments(call, libm.valueType(call.getContext())->getNumParams());
        Unit &unit = unitFor(runtime, libm, constants);
        remarkMemoized({unit.name, call}, unit.shapeInWords());
        BuilderAt build(call);
        CallInst *result = build.CreateCall(unit.placeholder, otherArguments(call, constants));
        if (partner) {
            bool isSine = called.name.starts_with("sin");
            call.replaceAllUsesWith(build.CreateExtractValue(result, !isSine));
            partner->replaceAllUsesWith(build.CreateExtractValue(result, isSine));
            calls[partner] = nullptr;
            partner->eraseFromParent();
        } else if (libm.isSincos()) {
            storeSincos(build, result, call);
        } else {
            result->setTailCall(call.isTailCall());
            call.replaceAllUsesWith(result);
        }
        calls[&call] = nullptr;
        call.eraseFromParent();
    }
};

} // namespace memo

#endif
