/*
 * Turns an outlined body into a core. Each place becomes a local copy, filled from parameters, so
 * a miss computes from the very values that are in the key.
 */
#ifndef MEMO_PASS_LIFT_H
#define MEMO_PASS_LIFT_H

#include "impls/pass/coverage.h"
#include "impls/pass/flatten.h"

#include <set>

namespace memo
{

class Lifter
{
  public:
    Interface interface;
    Function *core; /* the body until it is lifted; the lifter's until it is released */
    Keyless keyless;
    SmallDenseSet<unsigned> scratch; /* parameters whose memory nothing but the body reads */

    Lifter(Workshop &itsShop, Function &body) : core(&body), shop(itsShop)
    {
        interface.result = body.getReturnType();
    }

    Lifter(const Lifter &) = delete;

    ~Lifter()
    {
        if (core)
            shop.erase(core);
    }

    Function &release()
    {
        return *std::exchange(core, nullptr);
    }

    /* A `rough` interface claims less, so that a recursion soon finds one that holds for itself. */
    Refusal run(bool rough = false)
    {
        if (Refusal refusal = checkInstructions())
            return refusal;
        branchOnSelectedAddresses();
        Accesses accesses(shop, *core, keyless);
        if (Refusal refusal = accesses.trace())
            return refusal;
        if (Refusal refusal = listEverything(accesses, rough))
            return refusal;
        copyPlaces(accesses);
        keepWhatMatters(rough);
        if (!rough)
            ignoreUnreadBits();
        return checkInterface();
    }

    /* Adds a word to the key, which the core ignores. It is the caller's argument `index`. */
    Refusal addKey(unsigned index)
    {
        interface.inputs.push_back(
            {Input::PARAMETER, {"", {}, Type::getInt64Ty(core->getContext())}, index});
        Function *old = reshape();
        for (auto [before, after] : zip_first(old->args(), core->args()))
            before.replaceAllUsesWith(&after);
        shop.erase(old);
        return checkShape(core->getFunctionType());
    }

    /* Puts these inputs after the others. */
    void moveToEnd(const BitVector &last)
    {
        if (last.none())
            return;
        std::vector<Input> inputs = std::exchange(interface.inputs, {});
        SmallVector<unsigned> order;
        for (const BitVector &part : {BitVector(last).flip(), last})
            append_range(order, part.set_bits());
        for (unsigned i : order)
            interface.inputs.push_back(inputs[i]);
        Function *old = reshape();
        for (auto [i, after] : zip(order, core->args()))
            old->getArg(i)->replaceAllUsesWith(&after);
        shop.erase(old);
    }

  private:
    /*
     * Three images of a place, one after the other: what the code sees, what it has written, and
     * whether it has. The second keeps an output that is not written from looking like an input.
     * An array that is always written whole needs only the first.
     */
    struct Copy {
        Span span;
        bool isWritten = false, isIndexed = false, isFilled = false;
        AllocaInst *local = nullptr;

        Value *at(IRBuilderBase &build, int64_t offset, int image = 0) const
        {
            return offsetFrom(build, local, offset - span.begin + image * stride());
        }

        int64_t stride() const
        {
            return int64_t(alignTo(span.size() + 1, 16));
        }
    };

    static constexpr int64_t mostIndexedBytes = 4096;
    Workshop &shop;
    std::map<PlaceName, Copy> copies;

    Refusal checkInstructions() const
    {
        if (!interface.result->isVoidTy() && !isPlain(interface.result))
            return Obstacle{"its result holds an address"};
        for (Argument &parameter : core->args())
            if (!parameter.getType()->isPointerTy() && !isPlain(parameter.getType()))
                return Obstacle{"an argument holds an address"};
        for (Instruction &instruction : instructions(*core)) {
            if (Refusal refusal = checkInstruction(instruction))
                return refusal;
            auto *call = dyn_cast<CallBase>(&instruction);
            if (instruction.isEHPad() || isa<InvokeInst, ResumeInst>(instruction) ||
                (call && (needsItsCallee(*call) || isSincosCall(*call))))
                return obstacleAt(instruction, "it may not return");
        }
        return std::nullopt;
    }

    /* As std::max(a.x, b.y) does, by reference. */
    void branchOnSelectedAddresses()
    {
        SmallVector<LoadInst *> loads;
        for (Instruction &instruction : instructions(*core))
            if (auto *load = dyn_cast<LoadInst>(&instruction))
                loads.push_back(load);
        for (unsigned splits = 0; !loads.empty() && splits < mostWords;) {
            LoadInst *load = loads.pop_back_val();
            auto *choice = dyn_cast<SelectInst>(load->getPointerOperand());
            if (!choice)
                continue;
            Instruction *ends[2];
            SplitBlockAndInsertIfThenElse(choice->getCondition(), load, &ends[0], &ends[1]);
            PHINode *merged = BuilderAt(*load).CreatePHI(load->getType(), 2);
            for (unsigned i = 0; i < 2; i++) {
                loads.push_back(cast<LoadInst>(load->clone()));
                loads.back()->insertBefore(ends[i]);
                loads.back()->setOperand(0, choice->getOperand(1 + i));
                merged->addIncoming(loads.back(), ends[i]->getParent());
            }
            load->replaceAllUsesWith(merged);
            load->eraseFromParent();
            splits++;
        }
        shop.changed(*core);
    }

    /* A cell lies wholly inside or outside each write. `coverage` may be null. */
    void listCells(const PlaceName &name, ArrayRef<const Access *> accesses,
                   const Coverage *coverage)
    {
        bool isFilled = copies[name].isFilled;
        std::set<int64_t> cuts;
        for (const Access *access : accesses) {
            int64_t step = access->writes && !isFilled ? access->bytes : access->reach.size();
            for (int64_t at = access->reach.begin; at <= access->reach.end; at += step)
                cuts.insert(at);
            cuts.insert(access->reach.end);
        }
        for (auto cut = cuts.begin(); cut != cuts.end() && std::next(cut) != cuts.end(); ++cut) {
            Span piece = {*cut, *std::next(cut)};
            bool isRead = false, isWritten = false;
            Type *type = nullptr;
            for (const Access *access : accesses) {
                if (!access->reach.covers(piece))
                    continue;
                isWritten |= access->writes;
                isRead |=
                    !access->writes &&
                    !(coverage && coverage->isWrittenBefore(name, piece, access->instruction()));
                if (access->type &&
                    access->type->getPrimitiveSizeInBits() == uint64_t(8 * piece.size()))
                    type = access->type;
            }
            for (int64_t at = piece.begin; at < piece.end && (isRead || isWritten);) {
                Span span = {at,
                             type ? piece.end
                                  : at + int64_t(bit_floor(std::min<uint64_t>(piece.end - at, 8)))};
                Cell cell = {name, span,
                             type ? type : IntegerType::get(core->getContext(), 8 * span.size())};
                if (isRead)
                    interface.inputs.push_back({Input::MEMORY, cell});
                if (isWritten)
                    interface.outputs.push_back({cell});
                at = span.end;
            }
        }
    }

    /* What it leaves in such a place matters only if it reads that the next time. */
    void dropScratchOutputs(const PlaceName &name)
    {
        if (scratch.contains(interface.places.at(name).parameter) &&
            none_of(interface.inputs, [&](const Input &input) { return input.cell.place == name; }))
            erase_if(interface.outputs,
                     [&](const Output &output) { return output.cell.place == name; });
    }

    Refusal listEverything(const Accesses &accesses, bool rough)
    {
        Coverage coverage(shop, *core, accesses);
        interface.places = accesses.places;
        for (Argument &parameter : core->args())
            if (!parameter.getType()->isPointerTy())
                interface.inputs.push_back(
                    {Input::PARAMETER, {"", {}, parameter.getType()}, parameter.getArgNo()});
        for (auto &entry : interface.places) {
            const PlaceName &name = entry.first;
            if (any_of(accesses.nullTests, [&](auto &test) { return test.second == name; }))
                interface.inputs.push_back(
                    {Input::IS_NULL, {name, {}, Type::getInt1Ty(core->getContext())}});
            Copy &copy = copies[name];
            SmallVector<const Access *> own;
            for (const Access &access : accesses.all)
                if (access.place == name) {
                    own.push_back(&access);
                    copy.span = copy.span.hull(access.reach);
                    copy.isWritten |= access.writes;
                    copy.isIndexed |= access.isIndexed();
                }
            if (copy.isIndexed && copy.span.size() > mostIndexedBytes)
                return Obstacle{"it indexes an array in a large struct"};
            bool isSwept = copy.isIndexed && copy.isWritten && !rough;
            copy.isFilled =
                isSwept && all_of(own, [&](const Access *access) {
                    return !access->writes || coverage.isAlwaysWritten(name, access->reach);
                });
            listCells(name, own, isSwept ? &coverage : nullptr);
            if (entry.second.parameter >= 0)
                dropScratchOutputs(name);
        }
        if (interface.inputs.size() + interface.outputs.size() > 16 * mostWords)
            return Obstacle{"it touches too much memory"};
        return std::nullopt;
    }

    /* Moves the code to a function of the interface's type. The old one is the caller's to erase.
     */
    Function *reshape()
    {
        Function *old = core;
        core = siblingOf(*old, interface.coreType(), "");
        core->takeName(old);
        moveBody(*old, *core);
        return old;
    }

    using ValueAt = function_ref<Value *(IRBuilderBase &, Value *returned, unsigned index)>;

    void rebuildReturns(ValueAt memberOf)
    {
        if (interface.isBare())
            return;
        for (BasicBlock &block : *core)
            if (auto *exit = dyn_cast<ReturnInst>(block.getTerminator())) {
                BuilderAt build(*exit);
                Value *whole = PoisonValue::get(core->getReturnType());
                for (unsigned i = 0; i < memberCount(whole->getType()); i++)
                    whole = build.CreateInsertValue(whole,
                                                    memberOf(build, exit->getReturnValue(), i), i);
                build.CreateRet(whole);
                exit->eraseFromParent();
            }
    }

    void redirect(const Access &access)
    {
        const Copy &copy = copies[access.place];
        Instruction &instruction = access.instruction();
        BuilderAt build(instruction);
        Value *address = copy.at(build, access.isIndexed() ? 0 : access.reach.begin);
        if (access.isIndexed())
            address = build.CreatePtrAdd(
                address,
                build.CreatePtrDiff(build.getInt8Ty(), access.address->get(), access.root));
        access.address->set(address);
        instruction.dropUBImplyingAttrsAndUnknownMetadata();
        if (auto *bytes = dyn_cast<MemIntrinsic>(&instruction))
            bytes->setAttributes({});
        else if (auto *load = dyn_cast<LoadInst>(&instruction))
            load->setAlignment(Align(1));
        else
            cast<StoreInst>(instruction).setAlignment(Align(1));
        if (!access.writes || copy.isFilled)
            return;
        build.SetInsertPoint(instruction.getNextNode());
        Value *written = offsetFrom(build, address, copy.stride());
        if (auto *store = dyn_cast<StoreInst>(&instruction))
            build.CreateAlignedStore(store->getValueOperand(), written, Align(1));
        else
            build.CreateMemCpy(written, Align(1), address, Align(1), access.bytes);
        build.CreateMemSet(offsetFrom(build, address, 2 * copy.stride()), build.getInt8(1),
                           access.bytes, Align(1));
    }

    /* What is left of the old addresses serves only for distances within one place. */
    void replaceRoots(const Accesses &accesses, Function &old)
    {
        for (Instruction &instruction : instructions(*core))
            if (auto *step = dyn_cast<GetElementPtrInst>(&instruction))
                if (!isa<GlobalVariable>(step->getPointerOperand()))
                    step->setNoWrapFlags(GEPNoWrapFlags::none());
        for (auto &[load, name] : accesses.pointers)
            load->replaceAllUsesWith(copies[name].local);
        for (auto &[load, name] : accesses.pointers)
            load->eraseFromParent();
        for (auto &[name, place] : interface.places)
            if (place.parameter >= 0)
                old.getArg(place.parameter)->replaceAllUsesWith(copies[name].local);
        for (Argument &unused : old.args())
            unused.replaceAllUsesWith(PoisonValue::get(unused.getType()));
    }

    void receive(IRBuilderBase &build, const Input &input, Argument &parameter,
                 const Accesses &accesses, Function &old)
    {
        if (input.kind == Input::PARAMETER)
            old.getArg(input.parameter)->replaceAllUsesWith(&parameter);
        if (input.kind == Input::MEMORY)
            build.CreateAlignedStore(
                &parameter, copies[input.cell.place].at(build, input.cell.span.begin), Align(1));
        for (auto &[test, name] : accesses.nullTests)
            if (input.kind == Input::IS_NULL && name == input.cell.place)
                test->replaceAllUsesWith(test->isTrueWhenEqual() ? &parameter
                                                                 : build.CreateNot(&parameter));
    }

    Value *writtenBits(IRBuilderBase &build, Type *type)
    {
        Value *bits = ConstantInt::get(type, 0);
        for (auto [i, output] : enumerate(interface.outputs)) {
            Value *flag = copies[output.cell.place].isFilled
                              ? static_cast<Value *>(build.getInt8(1))
                              : build.CreateLoad(
                                    build.getInt8Ty(),
                                    copies[output.cell.place].at(build, output.cell.span.begin, 2));
            bits = build.CreateOr(bits, build.CreateShl(build.CreateZExtOrTrunc(flag, type), i));
        }
        return bits;
    }

    void copyPlaces(const Accesses &accesses)
    {
        Function *old = reshape();
        BuilderAt build(core->getEntryBlock().front());
        for (auto &[name, copy] : copies) {
            int64_t bytes = copy.stride() * (copy.isWritten && !copy.isFilled ? 3 : 1);
            copy.local = build.CreateAlloca(ArrayType::get(build.getInt8Ty(), bytes));
            copy.local->setAlignment(Align(16));
        }
        for (auto &[name, copy] : copies)
            if (copy.isWritten && !copy.isFilled)
                build.CreateMemSet(copy.at(build, copy.span.begin, 1), build.getInt8(0),
                                   2 * copy.stride(), Align(16));
        for (auto [input, parameter] : zip(interface.inputs, core->args()))
            receive(build, input, parameter, accesses, *old);
        for (const Access &access : accesses.all)
            redirect(access);
        replaceRoots(accesses, *old);
        shop.erase(old);
        rebuildReturns([&](IRBuilderBase &at, Value *returned, unsigned i) -> Value * {
            Type *type = core->getReturnType()->getStructElementType(i);
            if (i < interface.firstOutput())
                return returned;
            if (i == interface.firstOutput() + interface.outputs.size())
                return writtenBits(at, type);
            const Cell &cell = interface.outputs[i - interface.firstOutput()].cell;
            const Copy &copy = copies[cell.place];
            return at.CreateAlignedLoad(type, copy.at(at, cell.span.begin, !copy.isFilled),
                                        Align(1));
        });
        shop.run(*core, (Twine("adce,") + tidyingPasses + ",adce").str());
    }

    /* For each output, whether every return has written it. */
    APInt alwaysWritten(unsigned member) const
    {
        APInt always = APInt::getAllOnes(interface.outputs.size());
        for (BasicBlock &block : *core)
            if (auto *exit = dyn_cast<ReturnInst>(block.getTerminator())) {
                Value *bits = FindInsertedValue(exit->getReturnValue(), member);
                if (!bits)
                    return APInt::getZero(always.getBitWidth());
                always &= surelySet(bits);
            }
        return always;
    }

    APInt surelySet(Value *bits) const
    {
        Value *left, *right;
        if (match(bits,
                  PatternMatch::m_Or(PatternMatch::m_Value(left), PatternMatch::m_Value(right))))
            return surelySet(left) | surelySet(right);
        return computeKnownBits(bits, core->getDataLayout()).One;
    }

    /* Drops the inputs that were overwritten or unread, and the bits that are always set. */
    void keepWhatMatters(bool rough)
    {
        unsigned bitsAt = interface.firstOutput() + interface.outputs.size();
        if (!rough && !interface.outputs.empty()) {
            APInt always = alwaysWritten(bitsAt);
            for (auto [i, output] : enumerate(interface.outputs))
                output.isAlwaysWritten = always[i] || copies[output.cell.place].isFilled;
        }
        std::vector<Input> inputs = std::exchange(interface.inputs, {});
        SmallVector<Argument *> used;
        for (auto [input, parameter] : zip(inputs, core->args()))
            if (!parameter.use_empty()) {
                interface.inputs.push_back(input);
                used.push_back(&parameter);
            }
        Function *old = reshape();
        for (auto [before, after] : zip(used, core->args()))
            before->replaceAllUsesWith(&after);
        shop.erase(old);
        rebuildReturns([&](IRBuilderBase &build, Value *returned, unsigned i) {
            Value *member = build.CreateExtractValue(returned, i);
            if (i < bitsAt || interface.conditionalOutputs() == interface.outputs.size())
                return member;
            Value *bits = build.getIntN(interface.conditionalOutputs(), 0);
            unsigned next = 0;
            for (auto [bit, output] : enumerate(interface.outputs))
                if (!output.isAlwaysWritten) {
                    Value *flag =
                        build.CreateTrunc(build.CreateLShr(member, bit), build.getInt1Ty());
                    bits = build.CreateOr(
                        bits, build.CreateShl(build.CreateZExt(flag, bits->getType()), next++));
                }
            return bits;
        });
        shop.run(*core, "instsimplify,dce");
    }

    void ignoreUnreadBits()
    {
        DemandedBits &demanded = shop.get<DemandedBitsAnalysis>(*core);
        bool ignoresAny = false;
        for (auto [input, parameter] : zip(interface.inputs, core->args())) {
            auto *type = dyn_cast<IntegerType>(parameter.getType());
            if (!type || type->getBitWidth() > 64)
                continue;
            APInt unread = APInt::getAllOnes(type->getBitWidth());
            for (Use &use : parameter.uses())
                unread &= use.getUser()->getType()->isIntOrIntVectorTy()
                              ? ~demanded.getDemandedBits(&use)
                              : APInt::getZero(type->getBitWidth());
            input.ignoredBits = unread.getZExtValue();
            ignoresAny |= !unread.isZero();
        }
        /* With other bits above those that count, a sum may now overflow. */
        for (Instruction &instruction : instructions(*core))
            if (ignoresAny && instruction.getType()->isIntOrIntVectorTy())
                instruction.dropPoisonGeneratingAnnotations();
    }

    Refusal checkInterface() const
    {
        if (interface.result->isVoidTy() && interface.outputs.empty())
            return Obstacle{"it has no result"};
        for (const Output &output : interface.outputs)
            if (GlobalVariable *global = interface.places.at(output.cell.place).global)
                if (interface.isAlsoInput(output))
                    return Obstacle{"it keeps a state in '" + variableName(*global) + "'"};
        return checkShape(core->getFunctionType());
    }
};

} // namespace memo

#endif
