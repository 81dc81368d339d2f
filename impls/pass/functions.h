/*
 * The first stage, before inlining: makes units of the program's own functions. Each goes one way:
 * flatten, outline, lift, and call the unit where the outlined code stood.
 */
#ifndef MEMO_PASS_FUNCTIONS_H
#define MEMO_PASS_FUNCTIONS_H

#include "impls/pass/claims.h"
#include "impls/pass/folding.h"
#include "impls/pass/outline.h"
#include "impls/pass/recursion.h"
#include "impls/pass/survey.h"

namespace memo
{

class FunctionMemoizer
{
  public:
    explicit FunctionMemoizer(Workshop &itsShop) : shop(itsShop), wishes(itsShop.module)
    {
    }

    void run()
    {
        announceOwnLibm(shop.module);
        SmallVector<Function *> declared = claimedDeclarations(shop, wishes);
        Survey survey(shop, wishes);
        if (shop.optimizing)
            folded = ConstantFlow::functionsThatFold(survey);
        for (auto &[function, finding] : survey.findings) {
            if (wishes.forbids(*function))
                for (CallBase *call : callsIn(*function))
                    call->addFnAttr(Attribute::get(call->getContext(), "memo-forbidden"));
            if (function->hasAvailableExternallyLinkage() || isCompilersOwn(*function) ||
                isLeftToProfile(*function))
                continue;
            Refusal refusal = memoize(*function, finding);
            if (refusal && wantsMissedRemarks(shop.module))
                remarkMissed({sourceName(*function), *function}, *refusal);
        }
        for (Function *function : declared)
            if (!isLeftToProfile(*function))
                memoizeCallsTo(*function, wishes);
        for (auto &[function, original] : unguarded)
            shop.erase(original);
    }

  private:
    Workshop &shop;
    Wishes wishes;
    DenseMap<Function *, Obstacle> folded;
    MapVector<Function *, Function *> unguarded; /* old bodies, as guards cannot go into a core */

    bool isLeftToProfile(const Function &function) const
    {
        return isProfileGuided() && !wishes.forces(function);
    }

    Refusal memoize(Function &function, const Survey::Finding &finding)
    {
        bool forced = wishes.forces(function), claimed = isClaimedPure(function, wishes);
        if (finding.refusal && !claimed)
            return finding.refusal;
        if (Refusal refusal = forced ? std::nullopt : checkWorth(finding.cycles))
            return refusal;
        if (auto found = folded.find(&function); found != folded.end())
            return found->second;
        Refusal refusal = finding.refusal;
        if (!refusal) {
            Flattener flattener(shop, function);
            refusal = flattener.run([&](CallBase &call, SmallVectorImpl<CallBase *> &brought) {
                return expand(function, call, brought);
            });
            if (Refusal vectors =
                    refusal || forced ? std::nullopt : checkVectors(function, *flattener.flat))
                return vectors;
            if (!refusal)
                refusal = finding.isRecursive && callsIt(*flattener.flat, function)
                              ? memoizeRecursion(function, *flattener.flat)
                              : memoizeBranch(function, *flattener.flat);
        }
        if (refusal && claimed && !refusal->isAboutCost)
            refusal = memoizeOnTrust(shop, function, finding.cycles, forced);
        if (!refusal && claimed)
            announceTable(function);
        return refusal;
    }

    static bool callsIt(Function &flat, Function &function)
    {
        return any_of(callsIn(flat),
                      [&](CallBase *call) { return call->getCalledFunction() == &function; });
    }

    Refusal expand(Function &function, CallBase &call, SmallVectorImpl<CallBase *> &brought)
    {
        Function &callee = *call.getCalledFunction();
        if (&callee == &function)
            return std::nullopt;
        if (Function *original = unguarded.lookup(&callee))
            call.setCalledFunction(original);
        return inlineAlike(function, call, brought);
    }

    Refusal checkVectors(Function &function, Function &flat)
    {
        CallBase *call = shop.optimizing && couldBeVectorised(shop, flat)
                             ? inlinedInLoop(shop, function)
                             : nullptr;
        if (!call)
            return std::nullopt;
        return obstacleAt(*call, "a loop that calls it may be vectorised");
    }

    /* Tries each start in turn, and gives the obstacle of the first if none will do. */
    Refusal memoizeBranch(Function &function, Function &flat)
    {
        Refusal first;
        for (BasicBlock *start : startingBlocks(shop, flat)) {
            BasicBlock &region = *start->splitBasicBlock(start->getFirstNonPHIOrDbgOrAlloca());
            Outlined outlined = Outliner(region).run(function.getName() + ".core");
            Lifter lifter(shop, *outlined.body);
            Refusal refusal = lifter.run();
            double cycles = refusal ? 0 : dearestPath(shop, *lifter.core);
            if (!refusal && !wishes.forces(function))
                refusal = checkWorth(savedCycles(shop, *lifter.core), lifter.interface);
            Caller caller(lifter.interface, outlined.arguments, flat);
            if (!refusal && !(refusal = caller.chooseGuards())) {
                Unit unit = newUnit(lifter.release(), sourceName(function), unsigned(cycles),
                                    wishes.forces(function));
                install(function, unit, caller, region);
                return std::nullopt;
            }
            if (!first)
                first = refusal;
        }
        return first;
    }

    Refusal memoizeRecursion(Function &function, Function &flat)
    {
        RecursiveLifter recursion(shop, flat, function);
        if (Refusal refusal = recursion.run())
            return refusal;
        Lifter &lifter = *recursion.lifter;
        bool isTree = branchesOut(shop, *lifter.core, *recursion.self);
        if (!lifter.interface.outputs.empty() && hasTailRecursion(shop, flat, function))
            return Obstacle{"a table would keep its recursion from becoming a loop"};
        double cycles = isTree ? mostCycles : unknownTrips * dearestPath(shop, *lifter.core);
        if (Refusal refusal =
                wishes.forces(function) ? std::nullopt : checkWorth(cycles, lifter.interface))
            return refusal;
        Caller caller(lifter.interface, SmallVector<Value *>(make_pointer_range(flat.args())),
                      flat);
        if (Refusal refusal = caller.chooseGuards())
            return refusal;
        Unit unit = newUnit(lifter.release(), sourceName(function), unsigned(cycles),
                            wishes.forces(function), recursion.self);
        tieRecursion(unit, *recursion.self, isTree);
        BasicBlock &entry = flat.getEntryBlock();
        install(function, unit, caller,
                *entry.splitBasicBlock(entry.getFirstNonPHIOrDbgOrAlloca()));
        return std::nullopt;
    }

    /* Puts the call of the unit before `region`, and makes the flat copy the function's body. */
    void install(Function &function, const Unit &unit, Caller &caller, BasicBlock &region)
    {
        Function &flat = *region.getParent();
        Instruction *entering = region.getSinglePredecessor()->getTerminator();
        BasicBlock *calling = BasicBlock::Create(flat.getContext(), "", &flat, &region);
        entering->setSuccessor(0, calling);
        Instruction *end = new UnreachableInst(flat.getContext(), calling);
        end->setDebugLoc(entering->getDebugLoc());
        Value *result = caller.emit(*end, *unit.placeholder, &region);
        BuilderAt(*end).CreateRet(result);
        end->eraseFromParent();
        EliminateUnreachableBlocks(flat);
        bool isWhole = entersAlways(flat, *calling);

        remarkMemoized({unit.name, function},
                       unit.shapeInWords() + (isWhole ? "" : ", only its costly branch"));
        if (caller.isGuarded)
            unguarded[&function] = copyOf(function, function.getName() + ".unguarded");
        moveBody(flat, function);
        for (auto [copy, own] : zip(flat.args(), function.args()))
            copy.replaceAllUsesWith(&own);
        shop.changed(function);
    }
};

} // namespace memo

#endif
