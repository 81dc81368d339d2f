/*
 * What code costs, in cycles of a recent processor, and whether that is worth a table. It need
 * only be roughly right: the strategy times the rest at run time.
 */
#ifndef MEMO_PASS_COST_H
#define MEMO_PASS_COST_H

#include "impls/pass/interface.h"
#include "impls/pass/purity.h"

namespace memo
{

constexpr double unknownCallCycles = 100, unknownTrips = 12, mostCycles = 1e6;

/* The cheapest of libm's functions that a table can beat. */
constexpr double costlyCycles = 30;

using CostOf = function_ref<double(const Instruction &)>;

inline double libmCycles(const LibmFunction &libm)
{
    if (libm.flags & LibmFunction::ON_REQUEST)
        return costlyCycles / 2;
    if (libm.flags & LibmFunction::CHEAP)
        return libm.signature[0] == 'F' ? costlyCycles / 2 : costlyCycles;
    return 2 * costlyCycles;
}

inline double callCycles(const CallBase &call)
{
    if (const LibmFunction *libm = calledLibm(call))
        return libmCycles(*libm);
    if (auto *intrinsic = dyn_cast<IntrinsicInst>(&call))
        return isHint(call) ? 0 : intrinsic->getIntrinsicID() == Intrinsic::powi ? 8 : 1.5;
    if (std::optional<unsigned> cycles = otherPureCycles(call))
        return *cycles;
    Function *callee = call.getCalledFunction();
    return callee && isMarkedPure(*callee) ? markedCycles(*callee) : unknownCallCycles;
}

/* Loads and stores are free: at -O0 most are of locals, and the others stay with the caller. */
inline double instructionCycles(const Instruction &instruction)
{
    if (auto *call = dyn_cast<CallBase>(&instruction))
        return callCycles(*call);
    /* One of floats can start every few cycles, and a hit saves only what does not overlap. */
    if (instruction.getOpcode() == Instruction::FDiv)
        return instruction.getType()->isFloatTy() ? 4 : 12;
    if (instruction.getOpcode() == Instruction::FRem)
        return costlyCycles;
    if (instruction.isIntDivRem())
        return isa<Constant>(instruction.getOperand(1)) ? 3 : 14;
    if (isa<BinaryOperator, CmpInst, SelectInst>(instruction))
        return instruction.getType()->isFPOrFPVectorTy() ? 1 : 0.5;
    return 0;
}

/* With a profile to decide, a region need only be dearer than the quickest hit. */
constexpr double leastRegionCycles = 10;

/* A branch may be mispredicted, which only the profile can tell. */
inline double regionCycles(const Instruction &instruction)
{
    return instruction.isTerminator() && instruction.getNumSuccessors() > 1
               ? 3
               : instructionCycles(instruction);
}

/* The cost of the dearest way through a function. A loop counts whole, at its header. */
inline double dearestPath(Workshop &shop, Function &function, CostOf costOf = instructionCycles)
{
    LoopInfo &loops = shop.get<LoopAnalysis>(function);
    DenseMap<const BasicBlock *, double> own, reached;
    for (BasicBlock &block : function) {
        double cost = 0;
        for (Instruction &instruction : block)
            cost += costOf(instruction);
        BasicBlock *payer = &block;
        for (Loop *loop = loops.getLoopFor(&block); loop; loop = loop->getParentLoop()) {
            unsigned trips =
                shop.get<ScalarEvolutionAnalysis>(function).getSmallConstantTripCount(loop);
            cost *= trips ? trips : unknownTrips;
            payer = loop->getHeader();
        }
        own[payer] += cost;
    }
    double dearest = 0;
    for (BasicBlock *block : ReversePostOrderTraversal<Function *>(&function)) {
        double before = 0;
        for (BasicBlock *predecessor : predecessors(block))
            before = std::max(before, reached.lookup(predecessor));
        dearest = std::max(dearest, reached[block] = before + own.lookup(block));
    }
    return std::min(dearest, mostCycles);
}

/*
 * What a hit saves. Long keys soon fill the cache, and whenever they repeat, so do those of the
 * units within. So for them a unit within counts only as its own hit.
 */
inline double savedCycles(Workshop &shop, Function &core)
{
    constexpr unsigned mostShortWords = 8;
    bool isLong = keyWords(core.getFunctionType()) > mostShortWords;
    return dearestPath(shop, core, [&](const Instruction &instruction) {
        auto *call = dyn_cast<CallBase>(&instruction);
        return isLong && call && isPlaceholder(call->getCalledFunction())
                   ? 2.0 * keyWords(call->getFunctionType())
                   : instructionCycles(instruction);
    });
}

/* Below this, the look-ups of a program that repeats nothing would show. */
inline Refusal checkWorth(double cycles, unsigned words = 2)
{
    double least = costlyCycles + 6.0 * words;
    if (cycles >= least)
        return std::nullopt;
    return Obstacle{"it is too cheap: about " + counted(cycles, "cycle") + ", and a table needs " +
                        std::to_string(int(least)),
                    {},
                    true};
}

inline Refusal checkWorth(double cycles, FunctionType *core)
{
    return checkWorth(cycles, keyWords(core) + valueWords(core));
}

/* A value that is updated in place seldom repeats, and a second place needs a test for overlap. */
inline Refusal checkWorth(double cycles, const Interface &interface)
{
    constexpr unsigned mostBranches = 8;
    if (interface.conditionalOutputs() > mostBranches)
        return Obstacle{"a hit would need a branch for each of " +
                            counted(interface.conditionalOutputs(), "output"),
                        {},
                        true};
    FunctionType *core = interface.coreType();
    size_t updated = count_if(interface.outputs,
                              [&](const Output &output) { return interface.isAlsoInput(output); });
    size_t rivals = interface.outputs.empty() ? 0 : interface.places.size() - 1;
    return checkWorth(cycles, keyWords(core) + valueWords(core) +
                                  std::min<size_t>(3 * updated, 12) + rivals);
}

inline bool hasVectorForm(const CallBase &call, const TargetLibraryInfo &library)
{
    Function *callee = call.getCalledFunction();
    if (!callee || !call.doesNotAccessMemory())
        return false;
    const LibmFunction *libm = calledLibm(call);
    if (libm && !(libm->flags & LibmFunction::ON_REQUEST))
        return library.isFunctionVectorizable(callee->getName());
    return isTriviallyVectorizable(callee->getIntrinsicID());
}

/* Whether a loop could be vectorised with this function inlined. Short loops in it get unrolled. */
inline bool couldBeVectorised(Workshop &shop, Function &flat)
{
    constexpr unsigned mostUnrolled = 32;
    for (Loop *loop : shop.get<LoopAnalysis>(flat).getLoopsInPreorder()) {
        unsigned trips = shop.get<ScalarEvolutionAnalysis>(flat).getSmallConstantTripCount(loop);
        if (!trips || trips > mostUnrolled)
            return false;
    }
    auto &library = shop.get<TargetLibraryAnalysis>(flat);
    return none_of(instructions(flat), [&](Instruction &instruction) {
        auto *call = dyn_cast<CallBase>(&instruction);
        return call ? !hasVectorForm(*call, library)
                    : instruction.isIntDivRem() && !isa<Constant>(instruction.getOperand(1));
    });
}

inline bool callsScalarLibrary(const Loop &loop, const TargetLibraryInfo &library)
{
    return any_of(loop.blocks(), [&](const BasicBlock *block) {
        return any_of(*block, [&](const Instruction &instruction) {
            auto *call = dyn_cast<CallBase>(&instruction);
            Function *callee = call ? call->getCalledFunction() : nullptr;
            return callee &&
                   (callee->isDeclaration() || callee->hasFnAttribute(Attribute::NoInline)) &&
                   !callee->isIntrinsic() && !hasVectorForm(*call, library);
        });
    });
}

/* A call in an innermost loop that inlining could replace with `function`'s body; or null. */
inline CallBase *inlinedInLoop(Workshop &shop, Function &function)
{
    constexpr size_t mostCallers = 32;
    SetVector<Function *> inlined;
    inlined.insert(&function);
    for (size_t i = 0; i < std::min(inlined.size(), mostCallers); i++) {
        if (inlined[i]->hasFnAttribute(Attribute::NoInline))
            continue;
        for (CallBase *call : callsTo(*inlined[i])) {
            Function &caller = *call->getFunction();
            Loop *loop = shop.get<LoopAnalysis>(caller).getLoopFor(call->getParent());
            if (!loop)
                inlined.insert(&caller);
            else if (loop->isInnermost() &&
                     !callsScalarLibrary(*loop, shop.get<TargetLibraryAnalysis>(caller)))
                return call;
        }
    }
    return nullptr;
}

} // namespace memo

#endif
