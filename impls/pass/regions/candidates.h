/* The regions of a function that could have a table. Both builds find the same, in the same order.
 */
#ifndef MEMO_PASS_REGIONS_CANDIDATES_H
#define MEMO_PASS_REGIONS_CANDIDATES_H

#include "impls/pass/recursion.h"
#include "impls/pass/regions/extract.h"
#include "impls/pass/regions/optimiser.h"

namespace memo
{

struct Candidate {
    Subject subject;
    std::string kind;
    std::optional<Slice> slice = {}; /* none for a recursive function, which is one region */
    Function *body = nullptr;        /* the slice as it was, for when a guard fails */
    std::unique_ptr<Lifter> sliceLifter = {};
    std::unique_ptr<RecursiveLifter> recursion = {};
    SmallVector<WeakTrackingVH> arguments = {};
    SmallVector<Instruction *> outputs = {};
    SmallVector<GlobalVariable *> watched = {}; /* their epoch is the core's last parameter */
    SmallPtrSet<Instruction *, 16> members = {};
    std::string inputs = {}; /* equal for regions whose tables can merge */
    double discount = 1;     /* its cost as profiled, over what a hit is likely to save */
    Instruction *marker = nullptr;

    Lifter &lifter() const
    {
        return recursion ? *recursion->lifter : *sliceLifter;
    }

    FunctionType *type() const
    {
        return lifter().interface.coreType();
    }
};

/* A version with what has been found in it. */
struct Host {
    Version &version;
    MapVector<BasicBlock *, Hammock> hammocks;
    std::deque<Stretch> stretches = {};
    std::deque<Candidate> candidates = {};
    SmallVector<CallBase *> sites = {}; /* calls, within candidates, that may lead to others */
    bool countsEntries = false;
    std::string checksum = {};
};

class CandidateFinder
{
  public:
    CandidateFinder(Workshop &itsShop, Versions &itsVersions, const PrivateMemory &itsMemory,
                    EffectsOf &effectsOf, Host &itsHost)
        : shop(itsShop), versions(itsVersions), memory(itsMemory), host(itsHost),
          work(*itsHost.version.work), name(sourceName(*itsHost.version.original))
    {
        if (work.hasAvailableExternallyLinkage() || isCompilersOwn(work) ||
            host.version.original->hasAvailableExternallyLinkage())
            return;
        StretchFinder finder(shop, memory, effectsOf, work, host.hammocks);
        host.stretches = std::move(finder.stretches);
        for (auto &[loop, obstacle] : finder.barredLoops)
            refuse(*loop, "loop", obstacle);
        for (const Stretch &stretch : host.stretches)
            Slicer(stretch, [&](const Slice &slice) { return take(slice); });
        if (versions.isRecursive(host.version))
            if (Refusal refusal = takeRecursion())
                refuse(work.getEntryBlock().front(), "recursion", *refusal);
    }

  private:
    static constexpr size_t mostCandidates = 256;
    static constexpr double vectorLanes = 4;
    Workshop &shop;
    Versions &versions;
    const PrivateMemory &memory;
    Host &host;
    Function &work;
    std::string name;
    InputRanks ranks;

    void refuse(const Instruction &at, const Twine &kind, Obstacle obstacle) const
    {
        obstacle.reason = (kind + "; " + obstacle.reason).str();
        if (host.version.constants.empty() || !obstacle.isAboutCost)
            remarkMissed({name, at}, obstacle);
    }

    std::string nextName() const
    {
        return name + "#" + std::to_string(host.candidates.size() + 1);
    }

    static const Step &dearestStep(const Slice &slice)
    {
        const Step *dearest = &slice.step(slice.position);
        for (unsigned i : slice.steps.set_bits())
            if (slice.step(i).effects.cycles > dearest->effects.cycles ||
                !slice.contains(&dearest->main()))
                dearest = &slice.step(i);
        return *dearest;
    }

    static std::string kindOf(const Slice &slice)
    {
        const Step &dearest = dearestStep(slice);
        if (slice.effects().cycles - dearest.effects.cycles >= leastRegionCycles / 2)
            return slice.stretch->kind.str();
        if (dearest.hammock)
            return dearest.isLoop ? "loop" : "branch";
        auto *call = dyn_cast<CallBase>(&dearest.main());
        return call && !call->getCalledFunction()->isIntrinsic()
                   ? "call of " + sourceName(*call->getCalledFunction())
                   : slice.stretch->kind.str();
    }

    bool take(const Slice &slice)
    {
        Instruction &at = dearestStep(slice).main();
        Candidate candidate = {{nextName(), at}, kindOf(slice), slice};
        Refusal refusal;
        if (host.candidates.size() >= mostCandidates)
            refusal =
                Obstacle{"its function has " + counted(mostCandidates, "candidate") + " already"};
        else if (any_of(slice.outputs(), [](Value *output) { return !isPlain(output->getType()); }))
            refusal = Obstacle{"its result holds an address"};
        else
            refusal = lift(candidate);
        if (!refusal && changesAnInputEarly(candidate)) {
            shop.erase(candidate.body);
            Slice earlier = slice;
            earlier.schedule(true);
            return take(earlier);
        }
        if (!refusal) {
            SmallVector<Instruction *> members = slice.members();
            candidate.members.insert(members.begin(), members.end());
            host.candidates.push_back(std::move(candidate));
            return true;
        }
        if (candidate.body)
            shop.erase(candidate.body);
        refuse(at, candidate.kind, *refusal);
        return refusal->isAboutCost;
    }

    /* A probe would then replay it with inputs that it never had, and might divide by zero. */
    static bool changesAnInputEarly(const Candidate &candidate)
    {
        const Slice &slice = *candidate.slice;
        const Interface &interface = candidate.lifter().interface;
        Effects early, inputs;
        for (unsigned i : slice.steps.set_bits())
            if (i < slice.position)
                early.add(slice.step(i).effects);
        for (const Input &input : interface.inputs) {
            if (input.kind != Input::MEMORY)
                continue;
            const Place &place = interface.places.at(input.cell.place);
            inputs.touch(place.parameter >= 0
                             ? getUnderlyingObject(candidate.arguments[place.parameter], 0)
                             : place.global,
                         false);
        }
        return early.conflictsWith(inputs);
    }

    Refusal lift(Candidate &candidate)
    {
        const Slice &slice = *candidate.slice;
        Extractor extractor(slice, ranks, work.getName() + ".region");
        candidate.body = extractor.body;
        candidate.outputs = extractor.outputs;
        candidate.arguments.assign(extractor.arguments.begin(), extractor.arguments.end());
        Flattener flattener(shop, *extractor.body);
        Function &flat = *flattener.flat;
        Refusal refusal = flattener.run([&](CallBase &call, SmallVectorImpl<CallBase *> &brought) {
            return inlineAlike(work, call, brought);
        });
        if (refusal ||
            (refusal = FoldingCheck(shop, memory)
                           .run(flat, extractor.arguments,
                                slice.effects().mayFold || versions.mayFold(host.version))))
            return refusal;
        if (mayBeVectorised(shop, host.version, slice.step(slice.position).main(), flat)) {
            candidate.discount = vectorLanes;
            if (any_of(callsIn(flat), [](CallBase *call) {
                    const LibmFunction *libm = calledLibm(*call);
                    return libm && !(libm->flags & LibmFunction::ON_REQUEST);
                }))
                return Obstacle{"its loop may call a vector library", {}, true};
        }
        candidate.sliceLifter =
            std::make_unique<Lifter>(shop, *copyOf(flat, work.getName() + ".core"));
        Lifter &lifter = candidate.lifter();
        lifter.keyless = memory.keylessIn(flat, extractor.arguments, candidate.watched);
        lifter.scratch = extractor.scratch;
        if ((refusal = lifter.run()) ||
            (!candidate.watched.empty() && (refusal = lifter.addKey(extractor.arguments.size()))) ||
            (refusal = Caller(lifter.interface, extractor.arguments, work).chooseGuards()))
            return refusal;
        describeInputs(candidate, extractor.arguments);
        return checkBound(candidate);
    }

    /* The paper's first filter: no reuse can pay if a look-up costs more than the region. */
    Refusal checkBound(const Candidate &candidate) const
    {
        const Interface &interface = candidate.lifter().interface;
        double cycles =
            dearestPath(shop, *candidate.lifter().core, regionCycles) / candidate.discount;
        double least = leastRegionCycles - 2 + keyWords(candidate.type()) +
                       valueWords(candidate.type()) + 2.0 * interface.conditionalOutputs();
        if (cycles >= least)
            return std::nullopt;
        return Obstacle{"it is too cheap: about " + counted(cycles, "cycle") +
                            (candidate.discount > 1 ? " if its loop is vectorised" : ""),
                        {},
                        true};
    }

    void describeInputs(Candidate &candidate, ArrayRef<Value *> arguments)
    {
        const Interface &interface = candidate.lifter().interface;
        raw_string_ostream text(candidate.inputs);
        for (const Input &input : interface.inputs) {
            int parameter = input.kind == Input::PARAMETER
                                ? int(input.parameter)
                                : interface.places.at(input.cell.place).parameter;
            if (parameter >= 0 && size_t(parameter) < arguments.size())
                text << ranks.of(arguments[parameter]);
            else
                text << input.cell.place;
            text << ':' << input.cell.span.begin << *input.cell.type << ' ';
        }
    }

    Refusal takeRecursion()
    {
        Function &original = *host.version.original;
        Flattener flattener(shop, original);
        Function &flat = *flattener.flat;
        Refusal refusal = flattener.run([&](CallBase &call, SmallVectorImpl<CallBase *> &brought) {
            return call.getCalledFunction() == &original ? std::nullopt
                                                         : inlineAlike(original, call, brought);
        });
        SmallVector<Value *> arguments(make_pointer_range(work.args()));
        if (refusal ||
            (refusal =
                 FoldingCheck(shop, memory).run(flat, arguments, versions.mayFold(host.version))))
            return refusal;
        Candidate candidate = {{nextName(), work}, "recursive function"};
        candidate.recursion = std::make_unique<RecursiveLifter>(shop, flat, original);
        if ((refusal = candidate.recursion->run()))
            return refusal;
        Lifter &lifter = candidate.lifter();
        if (!lifter.interface.outputs.empty() && hasTailRecursion(shop, flat, original))
            return Obstacle{"a table would keep its recursion from becoming a loop"};
        if ((refusal = Caller(lifter.interface, arguments, work).chooseGuards()))
            return refusal;
        /* Every level is profiled, but a chain is looked up only at its top. */
        if (!branchesOut(shop, *lifter.core, *candidate.recursion->self))
            candidate.discount = unknownTrips;
        candidate.arguments.assign(arguments.begin(), arguments.end());
        for (Instruction &instruction : instructions(work))
            candidate.members.insert(&instruction);
        host.candidates.push_back(std::move(candidate));
        return std::nullopt;
    }
};

/* Marks where a region will run, before any other has changed the code around it. */
inline void placeMarker(Candidate &candidate, Function &work)
{
    Instruction *at = candidate.slice
                          ? candidate.slice->step(candidate.slice->position).members.front()
                          : &*work.getEntryBlock().getFirstNonPHIOrDbgOrAlloca();
    candidate.marker =
        new FreezeInst(ConstantInt::getFalse(work.getContext()), "", at->getIterator());
    candidate.marker->setDebugLoc(placeOf(*at));
}

/* Gathers its arguments before `at`. */
inline Caller callerOf(const Candidate &candidate, Instruction &at, PrivateMemory &memory)
{
    SmallVector<Value *> arguments(candidate.arguments.begin(), candidate.arguments.end());
    if (!candidate.watched.empty())
        arguments.push_back(memory.emitEpoch(at, candidate.watched));
    Caller caller(candidate.lifter().interface, arguments, *at.getFunction());
    caller.chooseGuards();
    return caller;
}

} // namespace memo

#endif
