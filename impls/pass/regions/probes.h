/* -fmemo-profile-generate: puts a probe before each candidate, and leaves the candidate as it is.
 */
#ifndef MEMO_PASS_REGIONS_PROBES_H
#define MEMO_PASS_REGIONS_PROBES_H

#include "impls/pass/linking.h"
#include "impls/pass/regions/candidates.h"
#include "impls/pass/regions/profile.h"

namespace memo
{

class Prober
{
  public:
    Prober(Workshop &itsShop, const Runtime &itsRuntime, PrivateMemory &itsMemory, StringRef path)
        : shop(itsShop), runtime(itsRuntime), memory(itsMemory)
    {
        Constant *text = ConstantDataArray::getString(shop.module.getContext(), path);
        auto *name =
            new GlobalVariable(shop.module, text->getType(), true, GlobalValue::WeakAnyLinkage,
                               text, "memo_pass_profile_path");
        name->setVisibility(GlobalValue::HiddenVisibility);
        appendToUsed(shop.module, name);
    }

    void instrument(Host &host)
    {
        Function &work = *host.version.work;
        for (Candidate &candidate : host.candidates)
            placeMarker(candidate, work);
        unsigned index = 1;
        for (Candidate &candidate : host.candidates)
            observe(candidate, identity(host, index++));
        for (CallBase *site : host.sites)
            count(*site, identity(host, index++));
        if (host.countsEntries)
            count(*work.getEntryBlock().getFirstNonPHIOrDbgOrAlloca(), identity(host, 0));
        host.version.isChanged = true;
        dropPurityAttributes(work);
        dropPurityAttributes(*host.version.original);
        shop.changed(work);
    }

  private:
    Workshop &shop;
    const Runtime &runtime;
    PrivateMemory &memory;

    Constant *newConstant(Constant *value) const
    {
        return new GlobalVariable(shop.module, value->getType(), true, GlobalValue::PrivateLinkage,
                                  value, "memo.probe");
    }

    Constant *newText(StringRef text) const
    {
        return newConstant(ConstantDataArray::getString(shop.module.getContext(), text));
    }

    static std::string identity(const Host &host, unsigned index)
    {
        ProfileName name(host.version);
        std::string text;
        raw_string_ostream(text) << "\"file\":" << json::Value(name.file)
                                 << ",\"function\":" << json::Value(name.symbol)
                                 << ",\"checksum\":\"" << host.checksum << "\",\"probe\":" << index;
        return text;
    }

    /* Returns the end of a block that runs unless the probe is on leave, and then goes on at `at`.
     */
    Instruction *emitGate(Instruction &at, GlobalVariable &slot) const
    {
        BuilderAt build(at);
        CallInst *started = runtime.call(build, "started", {});
        Instruction *inner = SplitBlockAndInsertIfThen(started, &at, false);
        BuilderAt within(*inner);
        CallInst *onLeave =
            runtime.call(within, "on_leave", within.CreateThreadLocalAddress(&slot));
        inner = SplitBlockAndInsertIfThen(within.CreateNot(onLeave), inner, false);
        inlineCall(*started);
        inlineCall(*onLeave);
        return inner;
    }

    /* A function of the core's inputs that reports them. `core` is null for a mere count. */
    Function *buildObserver(Function &model, Function *core, bool hasEpoch, GlobalVariable &slot,
                            StringRef identity) const
    {
        IRBuilder<> build(model.getContext());
        ArrayRef<Type *> inputs = core ? core->getFunctionType()->params() : ArrayRef<Type *>();
        Words keyLayout(inputs);
        Constant *probe = newConstant(
            ConstantStruct::getAnon(/* struct memo_pass_probe */
                                    {newText(identity),
                                     core ? buildReplay(*core)
                                          : Constant::getNullValue(build.getPtrTy()),
                                     runtime.copyOfVariable("record", "memo.record"),
                                     build.getInt32(keyLayout.count()),
                                     build.getInt32(core ? valueWords(core->getFunctionType())
                                                         : 0)}));
        Function *observer =
            siblingOf(model, FunctionType::get(build.getVoidTy(), inputs, false), "memo.observe");
        observer->addFnAttr(Attribute::NoInline);
        build.SetInsertPoint(BasicBlock::Create(build.getContext(), "", observer));
        SmallVector<Value *> values(make_pointer_range(observer->args()));
        Value *key = build.CreateAlloca(ArrayType::get(build.getInt64Ty(), keyLayout.count()));
        keyLayout.store(build, values, key);
        runtime.call(build, "observe",
                     {probe, build.CreateThreadLocalAddress(&slot), key,
                      hasEpoch ? values.back() : build.getInt64(0)});
        build.CreateRetVoid();
        return observer;
    }

    /* memo_pass_replay */
    static Constant *buildReplay(Function &core)
    {
        IRBuilder<> build(core.getContext());
        FunctionType *type = core.getFunctionType();
        Function *replay = siblingOf(
            core, FunctionType::get(build.getVoidTy(), {build.getPtrTy(), build.getPtrTy()}, false),
            "memo.replay");
        build.SetInsertPoint(BasicBlock::Create(build.getContext(), "", replay));
        Value *result = build.CreateCall(
            &core, Words(type->params()).load(build, type->params(), replay->getArg(0)));
        Words(type->getReturnType()).store(build, result, replay->getArg(1));
        build.CreateRetVoid();
        return replay;
    }

    void count(Instruction &at, StringRef identity) const
    {
        GlobalVariable *slot = runtime.copyOfVariable("slot", "memo.slot");
        BuilderAt(*emitGate(at, *slot))
            .CreateCall(buildObserver(*at.getFunction(), nullptr, false, *slot, identity));
    }

    /* An execution whose guard fails could not have been reused, and is not counted. */
    void observe(Candidate &candidate, StringRef identity)
    {
        Function &work = *candidate.marker->getFunction(), &core = candidate.lifter().release();
        if (candidate.recursion)
            redirectCalls(core, *candidate.recursion->self, core);
        GlobalVariable *slot = runtime.copyOfVariable("slot", "memo.slot");
        Instruction &at = *emitGate(*candidate.marker, *slot);
        SmallVector<Value *> values =
            callerOf(candidate, at, memory).emitInputs(at, false, at.getSuccessor(0));
        BuilderAt(at).CreateCall(
            buildObserver(work, &core, !candidate.watched.empty(), *slot, identity), values);
        candidate.marker->eraseFromParent();
    }
};

} // namespace memo

#endif
