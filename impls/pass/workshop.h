/* A module with LLVM's analyses and passes at hand, and the edits of whole functions. */
#ifndef MEMO_PASS_WORKSHOP_H
#define MEMO_PASS_WORKSHOP_H

#include "impls/pass/llvm.h"

namespace memo
{

struct Workshop {
    Module &module;
    FunctionAnalysisManager &analyses;
    PassBuilder &builder;
    bool optimizing;

    template <class Analysis> typename Analysis::Result &get(Function &function)
    {
        return analyses.getResult<Analysis>(function);
    }

    void changed(Function &function)
    {
        analyses.invalidate(function, PreservedAnalyses::none());
    }

    /* `passes` is in the syntax of `opt -passes=`. */
    void run(Function &function, StringRef passes)
    {
        FunctionPassManager manager;
        cantFail(builder.parsePassPipeline(manager, passes));
        changed(function);
        manager.run(function, analyses);
    }

    void erase(Function *function)
    {
        analyses.clear(*function, function->getName());
        function->dropAllReferences();
        function->eraseFromParent();
    }
};

/* Its owner's promises about memory stop being true once a table is involved. */
template <class FunctionOrCall> void dropPurityAttributes(FunctionOrCall &owner)
{
    for (Attribute::AttrKind kind : {Attribute::Memory, Attribute::NoSync, Attribute::NoFree,
                                     Attribute::NoRecurse, Attribute::Speculatable})
        owner.removeFnAttr(kind);
}

/* A private copy, without the parameters that `fixed` gives values to. */
inline Function *copyOf(Function &function, const Twine &name, ArrayRef<Constant *> fixed = {})
{
    ValueToValueMapTy map;
    for (size_t i = 0; i < fixed.size(); i++)
        if (fixed[i])
            map[function.getArg(i)] = fixed[i];
    Function *copy = CloneFunction(&function, map);
    copy->setName(name);
    copy->setComdat(nullptr);
    copy->setLinkage(GlobalValue::InternalLinkage);
    return copy;
}

inline void compileLike(Function &function, const Function &model)
{
    for (Attribute attribute : model.getAttributes().getFnAttrs())
        if (attribute.isStringAttribute() ? !attribute.getKindAsString().starts_with("memo-")
                                          : attribute.hasAttribute(Attribute::UWTable))
            function.addFnAttr(attribute);
    function.setAlignment(model.getAlign());
    function.setDoesNotThrow();
}

/* A private function that is compiled like `model`, and promises nothing. */
inline Function *siblingOf(Function &model, FunctionType *type, const Twine &name)
{
    Function *sibling =
        Function::Create(type, GlobalValue::InternalLinkage, name, model.getParent());
    compileLike(*sibling, model);
    return sibling;
}

/* A sibling that only passes its arguments on to `callee`. Returns the call in it. */
inline CallInst *forwardFromSibling(Function &model, FunctionCallee callee, const Twine &name)
{
    Function *sibling = siblingOf(model, callee.getFunctionType(), name);
    IRBuilder<> build(BasicBlock::Create(model.getContext(), "", sibling));
    CallInst *call =
        build.CreateCall(callee, SmallVector<Value *>(make_pointer_range(sibling->args())));
    build.CreateRet(call);
    return call;
}

/* Leaves `from` empty. Its arguments are the caller's to replace. */
inline void moveBody(Function &from, Function &to)
{
    for (BasicBlock &block : to)
        block.dropAllReferences();
    while (!to.empty())
        to.begin()->eraseFromParent();
    to.splice(to.end(), &from);
    to.setSubprogram(from.getSubprogram());
    from.setSubprogram(nullptr);
    if (from.hasPersonalityFn())
        to.setPersonalityFn(from.getPersonalityFn());
}

inline bool inlineCall(CallBase &call, SmallVectorImpl<CallBase *> *newCalls = nullptr)
{
    InlineFunctionInfo info;
    bool inlined = InlineFunction(call, info, false, nullptr, false).isSuccess();
    if (newCalls)
        newCalls->append(info.InlinedCallSites);
    return inlined;
}

inline SmallVector<CallBase *> callsTo(Function &function)
{
    SmallVector<CallBase *> calls;
    for (Use &use : function.uses())
        if (auto *call = dyn_cast<CallBase>(use.getUser()))
            if (call->isCallee(&use) && call->getCalledFunction() == &function)
                calls.push_back(call);
    return calls;
}

inline SmallVector<CallBase *> callsIn(Function &function)
{
    SmallVector<CallBase *> calls;
    for (Instruction &instruction : instructions(function))
        if (auto *call = dyn_cast<CallBase>(&instruction))
            calls.push_back(call);
    return calls;
}

/* In a function with debug information every call needs a place. Line 0 is nowhere in particular.
 */
inline DebugLoc placeOf(const Instruction &instruction)
{
    DISubprogram *scope = instruction.getFunction()->getSubprogram();
    if (instruction.getDebugLoc() || !scope)
        return instruction.getDebugLoc();
    return DILocation::get(scope->getContext(), 0, 0, scope);
}

struct BuilderAt : IRBuilder<> {
    explicit BuilderAt(Instruction &before) : IRBuilder<>(&before)
    {
        SetCurrentDebugLocation(placeOf(before));
    }
};

} // namespace memo

#endif
