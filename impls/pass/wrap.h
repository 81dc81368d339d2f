/*
 * Gives a unit's placeholder its body. All that concerns tables is the runtime's (runtime.c); here
 * values are only moved between parameters and words.
 */
#ifndef MEMO_PASS_WRAP_H
#define MEMO_PASS_WRAP_H

#include "impls/pass/linking.h"
#include "impls/pass/regions/index.h"
#include "impls/pass/unit.h"

namespace memo
{

/* A unit's table. A merged one's value is a bit for each unit, and then each one's result. */
struct TableOf {
    SmallVector<const Unit *, 1> units;
    GlobalVariable *slot = nullptr, *function = nullptr;

    Type *valueType() const
    {
        if (units.size() == 1)
            return units[0]->core->getReturnType();
        SmallVector<Type *> members = {Type::getInt32Ty(units[0]->core->getContext())};
        for (const Unit *unit : units)
            members.push_back(unit->core->getReturnType());
        return StructType::get(members[0]->getContext(), members);
    }
};

class Wrapper
{
  public:
    Wrapper(Workshop &itsShop, const Runtime &itsRuntime, const Unit &itsUnit, TableOf &itsTable)
        : shop(itsShop), runtime(itsRuntime), unit(itsUnit), table(itsTable),
          member(table.units.size() == 1 ? 0 : 1 + find(table.units, &unit) - table.units.begin()),
          type(itsUnit.core->getFunctionType()), keyLayout(*itsUnit.core, itsUnit.steadyInputs()),
          valueLayout(table.valueType()), build(type->getContext())
    {
    }

    /* The placeholder becomes the gate, which calls `lookUp`. */
    void run()
    {
        if (!table.slot) {
            table.slot = share(*runtime.copyOfVariable(unit.steadyInputs() ? "steady_slot" : "slot",
                                                       nameOf("slot")));
            table.function = share(*runtime.copyOfVariable("function", nameOf("function")));
        }
        slot = table.slot;
        description = describeUnit();
        lookUp = buildSmallLookUp();
        Function &gate = *unit.placeholder;
        gate.setAttributes({});
        compileLike(gate, *unit.core);
        gate.setLinkage(GlobalValue::InternalLinkage);
        buildGate(*share(gate));
    }

    /* With the strategy's peek inlined, for this shape. */
    Function &fastLookUp()
    {
        return *(fast ? fast : buildFastLookUp());
    }

    SmallVector<Function *> parts() const
    {
        SmallVector<Function *> all = {unit.placeholder, lookUp};
        if (fast)
            all.push_back(fast);
        return all;
    }

    Function *lookUp = nullptr;

  private:
    /* enum memo_answer */
    static constexpr unsigned hit = 0, bypass = 2;

    Workshop &shop;
    const Runtime &runtime;
    const Unit &unit;
    TableOf &table;
    unsigned member; /* of a merged table's value; else 0 */
    FunctionType *type;
    KeyWords keyLayout;
    Words valueLayout;
    IRBuilder<> build;
    Function *fast = nullptr;
    GlobalVariable *slot = nullptr, *description = nullptr;

    std::string nameOf(StringRef part) const
    {
        return (unit.core->getName() + "." + part).str();
    }

    template <class Global> Global *share(Global &global) const
    {
        if (unit.libm)
            shareWithinObject(global);
        return &global;
    }

    GlobalVariable *newConstant(Constant *value, StringRef part) const
    {
        auto *constant = new GlobalVariable(shop.module, value->getType(), true,
                                            GlobalValue::InternalLinkage, value, nameOf(part));
        return share(*constant);
    }

    Function *begin(FunctionType *itsType, StringRef part)
    {
        Function *function = share(*siblingOf(*unit.core, itsType, nameOf(part)));
        build.SetInsertPoint(BasicBlock::Create(build.getContext(), "", function));
        return function;
    }

    CallInst *call(StringRef name, ArrayRef<Value *> arguments)
    {
        return runtime.call(build, name, arguments);
    }

    unsigned memberBit() const
    {
        return member ? 1U << (member - 1) : 0;
    }

    Constant *steadyWords()
    {
        return build.getInt32(keyLayout.count() - keyLayout.firstApart);
    }

    Value *loadValue(Value *value)
    {
        return valueLayout.load(build, table.valueType(), value)[0];
    }

    void returnCall(Function &callee, ArrayRef<Value *> arguments)
    {
        CallInst *made = build.CreateCall(&callee, arguments);
        made->setTailCall();
        build.CreateRet(made);
    }

    /* Whether the real numbers among `values` prove a libm call clean (core/exactness.h). */
    Value *areOrdinary(ArrayRef<Value *> values, bool areResults)
    {
        Value *all = build.getInt1(unit.libm && unit.libm->flags & LibmFunction::INFERRED);
        for (Value *value : unit.libm ? values : ArrayRef<Value *>()) {
            SmallVector<Value *> numbers;
            Words::takeApart(build, value, numbers);
            for (Value *number : numbers) {
                unsigned bits = number->getType()->getPrimitiveSizeInBits();
                Value *word = build.CreateZExt(build.CreateBitCast(number, build.getIntNTy(bits)),
                                               build.getInt64Ty());
                all = build.CreateAnd(all, call("is_ordinary", {word, build.getInt32(bits / 8),
                                                                build.getInt32(areResults)}));
            }
        }
        return all;
    }

    /* memo_pass_compute */
    Function *buildCompute(Function &core, StringRef part)
    {
        Function *compute = begin(
            FunctionType::get(build.getInt1Ty(), SmallVector<Type *>(3, build.getPtrTy()), false),
            part);
        compute->addRetAttr(Attribute::ZExt);
        CallInst *result =
            build.CreateCall(&core, keyLayout.load(build, type->params(), compute->getArg(0)));
        Value *value = result;
        if (member) {
            value = build.CreateInsertValue(loadValue(compute->getArg(1)), result, member);
            value = build.CreateInsertValue(
                value, build.CreateOr(build.CreateExtractValue(value, 0), memberBit()), 0);
        }
        valueLayout.store(build, value, compute->getArg(1));
        build.CreateRet(areOrdinary(result, true));
        inlineRuntime(*compute);
        return compute;
    }

    /* The runtime has a look-up for a function of one double, and of one float. Else this is empty.
     */
    std::string commonType() const
    {
        Type *result = type->getReturnType();
        if (unit.plainCore || member || unit.steadyInputs() || type->params() != ArrayRef(result))
            return "";
        return result->isDoubleTy() ? "double" : result->isFloatTy() ? "float" : "";
    }

    /* struct memo_pass_unit */
    GlobalVariable *describeUnit()
    {
        SmallVector<uint8_t> fields;
        for (const Words *layout : std::array<Words *, 2>{&keyLayout, &valueLayout}) {
            for (const Words::Field &field : layout->fields)
                if (field.byte / 8 < layout->firstApart)
                    fields.append({uint8_t(field.byte / 8), uint8_t(field.byte % 8),
                                   uint8_t(std::min(field.bytes, 255U)),
                                   field.type->isFloatingPointTy()});
            fields.append(4, 0);
        }
        LLVMContext &context = build.getContext();
        Constant *null = ConstantPointerNull::get(build.getPtrTy()), *plainly = null;
        Constant *compute = commonType().empty() ? buildCompute(*unit.core, "compute")
                                                 : &runtime.function("compute_" + commonType());
        bool knowsOwnLibm = shop.module.getNamedGlobal("memo_pass_own_libm");
        if (unit.plainCore)
            plainly = buildCompute(*unit.plainCore, "compute_plainly");
        return newConstant(
            ConstantStruct::getAnon(
                {newConstant(ConstantDataArray::getString(context, unit.name), "name"),
                 table.function, commonType().empty() ? null : unit.core, compute, plainly,
                 newConstant(ConstantDataArray::get(context, fields), "fields"),
                 build.getInt32(keyLayout.firstApart), build.getInt32(valueLayout.count()),
                 steadyWords(), build.getInt32(unit.expectedEntries()),
                 build.getInt32(unit.breakEvenHits()), build.getInt32(memberBit()),
                 build.getInt8(knowsOwnLibm),
                 build.getInt8(unit.core->hasFnAttribute("memo-watches"))}),
            "unit");
    }

    Value *newWords(const Words &layout)
    {
        BasicBlock &entry = build.GetInsertBlock()->getParent()->getEntryBlock();
        return IRBuilder<>(&entry, entry.begin())
            .CreateAlloca(ArrayType::get(build.getInt64Ty(), layout.count()));
    }

    void returnValue(Value *value)
    {
        Value *whole = loadValue(value);
        build.CreateRet(member ? build.CreateExtractValue(whole, member) : whole);
    }

    /* Without an `answer`, the runtime peeks too. The fast look-up will be part of its call site.
     */
    void goSlow(ArrayRef<Value *> arguments, Value *answer, Value *key, Value *value)
    {
        SmallVector<Value *> all(arguments);
        append_range(all, unit.constants);
        Value *inferred = build.CreateZExt(areOrdinary(all, false), build.getInt32Ty());
        Value *site = ConstantPointerNull::get(build.getPtrTy());
        if (build.GetInsertBlock()->getParent() != fast)
            site = build.CreateIntrinsic(Intrinsic::returnaddress, {}, build.getInt32(0));
        if (answer && unit.expectedEntries() && !member && !unit.plainCore)
            call("miss", {description, build.CreateThreadLocalAddress(slot), answer, key, value});
        else if (answer)
            call("slow", {description, build.CreateThreadLocalAddress(slot), answer, inferred, key,
                          value, site});
        else
            call("look_up",
                 {description, build.CreateThreadLocalAddress(slot), inferred, key, value, site});
        returnValue(value);
    }

    Function *buildSmallLookUp()
    {
        Function *small = begin(type, "look_up");
        SmallVector<Value *> arguments(make_pointer_range(small->args()));
        if (commonType().empty()) {
            Value *key = newWords(keyLayout);
            keyLayout.store(build, arguments, key);
            goSlow(arguments, nullptr, key, newWords(valueLayout));
        } else {
            Value *infers =
                build.CreateZExt(areOrdinary(unit.constants, false), build.getInt32Ty());
            CallInst *made =
                call("look_up_" + commonType(),
                     {description, build.CreateThreadLocalAddress(slot), infers, arguments[0]});
            made->setTailCall();
            build.CreateRet(made);
        }
        inlineRuntime(*small);
        return small;
    }

    /* Takes the arguments as they came, so that the look-up keeps a short key in registers. */
    Function *buildSlowPath()
    {
        IRBuilderBase::InsertPointGuard restore(build);
        SmallVector<Type *> parameters(type->params());
        parameters.push_back(build.getInt32Ty());
        Function *slow = begin(FunctionType::get(type->getReturnType(), parameters, false), "slow");
        slow->addFnAttr(Attribute::NoInline);
        SmallVector<Value *> arguments(make_pointer_range(slow->args()));
        Value *answer = arguments.pop_back_val(), *key = newWords(keyLayout);
        keyLayout.store(build, arguments, key);
        goSlow(arguments, answer, key, newWords(valueLayout));
        inlineRuntime(*slow);
        return slow;
    }

    /* The odds set the layout: without a table, a call takes no branch. */
    void leaveIf(Value *condition, BasicBlock *exit, unsigned percent = 0)
    {
        BasicBlock *next = BasicBlock::Create(build.getContext(), "", exit->getParent());
        build.CreateCondBr(
            condition, exit, next,
            MDBuilder(build.getContext()).createBranchWeights(percent, 100 - percent));
        build.SetInsertPoint(next);
    }

    bool gateReadsHandle() const
    {
        return !unit.plainCore && unit.expectedEntries();
    }

    /* A recursion's bypasses all go the slow way, which decides how far they reach. */
    void buildGate(Function &gate)
    {
        SmallVector<Value *> arguments(make_pointer_range(gate.args()));
        BasicBlock *entry = BasicBlock::Create(build.getContext(), "", &gate);
        BasicBlock *plain = BasicBlock::Create(build.getContext(), "", &gate);
        build.SetInsertPoint(plain);
        returnCall(unit.plainCore ? *unit.plainCore : *unit.core, arguments);
        build.SetInsertPoint(entry);
        if (unit.hasArray()) {
            for (Value *&argument : arguments)
                argument = build.CreateFreeze(argument);
            BasicBlock *keyless = BasicBlock::Create(build.getContext(), "", &gate);
            leaveIf(keyLayout.isBeyondAxes(build, arguments), keyless, 1);
            IRBuilderBase::InsertPointGuard goesOn(build);
            build.SetInsertPoint(keyless);
            call("keyless", description);
            build.CreateBr(plain);
        }
        if (Attribute unless = unit.core->getFnAttribute("memo-unless"); unless.isValid()) {
            /* Not hidden, for the same reason as memo_pass_own_libm in slow_path.c. */
            auto *sign = new GlobalVariable(shop.module, build.getInt8Ty(), true,
                                            GlobalValue::ExternalWeakLinkage, nullptr,
                                            unless.getValueAsString());
            leaveIf(build.CreateIsNotNull(sign), plain);
        }
        /* A static program's resolvers cannot call libm, whose own have yet to run. */
        if (!unit.libm || isForLibrary(shop.module))
            leaveIf(build.CreateNot(call("started", {})), plain);
        if (gateReadsHandle()) {
            call("forget_loads", {});
            leaveIf(call("on_rare_leave", build.CreateThreadLocalAddress(slot)), plain, 1);
        } else if (!unit.plainCore) {
            leaveIf(call("on_leave", build.CreateThreadLocalAddress(slot)), plain, 60);
        }
        returnCall(*lookUp, arguments);
        inlineRuntime(gate);
    }

    Function *buildFastLookUp()
    {
        fast = begin(type, "fast_look_up");
        SmallVector<Value *> arguments(make_pointer_range(fast->args()));
        auto newBlock = [&] { return BasicBlock::Create(build.getContext(), "", fast); };
        BasicBlock *found = newBlock(), *plain = newBlock(), *slow = newBlock();
        Value *key = newWords(keyLayout), *value = newWords(valueLayout);
        keyLayout.store(build, arguments, key);
        bool isCheap = unit.libm ? unit.libm->flags & LibmFunction::CHEAP : unit.expectedEntries();
        if (!gateReadsHandle())
            call("forget_loads", {});
        Value *answer = call("peek", {build.CreateThreadLocalAddress(slot),
                                      build.getInt32(keyLayout.firstApart), steadyWords(),
                                      build.getInt32(valueLayout.count()), build.getInt32(isCheap),
                                      key, value});
        SwitchInst *choice = build.CreateSwitch(answer, slow);
        choice->addCase(build.getInt32(hit), found);
        if (!unit.plainCore)
            choice->addCase(build.getInt32(bypass), plain);

        build.SetInsertPoint(found);
        if (member)
            leaveIf(build.CreateIsNull(build.CreateAnd(
                        build.CreateExtractValue(loadValue(value), 0), memberBit())),
                    slow);
        returnValue(value);
        build.SetInsertPoint(plain);
        returnCall(*unit.core, arguments);
        build.SetInsertPoint(slow);
        SmallVector<Value *> withAnswer = arguments;
        withAnswer.push_back(answer);
        if (keyLayout.count() + valueLayout.count() > 4 && !member)
            goSlow(arguments, answer, key, value);
        else
            returnCall(*buildSlowPath(), withAnswer);
        inlineRuntime(*fast, true);
        return fast;
    }

    /* This is where the strategy's code meets the shape. */
    void inlineRuntime(Function &function, bool isHot = false)
    {
        for (CallBase *made : callsIn(function)) {
            Function *callee = made->getCalledFunction();
            bool isRuntime = callee->getName().starts_with("memo_pass_");
            if (isRuntime ? !callee->isDeclaration() : unit.libm && callee == unit.core)
                inlineCall(*made);
        }
        for (BasicBlock &block : function) /* its loops were marked as not to be unrolled */
            block.getTerminator()->setMetadata(LLVMContext::MD_loop, nullptr);
        if (!isHot)
            return shop.run(function, "sroa<preserve-cfg>,early-cse,simplifycfg");
        shop.run(function, "instsimplify,simplifycfg,loop-unroll<O2;no-partial;no-runtime>,"
                           "sroa<modify-cfg>,early-cse,instcombine<no-verify-fixpoint>,"
                           "jump-threading,simplifycfg");
    }
};

} // namespace memo

#endif
