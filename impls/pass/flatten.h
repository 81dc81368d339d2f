/* A copy of a function with its callees inlined and its locals in registers, fit to be analysed. */
#ifndef MEMO_PASS_FLATTEN_H
#define MEMO_PASS_FLATTEN_H

#include "impls/pass/purity.h"

namespace memo
{

/* None of these rewrites arithmetic or makes a load conditional on an address. */
constexpr char tidyingPasses[] = "sroa<preserve-cfg>,early-cse,simplifycfg,instsimplify,dce";

/* The pair that `sincos` computes, as a function of values. */
inline Function *sincosOfValue(Function &model, const LibmFunction &libm, const Twine &name)
{
    Module &module = *model.getParent();
    FunctionType *type = libm.valueType(module.getContext());
    Function *function = siblingOf(model, type, name);
    IRBuilder<> build(BasicBlock::Create(module.getContext(), "", function));
    Value *pair = build.CreateAlloca(type->getReturnType());
    CallInst *call = build.CreateCall(
        module.getOrInsertFunction(libm.name, libm.declaredType(module.getContext())),
        {function->getArg(0), pair, build.CreateStructGEP(type->getReturnType(), pair, 1)});
    call->setDoesNotThrow();
    build.CreateRet(build.CreateLoad(type->getReturnType(), pair));
    return function;
}

/* Puts a pair where a call of `sincos` would have. */
inline void storeSincos(IRBuilderBase &build, Value *pair, const CallBase &call)
{
    for (unsigned i = 0; i < 2; i++)
        build.CreateStore(build.CreateExtractValue(pair, i), call.getArgOperand(1 + i));
}

inline void replaceSincos(CallBase &call, Function &ofValue)
{
    BuilderAt build(call);
    storeSincos(build, build.CreateCall(&ofValue, call.getArgOperand(0)), call);
    call.eraseFromParent();
}

/* Inlines a call of a function that is compiled like `function`. */
inline Refusal inlineAlike(const Function &function, CallBase &call,
                           SmallVectorImpl<CallBase *> &brought)
{
    Function &callee = *call.getCalledFunction();
    Obstacle obstacle = obstacleAt(call, "it calls '" + sourceName(callee) + "', which ");
    for (const char *attribute : {"target-features", "denormal-fp-math"})
        if (callee.getFnAttribute(attribute) != function.getFnAttribute(attribute))
            return Obstacle{obstacle.reason + "is compiled for another processor", obstacle.where};
    if (!inlineCall(call, &brought))
        return Obstacle{obstacle.reason + "cannot be inlined", obstacle.where};
    return std::nullopt;
}

class Flattener
{
  public:
    /* Replaces or inlines a call that needsItsCallee, and lists the calls that this brings in. */
    using Expand = function_ref<Refusal(CallBase &, SmallVectorImpl<CallBase *> &)>;

    Flattener(Workshop &itsShop, Function &original)
        : flat(copyOf(original, original.getName() + ".flat")), shop(itsShop)
    {
        flat->removeFnAttr(Attribute::OptimizeNone);
        flat->removeFnAttr("memo-cycles");
        dropPurityAttributes(*flat);
    }

    Flattener(const Flattener &) = delete;

    ~Flattener()
    {
        shop.erase(flat);
    }

    Refusal run(Expand expand)
    {
        auto returning = blocksThatMayReturn(*flat);
        SmallVector<CallBase *> pending = callsIn(*flat);
        erase_if(pending, [&](CallBase *call) { return !returning.contains(call->getParent()); });
        for (unsigned expansions = 0; !pending.empty();) {
            CallBase &call = *pending.pop_back_val();
            if (!needsItsCallee(call) || call.getCalledFunction()->isDeclaration() ||
                call.doesNotReturn())
                continue;
            if (Refusal refusal = expand(call, pending))
                return refusal;
            if (++expansions > mostExpansions)
                return Obstacle{"its callees call one another too often"};
            if (flat->getInstructionCount() > mostInstructions)
                return Obstacle{"with its callees it has more than " +
                                counted(mostInstructions, "instruction")};
        }
        tidy();
        return std::nullopt;
    }

    Function *const flat;

  private:
    static constexpr unsigned mostInstructions = 4000, mostExpansions = 500;
    Workshop &shop;

    Function &sharedSincos(const LibmFunction &libm)
    {
        std::string name = (libm.name + ".pair").str();
        Function *function = shop.module.getFunction(name);
        if (!function)
            markPure(*(function = sincosOfValue(*flat, libm, name)), 80);
        return *function;
    }

    /* Fortran's present() compares an address with 0 as an integer. */
    void compareAsPointers()
    {
        using namespace PatternMatch;
        for (Instruction &instruction : instructions(*flat)) {
            Value *address;
            ICmpInst::Predicate predicate;
            if (!match(&instruction,
                       m_ICmp(predicate,
                              m_PtrToIntSameSize(flat->getDataLayout(), m_Value(address)),
                              m_Zero())))
                continue;
            Value *number = instruction.getOperand(0);
            instruction.setOperand(0, address);
            instruction.setOperand(1, Constant::getNullValue(address->getType()));
            RecursivelyDeleteTriviallyDeadInstructions(number);
        }
    }

    void tidy()
    {
        for (CallBase *call : callsIn(*flat)) {
            if (isHint(*call) && !call->getType()->isVoidTy())
                continue;
            if (isHint(*call))
                call->eraseFromParent();
            else if (isSincosCall(*call) && isa<CallInst>(call))
                replaceSincos(*call, sharedSincos(*calledLibm(*call)));
            else if (!shop.optimizing && !isa<IntrinsicInst>(call))
                call->addFnAttr(Attribute::NoBuiltin); /* the plain build folds nothing */
        }
        shop.run(*flat, tidyingPasses);
        compareAsPointers();
        /* Rotated, a loop with a constant bound shows that its body is sure to run. */
        if (!shop.get<LoopAnalysis>(*flat).empty())
            shop.run(*flat, "loop(loop-rotate),instsimplify,simplifycfg");
        for (Instruction &instruction : instructions(*flat))
            instruction.dropDbgRecords();
    }
};

} // namespace memo

#endif
