/* Which bytes of an array are sure to have been written, as by loops over all of an 8 x 8 block. */
#ifndef MEMO_PASS_COVERAGE_H
#define MEMO_PASS_COVERAGE_H

#include "impls/pass/accesses.h"

namespace memo
{

class Coverage
{
  public:
    Coverage(Workshop &shop, Function &itsBody, const Accesses &accesses)
        : body(itsBody), dominators(shop.get<DominatorTreeAnalysis>(itsBody)),
          loops(shop.get<LoopAnalysis>(itsBody)),
          evolution(shop.get<ScalarEvolutionAnalysis>(itsBody))
    {
        for (const Access &access : accesses.all)
            if (access.writes)
                addSweep(access);
    }

    bool isWrittenBefore(const PlaceName &place, Span span, const Instruction &later) const
    {
        BitVector written(span.size());
        for (const Sweep &sweep : sweeps) {
            if (sweep.access->place != place || !sweep.access->reach.meet(span).size() ||
                !(sweep.loop ? !sweep.loop->contains(&later) &&
                                   dominators.dominates(sweep.loop->getHeader(), later.getParent())
                             : dominators.dominates(&sweep.access->instruction(), &later)))
                continue;
            for (int64_t start : sweep.starts)
                if (Span part = span.meet({start, start + sweep.access->bytes}); part.size())
                    written.set(part.begin - span.begin, part.end - span.begin);
        }
        return written.all();
    }

    bool isAlwaysWritten(const PlaceName &place, Span span) const
    {
        return all_of(body, [&](BasicBlock &block) {
            return !isa<ReturnInst>(block.getTerminator()) ||
                   isWrittenBefore(place, span, *block.getTerminator());
        });
    }

  private:
    /* A write at each of `starts`, all of which are done once `loop` is left. */
    struct Sweep {
        const Access *access;
        const Loop *loop;
        SmallVector<int64_t> starts;
    };

    static constexpr size_t mostStarts = 8 * mostWords;
    Function &body;
    DominatorTree &dominators;
    LoopInfo &loops;
    ScalarEvolution &evolution;
    std::vector<Sweep> sweeps;

    /* From the innermost loop outwards: each must pass through the one within on every trip. */
    void addSweep(const Access &access)
    {
        Sweep sweep = {&access, nullptr, {0}};
        const SCEV *offset = access.offset;
        const BasicBlock *block = access.instruction().getParent();
        for (const Loop *loop = loops.getLoopFor(block); loop && !isa<SCEVConstant>(offset);
             loop = loop->getParentLoop()) {
            auto *walk = dyn_cast<SCEVAddRecExpr>(offset);
            BasicBlock *latch = loop->getLoopLatch();
            if (!walk || !latch || loop->getExitingBlock() != latch ||
                !dominators.dominates(block, latch))
                return;
            if (walk->getLoop() == loop) {
                auto *step = dyn_cast<SCEVConstant>(walk->getStepRecurrence(evolution));
                size_t trips = evolution.getSmallConstantTripCount(loop),
                       count = sweep.starts.size();
                if (!step || !trips || trips > mostStarts / count)
                    return;
                for (size_t i = count; i < trips * count; i++)
                    sweep.starts.push_back(sweep.starts[i - count] +
                                           step->getAPInt().getSExtValue());
                offset = walk->getStart();
            }
            sweep.loop = loop;
            block = loop->getHeader();
        }
        if (auto *first = dyn_cast<SCEVConstant>(offset)) {
            for (int64_t &start : sweep.starts)
                start += first->getAPInt().getSExtValue();
            sweeps.push_back(std::move(sweep));
        }
    }
};

} // namespace memo

#endif
