/* The caller's side of an interface: load the inputs, call the core, store the outputs. */
#ifndef MEMO_PASS_CALLER_H
#define MEMO_PASS_CALLER_H

#include "impls/pass/accesses.h"

namespace memo
{

class Caller
{
  public:
    /* `itsArguments` are those of the body that `itsInterface` describes. */
    Caller(const Interface &itsInterface, ArrayRef<Value *> itsArguments, Function &itsFunction)
        : interface(itsInterface), arguments(itsArguments), function(itsFunction)
    {
        for (const Input &input : interface.inputs)
            if (input.kind != Input::PARAMETER)
                need(input.cell.place).loaded = input.cell.span.hull(need(input.cell.place).loaded);
        for (const Output &output : interface.outputs)
            need(output.cell.place).stored = output.cell.span.hull(need(output.cell.place).stored);
    }

    /* Inputs are loaded before it is known which the code will read. That must not fault. */
    Refusal chooseGuards()
    {
        for (auto &[name, use] : uses) {
            const Place &place = interface.places.at(name);
            if (place.sure.covers(use.loaded) || isKnownToExist(place, use.loaded))
                continue;
            if (place.sure.size() && place.sure.hull(use.loaded).size() <= pageBytes / 8 &&
                !function.hasFnAttribute(Attribute::SanitizeAddress))
                use.anchor = place.sure;
            else if (isFortranArgument(place, name))
                use.anchor = {-1, 0};
            else
                return Obstacle{"it reads through a pointer only on some paths"};
        }
        return std::nullopt;
    }

    /* Whether two places that must not overlap may be one object, even in a core. */
    bool mixesPlaces() const
    {
        bool mixes = false;
        forEachRivalry([&](const PlaceName &one, const PlaceName &other) {
            mixes |= !isOneObject(one) || !isOneObject(other) || objectOf(one) == objectOf(other);
        });
        return mixes;
    }

    /*
     * Emits the call before `at`, and returns the body's result. Where a guard fails, control goes
     * to `fallback`. Without one there are no guards: that is for a call within a core.
     */
    Value *emit(Instruction &at, Function &callee, BasicBlock *fallback)
    {
        SmallVector<Value *> values = emitInputs(at, !callee.doesNotAccessMemory(), fallback);
        Value *results = BuilderAt(at).CreateCall(&callee, values);
        if (interface.isBare())
            return results;
        storeOutputs(at, results);
        return interface.firstOutput() ? BuilderAt(at).CreateExtractValue(results, 0) : nullptr;
    }

    /* The first half of that: the guards, and the core's arguments. */
    SmallVector<Value *> emitInputs(Instruction &at, bool maySetErrno, BasicBlock *fallback)
    {
        BuilderAt build(at);
        isWithinCore = !fallback;
        for (auto &[name, use] : uses) {
            use.address = addressOf(build, interface.places.at(name));
            if (fallback)
                leaveIf(build, mayFault(build, name), *fallback);
        }
        if (fallback)
            leaveIf(build, overlaps(build, maySetErrno), *fallback);
        SmallVector<Value *> values;
        for (const Input &input : interface.inputs)
            values.push_back(valueOf(build, input));
        return values;
    }

    bool isGuarded = false; /* once emitted */

  private:
    static constexpr int64_t pageBytes = 4096; /* or a divisor of a page */

    struct PlaceUse {
        Span loaded, stored;
        Span anchor; /* if there is one, `loaded` exists only where it shares a page with it */
        Value *address = nullptr;

        Span touched() const
        {
            return loaded.hull(stored);
        }
    };

    const Interface &interface;
    SmallVector<Value *> arguments;
    Function &function;
    std::map<PlaceName, PlaceUse> uses;
    bool isWithinCore = false;

    PlaceUse &need(const PlaceName &name)
    {
        const Place &place = interface.places.at(name);
        if (!place.holder.empty())
            need(place.holder).loaded = place.heldAt.hull(need(place.holder).loaded);
        return uses[name];
    }

    /* Null for a place whose address must be loaded. */
    Value *knownAddress(const Place &place) const
    {
        return place.parameter >= 0 ? arguments[place.parameter] : place.global;
    }

    const Value *objectOf(const PlaceName &name) const
    {
        Value *address = knownAddress(interface.places.at(name));
        return address ? getUnderlyingObject(address) : nullptr;
    }

    bool isOneObject(const PlaceName &name) const
    {
        return isa_and_nonnull<Argument, AllocaInst, GlobalVariable>(objectOf(name));
    }

    bool isKnownToExist(const Place &place, Span span) const
    {
        Value *address = knownAddress(place);
        const DataLayout &layout = function.getDataLayout();
        return address && span.begin >= 0 &&
               isDereferenceableAndAlignedPointer(
                   address, Align(1),
                   APInt(layout.getIndexTypeSizeInBits(address->getType()), span.end), layout);
    }

    /* A Fortran argument exists, or is absent and null, or is an empty array at the end of one. */
    bool isFortranArgument(const Place &place, const PlaceName &name) const
    {
        return isa_and_nonnull<Argument>(knownAddress(place)) && isFortran(*function.getParent()) &&
               any_of(interface.inputs, [&](const Input &input) {
                   return input.cell.place == name && input.cell.span.begin == 0 &&
                          input.cell.span == uses.at(name).loaded;
               });
    }

    void forEachRivalry(function_ref<void(const PlaceName &, const PlaceName &)> visit) const
    {
        for (auto one = uses.begin(); one != uses.end(); ++one)
            for (auto other = std::next(one); other != uses.end(); ++other)
                if ((one->second.stored.size() && other->second.touched().size()) ||
                    (other->second.stored.size() && one->second.touched().size()))
                    visit(one->first, other->first);
    }

    Value *load(IRBuilderBase &build, Type *type, const PlaceName &name, Span span) const
    {
        LoadInst *loaded = build.CreateAlignedLoad(
            type, offsetFrom(build, uses.at(name).address, span.begin), Align(1));
        if (isWithinCore)
            loaded->setMetadata(eagerLoad, MDNode::get(build.getContext(), {}));
        return loaded;
    }

    Value *addressOf(IRBuilderBase &build, const Place &place) const
    {
        if (place.global && place.global->isThreadLocal())
            return build.CreateThreadLocalAddress(place.global);
        Value *address = knownAddress(place);
        return address ? address : load(build, build.getPtrTy(), place.holder, place.heldAt);
    }

    /* An address that the code would not have used may be undefined. */
    Value *numberOf(IRBuilderBase &build, const PlaceName &name, int64_t offset) const
    {
        IntegerType *type = build.getIntPtrTy(function.getDataLayout());
        return build.CreateAdd(
            build.CreateFreeze(build.CreatePtrToInt(uses.at(name).address, type)),
            ConstantInt::getSigned(type, offset));
    }

    Value *mayFault(IRBuilderBase &build, const PlaceName &name) const
    {
        const PlaceUse &use = uses.at(name);
        if (!use.anchor.size())
            return nullptr;
        Span span = use.loaded.hull(use.anchor);
        Value *within = build.CreateAnd(numberOf(build, name, span.begin), pageBytes - 1);
        return build.CreateICmpUGT(within,
                                   ConstantInt::get(within->getType(), pageBytes - span.size()));
    }

    /* The core has a copy of each place, so a write to one must not show in another, or in errno.
     */
    Value *overlaps(IRBuilderBase &build, bool maySetErrno) const
    {
        Value *any = nullptr;
        auto add = [&](Value *test) { any = any ? build.CreateOr(any, test) : test; };
        forEachRivalry([&](const PlaceName &one, const PlaceName &other) {
            if (areSurelyApart(objectOf(one), objectOf(other)))
                return;
            Span first = uses.at(one).touched(), second = uses.at(other).touched();
            Value *gap = build.CreateSub(numberOf(build, one, first.end - 1),
                                         numberOf(build, other, second.begin));
            add(build.CreateICmpULT(
                gap, ConstantInt::get(gap->getType(), first.size() + second.size() - 1)));
        });
        for (auto &[name, use] : uses)
            if (maySetErrno && mayBeErrno(name)) {
                CallInst *location = build.CreateCall(function.getParent()->getOrInsertFunction(
                    "__errno_location", build.getPtrTy()));
                location->setDoesNotAccessMemory();
                location->setDoesNotThrow();
                add(build.CreateICmpEQ(use.address, location));
            }
        return any;
    }

    bool mayBeErrno(const PlaceName &name) const
    {
        auto isInt = [&](const auto &port) {
            return port.cell.place == name && port.cell.type->isIntegerTy(32);
        };
        const Value *object = objectOf(name);
        return uses.at(name).touched() == Span{0, 4} && !(object && isIdentifiedObject(object)) &&
               (any_of(interface.inputs, isInt) || any_of(interface.outputs, isInt)) &&
               !isFortran(*function.getParent());
    }

    void leaveIf(IRBuilderBase &build, Value *condition, BasicBlock &fallback)
    {
        if (!condition)
            return;
        Instruction &at = *build.GetInsertPoint();
        BasicBlock *before = at.getParent(), *after = before->splitBasicBlock(&at);
        before->getTerminator()->eraseFromParent();
        build.SetInsertPoint(before);
        build.CreateCondBr(condition, &fallback, after,
                           MDBuilder(build.getContext()).createUnlikelyBranchWeights());
        build.SetInsertPoint(after, at.getIterator());
        isGuarded = true;
    }

    Value *valueOf(IRBuilderBase &build, const Input &input) const
    {
        if (input.kind == Input::IS_NULL)
            return build.CreateIsNull(uses.at(input.cell.place).address);
        Value *value = input.kind == Input::PARAMETER
                           ? arguments[input.parameter]
                           : load(build, input.cell.type, input.cell.place, input.cell.span);
        if (!input.ignoredBits)
            return value;
        return build.CreateAnd(value,
                               ~APInt(value->getType()->getIntegerBitWidth(), input.ignoredBits));
    }

    void storeOutputs(Instruction &at, Value *results) const
    {
        unsigned member = interface.firstOutput(), bit = 0;
        unsigned bitsAt = member + interface.outputs.size();
        for (const Output &output : interface.outputs) {
            Instruction *where = &at;
            if (!output.isAlwaysWritten) {
                BuilderAt build(at);
                Value *bits = build.CreateLShr(build.CreateExtractValue(results, bitsAt), bit++);
                where = SplitBlockAndInsertIfThen(build.CreateTrunc(bits, build.getInt1Ty()), &at,
                                                  false);
            }
            BuilderAt build(*where);
            build.CreateAlignedStore(
                build.CreateExtractValue(results, member++),
                offsetFrom(build, uses.at(output.cell.place).address, output.cell.span.begin),
                Align(1));
        }
    }
};

} // namespace memo

#endif
