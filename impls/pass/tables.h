/* The last stage, after vectorisation: links the runtime in, and gives every unit its look-up. */
#ifndef MEMO_PASS_TABLES_H
#define MEMO_PASS_TABLES_H

#include "impls/pass/libm_calls.h"
#include "impls/pass/wrap.h"

namespace memo
{

/* Cores that nothing calls any more, and then the units that only they called. */
inline void dropUnusedUnits(Workshop &shop, std::vector<Unit> &units)
{
    auto isUnused = [](const Unit &unit) {
        return all_of(unit.placeholder->users(), [&](User *user) {
            return cast<Instruction>(user)->getFunction() == unit.core;
        });
    };
    for (auto unit = find_if(units, isUnused); unit != units.end();
         unit = find_if(units, isUnused)) {
        for (Function *part : {unit->core, unit->plainCore, unit->placeholder})
            if (part)
                shop.erase(part);
        units.erase(unit);
    }
}

/* A function that is handed to another, as an integrand is, is the body of that one's loop. */
inline bool isCallback(const Function &function)
{
    return any_of(function.uses(), [](const Use &use) {
        auto *call = dyn_cast<CallBase>(use.getUser());
        return call ? call->isArgOperand(&use) : isa<StoreInst>(use.getUser());
    });
}

/* In instructions. A call of code that we know nothing about stands for many. */
inline size_t workOf(const BasicBlock &block)
{
    size_t unknownCalls = count_if(block, [](const Instruction &instruction) {
        auto *call = dyn_cast<CallBase>(&instruction);
        return call && !call->isInlineAsm() && !isa<IntrinsicInst>(call) && !calledLibm(*call) &&
               !otherPureCycles(*call) && !isPlaceholder(call->getCalledFunction());
    });
    return block.size() + unknownCalls * size_t(unknownCallCycles);
}

/* Where a few nanoseconds of a call would show: an innermost loop that does little else. */
inline bool isInTightLoop(Workshop &shop, CallBase &call)
{
    constexpr size_t mostWork = 120;
    Function &caller = *call.getFunction();
    LoopInfo &loops = shop.get<LoopAnalysis>(caller);
    SmallVector<BasicBlock *> body;
    if (Loop *loop = loops.getLoopFor(call.getParent()); loop && loop->isInnermost())
        append_range(body, loop->blocks());
    else if (loops.empty() && isCallback(caller))
        append_range(body, make_pointer_range(caller));
    size_t work = 0;
    for (BasicBlock *block : body)
        work += workOf(*block);
    return !body.empty() && work <= mostWork;
}

/* A large function with loop after loop is a choice among methods more than a kernel. */
inline SmallPtrSet<CallBase *, 16> hotCalls(Workshop &shop, ArrayRef<Unit> units)
{
    constexpr size_t mostInOneLoop = 4, mostInSeveral = 2;
    DenseMap<Function *, SmallVector<CallBase *>> inLoops;
    SmallPtrSet<CallBase *, 16> hot;
    for (const Unit &unit : units)
        for (CallBase *call : callsTo(*unit.placeholder))
            if (unit.expectedEntries()) /* a profile has shown it */
                hot.insert(call);
            else if (isInTightLoop(shop, *call))
                inLoops[call->getFunction()].push_back(call);
    for (auto &[function, calls] : inLoops) {
        SmallPtrSet<Loop *, 4> loops;
        for (CallBase *call : calls)
            loops.insert(shop.get<LoopAnalysis>(*function).getLoopFor(call->getParent()));
        if (calls.size() <= (loops.size() == 1 ? mostInOneLoop : mostInSeveral))
            hot.insert(calls.begin(), calls.end());
    }
    return hot;
}

inline unsigned wordsOf(const Unit &unit)
{
    return keyWords(unit.core->getFunctionType()) + valueWords(unit.core->getFunctionType());
}

inline bool hasFastLookUp(const Unit &unit)
{
    constexpr unsigned mostInlinedWords = 16;
    return wordsOf(unit) <= mostInlinedWords || unit.strategy() == "sized" || unit.hasArray();
}

/*
 * A profile counts on a look-up for the unit's shape, even at -O0, where the callers stay as they
 * are. Within the gate, that reads the handle only once.
 */
inline void quickenGate(Workshop &shop, const Unit &unit, Wrapper &wrapper)
{
    if (!unit.expectedEntries() || !hasFastLookUp(unit))
        return;
    for (CallBase *call : callsTo(*wrapper.lookUp)) {
        call->setCalledFunction(&wrapper.fastLookUp());
        inlineCall(*call);
    }
    shop.run(*unit.placeholder, "early-cse,jump-threading,simplifycfg");
}

/* A gate that is called costs a jump more than one that is inlined. */
inline void inlineLibmGates(ArrayRef<CallBase *> calls, ArrayRef<Unit> units)
{
    for (CallBase *call : calls)
        if (any_of(units, [&](const Unit &unit) {
                return unit.libm && unit.placeholder == call->getCalledFunction();
            }))
            inlineCall(*call);
}

/*
 * In a tight loop, a call gets the gate and the look-up. Behind the gate goes the function's own
 * code again, so that the call costs next to nothing while the table is not wanted; that pays
 * within a larger function too. Elsewhere one copy serves all calls, which keeps the code small.
 */
inline void inlineUnit(Workshop &shop, const Unit &unit, Wrapper &wrapper, ArrayRef<Unit> units,
                       SmallPtrSetImpl<CallBase *> &hot, SetVector<Function *> &touched)
{
    constexpr unsigned mostCopiedInstructions = 300, leastHostInstructions = 150;
    SmallVector<CallBase *> calls = callsTo(*unit.placeholder);
    bool isSmall = !unit.libm && !unit.core->hasFnAttribute("memo-recursive") &&
                   calls.size() * unit.core->getInstructionCount() <= mostCopiedInstructions;
    for (CallBase *call : calls) {
        Function &caller = *call->getFunction();
        bool isHot = hot.erase(call);
        bool copiesCore =
            isSmall &&
            (isHot || caller.hasFnAttribute("memo-name") ||
             (calls.size() == 1 && caller.getInstructionCount() >= leastHostInstructions));
        if (caller.hasOptSize() || caller.hasOptNone() ||
            !(isHot || copiesCore || (!unit.libm && calls.size() == 1)))
            continue;
        SmallVector<CallBase *> brought;
        inlineCall(*call, &brought);
        for (CallBase *inner : brought) {
            if (inner->getCalledFunction() == wrapper.lookUp && isHot && hasFastLookUp(unit)) {
                inner->setCalledFunction(&wrapper.fastLookUp());
                inlineCall(*inner);
            } else if (inner->getCalledFunction() == unit.core && copiesCore) {
                SmallVector<CallBase *> within;
                inlineCall(*inner, &within);
                if (isHot)
                    inlineLibmGates(within, units);
                touched.insert(&caller);
            }
        }
        shop.changed(caller);
    }
}

inline void dropUnusedParts(Workshop &shop, const Unit &unit, const Wrapper &wrapper)
{
    /* A gate that stays takes in a look-up that only passes the call on. */
    if (!unit.placeholder->use_empty() && wrapper.lookUp->hasOneUse() &&
        wrapper.lookUp->getInstructionCount() <= 8)
        inlineCall(*callsTo(*wrapper.lookUp)[0]);
    for (Function *part : wrapper.parts())
        if (part->use_empty())
            shop.erase(part);
    if (unit.core->use_empty())
        shop.erase(unit.core);
}

/* Link-time optimisation would go on believing that these functions touch no memory. */
inline void dropPurityOfCallers(ArrayRef<Unit> units)
{
    SetVector<Function *> impure;
    for (const Unit &unit : units)
        impure.insert(unit.placeholder);
    for (size_t i = 0; i < impure.size(); i++) {
        dropPurityAttributes(*impure[i]);
        for (CallBase *call : callsTo(*impure[i])) {
            dropPurityAttributes(*call);
            impure.insert(call->getFunction());
        }
    }
}

/*
 * Another file's constant array needs no key, but C++ may fill it anew as each run starts. So no
 * result is saved of a unit that reaches one, by itself or through other units.
 */
inline void markReadersOfOtherFiles(Module &module, ArrayRef<Unit> units)
{
    DenseMap<const Value *, Function *> placeholders;
    for (const Unit &unit : units)
        placeholders[unit.core] = unit.placeholder;
    SetVector<Value *> reaching;
    for (GlobalVariable &global : module.globals())
        if (global.isDeclaration())
            reaching.insert(&global);
    for (size_t i = 0; i < reaching.size(); i++) {
        if (Function *placeholder = placeholders.lookup(reaching[i])) {
            cast<Function>(reaching[i])->addFnAttr("memo-watches");
            reaching.insert(placeholder);
        }
        for (User *user : reaching[i]->users()) {
            auto *instruction = dyn_cast<Instruction>(user);
            reaching.insert(instruction ? instruction->getFunction() : user);
        }
    }
}

inline void addTables(Workshop &shop)
{
    std::vector<Unit> own = unpinUnits(shop.module);
    dropUnusedUnits(shop, own);
    markReadersOfOtherFiles(shop.module, own);
    Wishes wishes(shop.module);
    LibmCalls libmCalls(shop, wishes);
    std::map<std::string, Runtime> runtimes; /* a profile chooses a strategy for each unit */
    auto link = [&](StringRef strategy) {
        auto [entry, isNew] = runtimes.try_emplace(strategy.str(), shop.module, strategy);
        return !isNew || entry->second.link();
    };
    if ((own.empty() && libmCalls.empty()) || (!libmCalls.empty() && !link(chosenStrategy())) ||
        !all_of(own, [&](const Unit &unit) { return link(unit.strategy()); }))
        return;
    std::vector<Unit> units;
    if (!libmCalls.empty())
        units = libmCalls.makeUnits(runtimes.at(chosenStrategy().str()));
    append_range(units, own);
    dropPurityOfCallers(units);
    for (Function &function : shop.module)
        shop.changed(function);
    SmallPtrSet<CallBase *, 16> hot = hotCalls(shop, units);
    std::map<int, TableOf> tables;
    auto tableOf = [&](const Unit &unit) -> TableOf & {
        return tables[unit.mergedTable() ? -int(unit.mergedTable()) : int(&unit - units.data())];
    };
    for (const Unit &unit : units)
        tableOf(unit).units.push_back(&unit);
    std::deque<Wrapper> wrappers;
    for (const Unit &unit : units)
        wrappers.emplace_back(shop, runtimes.at(unit.strategy().str()), unit, tableOf(unit)).run();
    SetVector<Function *> touched;
    for (auto [unit, wrapper] : zip(units, wrappers)) {
        quickenGate(shop, unit, wrapper);
        if (shop.optimizing)
            inlineUnit(shop, unit, wrapper, units, hot, touched);
    }
    for (Function *function : touched)
        shop.run(*function, "instcombine<no-verify-fixpoint>,early-cse,simplifycfg,loop-mssa(licm),"
                            "sink,simplifycfg");
    for (auto [unit, wrapper] : zip(units, wrappers)) {
        unit.core->removeFnAttr("memo-name");
        dropUnusedParts(shop, unit, wrapper);
    }
    for (auto &[strategy, runtime] : runtimes)
        runtime.finish(shop);
}

} // namespace memo

#endif
