/*
 * Chooses steps of a stretch that could run together as a region. A loop body as it stands seldom
 * repeats: it has its counter, its loads and its sums. So a *slice* is grown from costly steps, and
 * leaves out what would only lengthen its key.
 */
#ifndef MEMO_PASS_REGIONS_SLICES_H
#define MEMO_PASS_REGIONS_SLICES_H

#include "impls/pass/regions/stretches.h"

namespace memo
{

struct Slice {
    const Stretch *stretch;
    BitVector steps;
    unsigned position = 0; /* the step before which it can run whole */

    const Step &step(unsigned index) const
    {
        return stretch->steps[index];
    }

    bool contains(const Value *value) const
    {
        int owner = stretch->ownerOf(value);
        return owner >= 0 && steps[owner];
    }

    SmallVector<Instruction *> members() const
    {
        SmallVector<Instruction *> all;
        for (unsigned i : steps.set_bits())
            append_range(all, step(i).members);
        return all;
    }

    SetVector<Value *> inputs() const
    {
        SetVector<Value *> all;
        for (unsigned i : steps.set_bits())
            for (Value *operand : step(i).operands)
                if (!contains(operand))
                    all.insert(operand);
        return all;
    }

    bool isUsedOutside(const Value &value) const
    {
        return any_of(value.users(), [&](const User *user) { return !contains(user); });
    }

    SmallVector<Instruction *> outputs() const
    {
        SmallVector<Instruction *> all = members();
        erase_if(all, [&](Instruction *member) { return !isUsedOutside(*member); });
        return all;
    }

    Effects effects() const
    {
        Effects all;
        for (unsigned i : steps.set_bits()) {
            all.add(step(i).effects);
            all.cycles += step(i).effects.cycles;
        }
        return all;
    }

    /*
     * Finds its position, and drops the steps that cannot move there. That is as late as can be,
     * but no later than its first store, where a probe must have read its inputs. A store to a
     * local counts only if `localsAreInputs`.
     */
    void schedule(bool localsAreInputs = false)
    {
        std::optional<unsigned> deadline;
        Effects taken, passed;
        for (int i = steps.find_first(); i >= 0 && i <= steps.find_last(); i++) {
            const Step &next = step(i);
            if (steps[i] && deadline &&
                (next.effects.conflictsWith(passed) || any_of(next.operands, [&](Value *operand) {
                     return !contains(operand) && stretch->ownerOf(operand) >= int(*deadline);
                 })))
                steps.reset(i);
            if (!deadline &&
                (steps[i] ? next.effects.mayWrite(localsAreInputs)
                          : next.effects.conflictsWith(taken) ||
                                any_of(next.operands, [&](Value *it) { return contains(it); })))
                deadline = i;
            if (steps[i] || deadline)
                (steps[i] ? taken : passed).add(next.effects);
        }
        position = std::min<unsigned>(deadline.value_or(UINT_MAX), steps.find_last());
    }

    /* Of two in one stretch: whether one's steps may have to move past the other's. */
    bool isTangledWith(const Slice &other) const
    {
        auto feeds = [](const Slice &from, const Slice &to) {
            return any_of(to.inputs(), [&](Value *input) { return from.contains(input); });
        };
        return stretch == other.stretch && steps.find_first() <= other.steps.find_last() &&
               other.steps.find_first() <= steps.find_last() &&
               (feeds(*this, other) || feeds(other, *this) ||
                effects().conflictsWith(other.effects()));
    }
};

class Slicer
{
  public:
    /* Offers each slice once. `take` says whether it can be made a region. */
    Slicer(const Stretch &itsStretch, function_ref<bool(const Slice &)> itsTake)
        : stretch(itsStretch), take(itsTake), size(stretch.steps.size()), movable(size),
          costly(size), local(size)
    {
        classify();
        BitVector everything = costly, everyMovable = movable;
        for (unsigned i : everything.set_bits())
            if (!offerAround(only(i), false) && !stretch.steps[i].effects.touched.empty()) {
                movable.reset(i);
                costly.reset(i);
            }
        if (costly.count() <= mostCones)
            for (unsigned i : costly.set_bits())
                offerCones(only(i));
        offerCones(costly);
        /* Loops that share a local array may be a region together, and none alone. */
        movable = everyMovable;
        movable |= local;
        costly = everything;
        everything |= local;
        if (costly.any())
            offerAround(cone(everything), true);
    }

  private:
    static constexpr unsigned mostCones = 12;
    const Stretch &stretch;
    function_ref<bool(const Slice &)> take;
    unsigned size;
    BitVector movable, costly;
    BitVector local; /* accesses to locals that nothing but this stretch uses */
    DenseMap<BitVector, bool> offered;

    BitVector only(unsigned index) const
    {
        return BitVector(size).set(index);
    }

    bool isUsedOnlyHere(const Value &address) const
    {
        return all_of(address.users(), [&](const User *user) {
            return cast<Instruction>(user)->isLifetimeStartOrEnd() ||
                   (stretch.ownerOf(user) >= 0 &&
                    (!isa<GetElementPtrInst>(user) || isUsedOnlyHere(*user)));
        });
    }

    /* A load or a store stays where it is, and so its value is an input or an output. */
    void classify()
    {
        std::vector<double> chainCycles(size);
        for (auto [i, step] : enumerate(stretch.steps)) {
            Instruction &main = step.main();
            bool yieldsAddress = any_of(step.members, [&, index = int(i)](Instruction *member) {
                return !isPlain(member->getType()) && any_of(member->users(), [&](User *user) {
                    return stretch.ownerOf(user) != index;
                });
            });
            if (yieldsAddress || isHint(main) || isa<AllocaInst>(main))
                continue;
            if (isa<LoadInst, StoreInst, MemIntrinsic>(main) && !step.effects.touched.empty()) {
                local[i] = all_of(step.effects.touched, [&](auto touch) {
                    return isa_and_nonnull<AllocaInst>(touch.first) && isUsedOnlyHere(*touch.first);
                });
                continue;
            }
            movable[i] = step.hammock || isa<CallBase>(main) ||
                         all_of(step.operands, [](Value *it) { return isPlain(it->getType()); });
            /* Plain arithmetic is costly at the step that makes its chain long enough. */
            for (Value *operand : step.operands)
                if (int owner = stretch.ownerOf(operand); owner >= 0)
                    chainCycles[i] = std::max(chainCycles[i], chainCycles[owner]);
            chainCycles[i] = movable[i] ? chainCycles[i] + step.effects.cycles : 0;
            if (chainCycles[i] >= leastRegionCycles) {
                costly.set(i);
                chainCycles[i] = 0;
            }
        }
    }

    /* With all that they are computed from. */
    BitVector cone(BitVector steps) const
    {
        for (int i = steps.find_last(); i >= 0; i = steps.find_prev(i))
            for (Value *operand : stretch.steps[i].operands)
                if (int owner = stretch.ownerOf(operand); owner >= 0 && movable[owner])
                    steps.set(owner);
        return steps;
    }

    void offerCones(const BitVector &seeds)
    {
        for (bool sparesKey : {true, false})
            if (seeds.any())
                offerAround(cone(seeds), sparesKey);
    }

    /* A cheap step's result repeats at least as often as its operands, so it is the better key
     * unless it is longer. */
    void trimFront(Slice &slice, bool sparesKey) const
    {
        DenseMap<Value *, unsigned> uses;
        for (unsigned i : slice.steps.set_bits())
            for (Value *operand : slice.step(i).operands)
                uses[operand]++;
        for (unsigned i : slice.steps.set_bits()) {
            const auto &operands = slice.step(i).operands;
            if (costly[i] || local[i] || operands.empty() ||
                any_of(operands, [&](Value *operand) { return slice.contains(operand); }) ||
                (sparesKey && (isa<SIToFPInst, UIToFPInst, FPExtInst>(slice.step(i).main()) ||
                               none_of(operands, [&](Value *it) { return uses[it] == 1; }))))
                continue;
            slice.steps.reset(i);
            for (Value *operand : operands)
                uses[operand]--;
        }
    }

    /* Takes in the further work that needs no further input. */
    void grow(Slice &slice) const
    {
        SetVector<Value *> inputs = slice.inputs();
        Slice computable = slice;
        BitVector wanted = slice.steps;
        for (unsigned i : movable.set_bits()) {
            const Step &step = stretch.steps[i];
            if (slice.steps[i] || !step.effects.touched.empty() ||
                any_of(step.members, [&](Instruction *it) { return inputs.contains(it); }) ||
                !all_of(step.operands, [&](Value *operand) {
                    return inputs.contains(operand) || computable.contains(operand);
                }))
                continue;
            computable.steps.set(i);
            wanted[i] = costly[i] || any_of(step.operands, [&](Value *operand) {
                            return computable.contains(operand) && wanted[stretch.ownerOf(operand)];
                        });
        }
        slice.steps = cone(wanted);
        slice.steps &= computable.steps;
    }

    /* A cheap step on values that are outputs anyway only lengthens the result. */
    void trimBack(Slice &slice) const
    {
        for (int i = slice.steps.find_last(); i >= 0; i = slice.steps.find_prev(i)) {
            const Step &step = slice.step(i);
            if (!costly[i] && !local[i] && !step.hammock &&
                none_of(step.main().users(), [&](User *user) { return slice.contains(user); }) &&
                all_of(step.operands, [&](Value *operand) {
                    return !slice.contains(operand) || slice.isUsedOutside(*operand);
                }))
                slice.steps.reset(i);
        }
    }

    bool offerAround(BitVector steps, bool sparesKey)
    {
        Slice slice = {&stretch, std::move(steps)};
        trimFront(slice, sparesKey);
        grow(slice);
        trimBack(slice);
        slice.schedule();
        auto [entry, isNew] = offered.try_emplace(slice.steps, true);
        if (isNew && slice.effects().cycles >= leastRegionCycles)
            entry->second = take(slice);
        return entry->second;
    }
};

} // namespace memo

#endif
