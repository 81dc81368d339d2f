/*
 * A unit is what gets a table: a *core*, which is a function of plain values, and a *placeholder*
 * of the same type, which callers call. The placeholder is a mere declaration while LLVM
 * optimises, and becomes the look-up at the end (wrap.h). Between the stages a unit lives in its
 * core's attributes.
 */
#ifndef MEMO_PASS_UNIT_H
#define MEMO_PASS_UNIT_H

#include "impls/pass/library.h"
#include "impls/pass/remarks.h"
#include "impls/pass/workshop.h"

namespace memo
{

/* A function of values that is known to be pure, and is called and not inlined. */
inline void markPure(Function &function, unsigned cycles)
{
    function.addFnAttr("memo-cycles", std::to_string(cycles));
}

inline bool isMarkedPure(const Function &function)
{
    return function.hasFnAttribute("memo-cycles");
}

inline unsigned markedCycles(const Function &function)
{
    return function.getFnAttributeAsParsedInteger("memo-cycles");
}

inline Refusal checkShape(FunctionType *type)
{
    if (keyWords(type) > mostWords || valueWords(type) > mostWords)
        return Obstacle{"its key or result is longer than " + counted(mostWords, "word")};
    return std::nullopt;
}

inline std::string shapeInWords(FunctionType *type)
{
    return "key of " + counted(keyWords(type), "word") + ", result of " +
           counted(valueWords(type), "word");
}

struct Unit {
    Function *core, *placeholder;
    std::string name;
    Function *plainCore = nullptr; /* of a recursive unit: makes no look-up of it at any depth */
    const LibmFunction *libm = nullptr; /* such a unit is shared by all files of an object */
    bool forced = false;
    SmallVector<Value *> constants = {}; /* the arguments of `libm` that the core supplies */

    /* By a profile; else 0. */
    unsigned expectedEntries() const
    {
        return core->getFnAttributeAsParsedInteger("memo-entries");
    }

    unsigned breakEvenHits() const
    {
        return core->getFnAttributeAsParsedInteger("memo-break-even");
    }

    /* Its last parameters, which are kept out of the entries (runtime.h). */
    unsigned steadyInputs() const
    {
        return core->getFnAttributeAsParsedInteger("memo-steady");
    }

    /* Its key is then an index (regions/index.h). */
    bool hasArray() const
    {
        return core->hasFnAttribute("memo-axes");
    }

    StringRef strategy() const
    {
        Attribute own = core->getFnAttribute("memo-strategy");
        return own.isValid() ? own.getValueAsString() : chosenStrategy();
    }

    /* The units with one such number, above 0, have keys of one type and share a table. */
    unsigned mergedTable() const
    {
        return core->getFnAttributeAsParsedInteger("memo-merged");
    }

    std::string shapeInWords() const
    {
        return memo::shapeInWords(core->getFunctionType());
    }
};

inline bool isPlaceholder(const Function *function)
{
    return function && isMarkedPure(*function) && function->getName().ends_with(".memo");
}

inline Function *relativeOf(const Function &core, StringRef suffix)
{
    return core.getParent()->getFunction((core.getName() + suffix).str());
}

/* The optimiser may treat the placeholder as it would have treated the core's calls to libm. */
inline Unit newUnit(Function &core, StringRef name, unsigned cycles, bool forced,
                    const Function *self = nullptr)
{
    bool setsErrno = any_of(callsIn(core), [&](CallBase *call) {
        return !isa<IntrinsicInst>(call) && call->getCalledOperand() != self &&
               !call->doesNotAccessMemory();
    });
    Function *placeholder = Function::Create(core.getFunctionType(), GlobalValue::ExternalLinkage,
                                             core.getName() + ".memo", core.getParent());
    placeholder->setDSOLocal(true);
    placeholder->setDoesNotThrow();
    placeholder->addFnAttr(Attribute::WillReturn);
    placeholder->addFnAttr(Attribute::NoCallback);
    placeholder->setMemoryEffects(setsErrno ? MemoryEffects::writeOnly() : MemoryEffects::none());
    markPure(*placeholder, cycles);
    core.addFnAttr("memo-name", name);
    if (forced)
        core.addFnAttr("memo-forced");
    return {&core, placeholder, name.str(), nullptr, nullptr, forced};
}

/* Keeps LLVM from dropping the cores, or changing their parameters, while nothing calls them. */
inline void pinUnits(Module &module)
{
    SmallVector<GlobalValue *> pinned;
    for (Function &function : module)
        if (function.hasFnAttribute("memo-name")) {
            pinned.push_back(&function);
            if (Function *plainCore = relativeOf(function, ".plain"))
                pinned.push_back(plainCore);
        }
    if (!pinned.empty())
        appendToCompilerUsed(module, pinned);
}

/* Ends the pinning, and returns the units whose placeholders still exist. */
inline std::vector<Unit> unpinUnits(Module &module)
{
    std::vector<Unit> units;
    SmallPtrSet<Constant *, 8> pinned;
    for (Function &core : module) {
        if (!core.hasFnAttribute("memo-name"))
            continue;
        Unit unit = {&core, relativeOf(core, ".memo"),
                     core.getFnAttribute("memo-name").getValueAsString().str(),
                     relativeOf(core, ".plain")};
        unit.forced = core.hasFnAttribute("memo-forced");
        pinned.insert(unit.core);
        pinned.insert(unit.plainCore);
        if (unit.placeholder && unit.placeholder->isDeclaration())
            units.push_back(unit);
        else
            core.removeFnAttr("memo-name");
    }
    if (!pinned.empty())
        removeFromUsedLists(module, [&](Constant *used) { return pinned.contains(used); });
    return units;
}

} // namespace memo

#endif
