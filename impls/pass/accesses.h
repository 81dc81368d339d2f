/* Traces every access of an outlined body to a place, or says why one cannot be. */
#ifndef MEMO_PASS_ACCESSES_H
#define MEMO_PASS_ACCESSES_H

#include "impls/pass/interface.h"
#include "impls/pass/purity.h"

namespace memo
{

/* On a load that the program itself might not make, and that so proves nothing. */
constexpr char eagerLoad[] = "memo.eager";

struct Access {
    Use *address;
    bool writes;
    Type *type; /* null for bytes that are copied or filled */
    int64_t bytes;
    PlaceName place = {};
    Value *root = nullptr; /* the place's address, as the body has it */
    Span reach = {}; /* all that it may touch, which is more than `bytes` at a variable index */
    Span sure = {};  /* exists if it is ever made */
    const SCEV *offset = nullptr;

    Instruction &instruction() const
    {
        return *cast<Instruction>(address->getUser());
    }

    bool isIndexed() const
    {
        return reach.size() != bytes;
    }
};

/* Whether nothing can change it. Another file's constant may yet await its C++ initialiser. */
inline bool isUnchanging(const GlobalVariable &global, bool indexed)
{
    if (global.isConstant())
        return global.hasInitializer() || indexed;
    GlobalStatus status;
    return global.hasLocalLinkage() && !global.isExternallyInitialized() &&
           !GlobalStatus::analyzeGlobal(&global, status) &&
           status.StoredType == GlobalStatus::NotStored;
}

/* Further globals that need no key, by a proof that takes the whole file (regions/). */
using Keyless = SmallPtrSet<const GlobalVariable *, 4>;

/* Of two underlying objects. Null is any. */
inline bool areSurelyApart(const Value *first, const Value *second)
{
    if (!first || !second || first == second)
        return false;
    return (isIdentifiedObject(first) && isIdentifiedObject(second)) ||
           (isa<Argument>(first) && isIdentifiedFunctionLocal(second)) ||
           (isa<Argument>(second) && isIdentifiedFunctionLocal(first));
}

class Accesses
{
  public:
    std::map<PlaceName, Place> places;
    std::vector<Access> all;                   /* but those to locals and unchanging globals */
    MapVector<LoadInst *, PlaceName> pointers; /* loads of the addresses of places */
    MapVector<ICmpInst *, PlaceName> nullTests;

    Accesses(Workshop &itsShop, Function &itsBody, const Keyless &itsKeyless)
        : shop(itsShop), body(itsBody), keyless(itsKeyless), layout(itsBody.getDataLayout()),
          evolution(itsShop.get<ScalarEvolutionAnalysis>(itsBody))
    {
    }

    Refusal trace()
    {
        for (Instruction &instruction : instructions(body))
            if (Refusal refusal = traceOne(instruction))
                return refusal;
        for (const Access &access : all)
            for (auto &[name, place] : places)
                if (access.writes && place.holder == access.place &&
                    access.reach.meet(place.heldAt).size())
                    return obstacleAt(access.instruction(), "it changes a pointer that it follows");
        for (auto &[name, place] : places)
            place.sure = touchedOnEveryPath(name);
        return std::nullopt;
    }

  private:
    static constexpr int64_t mostBytes = 8 * mostWords, farthest = int64_t(1) << 30;
    Workshop &shop;
    Function &body;
    const Keyless &keyless;
    const DataLayout &layout;
    ScalarEvolution &evolution;

    Value *rootOf(Value *address)
    {
        auto *root = dyn_cast<SCEVUnknown>(evolution.getPointerBase(evolution.getSCEV(address)));
        return root ? root->getValue() : nullptr;
    }

    const SCEV *offsetOf(Value *address)
    {
        return evolution.removePointerBase(evolution.getSCEV(address));
    }

    /* Empty if `root` is no place. */
    PlaceName placeAt(Value *root)
    {
        PlaceName name;
        Place place;
        if (root && isThreadLocalAddress(*root))
            root = cast<CallBase>(root)->getArgOperand(0);
        if (auto *parameter = dyn_cast_or_null<Argument>(root)) {
            place.parameter = int(parameter->getArgNo());
            name = std::to_string(place.parameter);
        } else if ((place.global = dyn_cast_or_null<GlobalVariable>(root))) {
            name = place.global->hasName() ? "@" + place.global->getName().str() : "";
        } else if (auto *load = dyn_cast_or_null<LoadInst>(root)) {
            auto *offset = dyn_cast<SCEVConstant>(offsetOf(load->getPointerOperand()));
            place.holder = offset ? placeAt(rootOf(load->getPointerOperand())) : "";
            if (place.holder.empty())
                return "";
            int64_t at = offset->getAPInt().getSExtValue();
            place.heldAt = {at, at + layout.getPointerSize()};
            pointers[load] = name = place.holder + " " + std::to_string(at);
            if (!load->hasMetadata(eagerLoad))
                proofs[load] = {place.holder, provedBy(load->getPointerOperand(), place.heldAt)};
        }
        if (!name.empty())
            places.emplace(name, place);
        return name;
    }

    DenseMap<const Instruction *, std::pair<PlaceName, Span>> proofs; /* by loads of pointers */

    /* An address that is reached in bounds lies in one object with its root. */
    Span provedBy(Value *address, Span span)
    {
        APInt ignored(layout.getIndexTypeSizeInBits(address->getType()), 0);
        Value *root = address->stripAndAccumulateInBoundsConstantOffsets(layout, ignored);
        return root == rootOf(address) && span.begin > 0 ? Span{0, span.end} : span;
    }

    bool needsNoKey(Value *address)
    {
        SmallVector<const Value *> objects;
        getUnderlyingObjects(address, objects, nullptr, 0);
        return all_of(objects, [&](const Value *object) {
            auto *global = dyn_cast<GlobalVariable>(object);
            return global
                       ? keyless.contains(global) || isUnchanging(*global, !isa<Constant>(address))
                       : isa<AllocaInst>(object);
        });
    }

    /* The first and one past the last offset that `offset` may take in `block`, and surely does. */
    std::pair<Span, Span> offsetsIn(const SCEV *offset, const BasicBlock *block)
    {
        ConstantRange range = evolution.getSignedRange(offset);
        auto clamped = [](const APInt &value) {
            return std::clamp(value.getSExtValue(), -farthest, farthest);
        };
        Span may = {clamped(range.getSignedMin()), clamped(range.getSignedMax()) + 1};
        auto *walk = dyn_cast<SCEVAddRecExpr>(offset);
        if (!walk)
            return {may, isa<SCEVConstant>(offset) ? may : Span{}};
        const Loop *loop = walk->getLoop();
        BasicBlock *latch = loop->getLoopLatch();
        if (!latch || !loop->contains(block) ||
            !shop.get<DominatorTreeAnalysis>(body).dominates(block, latch))
            return {may, {}};
        Span sure = offsetsIn(walk->getStart(), block).second;
        auto *step = dyn_cast<SCEVConstant>(walk->getStepRecurrence(evolution));
        int64_t trips = evolution.getSmallConstantTripCount(loop);
        if (!sure.size() || !step || !trips || loop->getExitingBlock() != latch)
            return {may, sure};
        int64_t distance = (trips - 1) * clamped(step->getAPInt());
        return {may, sure.hull({sure.begin + distance, sure.end + distance})};
    }

    Refusal traceAccess(Access access)
    {
        Value *address = access.address->get();
        Instruction &instruction = access.instruction();
        if (needsNoKey(address) || !access.bytes)
            return std::nullopt;
        access.place = placeAt(access.root = rootOf(address));
        if (access.place.empty())
            return obstacleAt(instruction, "it follows a pointer that it chooses as it runs");
        const SCEV *offset = access.offset = offsetOf(address);
        auto [may, sure] = offsetsIn(offset, instruction.getParent());
        access.reach = {may.begin, may.end - 1 + access.bytes};
        GlobalVariable *global = places[access.place].global;
        if (global && global->hasExactDefinition() && !access.writes && access.isIndexed())
            if (Span whole = {0, int64_t(layout.getTypeAllocSize(global->getValueType()))};
                whole.meet(access.reach).size() > access.bytes)
                access.reach = access.reach.meet(whole);
        if (access.bytes < 0 || access.reach.size() > mostBytes ||
            std::abs(access.reach.begin) >= farthest)
            return obstacleAt(instruction, Twine(access.writes ? "it writes" : "it reads") +
                                               " an array that is too long, or of unknown length");
        /* Its outputs are whole elements. */
        if (access.writes && access.isIndexed() &&
            evolution
                .getConstantMultiple(evolution.getMinusSCEV(
                    offset, evolution.getConstant(offset->getType(), may.begin, true)))
                .urem(access.bytes))
            return obstacleAt(instruction, "it writes parts of an array's elements");
        if (sure.size() && !instruction.hasMetadata(eagerLoad))
            access.sure = provedBy(address, {sure.begin, sure.end - 1 + access.bytes});
        all.push_back(access);
        return std::nullopt;
    }

    Refusal traceValue(Use &address, Type *type, bool writes)
    {
        if (!isPlain(type))
            return obstacleAt(*cast<Instruction>(address.getUser()), "it copies an address");
        return traceAccess({&address, writes, type, int64_t(layout.getTypeStoreSize(type))});
    }

    Refusal traceBytes(MemIntrinsic &call)
    {
        auto *length = dyn_cast<ConstantInt>(call.getLength());
        int64_t bytes = length ? length->getSExtValue() : -1;
        if (auto *copy = dyn_cast<MemTransferInst>(&call))
            if (Refusal refusal = traceAccess({&copy->getRawSourceUse(), false, nullptr, bytes}))
                return refusal;
        return traceAccess({&call.getRawDestUse(), true, nullptr, bytes});
    }

    Refusal traceComparison(ICmpInst &test)
    {
        Value *left = test.getOperand(0), *right = test.getOperand(1);
        if (isa<ConstantPointerNull>(left))
            std::swap(left, right);
        if (rootOf(left) && rootOf(left) == rootOf(right) &&
            (needsNoKey(left) || !placeAt(rootOf(left)).empty()))
            return std::nullopt;
        if (!test.isEquality() || !isa<ConstantPointerNull>(right) || placeAt(left).empty())
            return obstacleAt(test, "it compares addresses");
        nullTests[&test] = placeAt(left);
        return std::nullopt;
    }

    Refusal traceOne(Instruction &instruction)
    {
        if (auto *load = dyn_cast<LoadInst>(&instruction)) {
            if (!load->getType()->isPointerTy())
                return traceValue(load->getOperandUse(0), load->getType(), false);
            if (placeAt(load).empty())
                return obstacleAt(*load, "it follows a pointer that it chooses as it runs");
        } else if (auto *store = dyn_cast<StoreInst>(&instruction)) {
            return traceValue(store->getOperandUse(1), store->getValueOperand()->getType(), true);
        } else if (auto *bytes = dyn_cast<MemIntrinsic>(&instruction)) {
            return traceBytes(*bytes);
        } else if (auto *test = dyn_cast<ICmpInst>(&instruction);
                   test && test->getOperand(0)->getType()->isPointerTy()) {
            return traceComparison(*test);
        } else if (!isa<GetElementPtrInst, PHINode, SelectInst, CallInst>(instruction) &&
                   any_of(instruction.operands(), [](Value *operand) {
                       return operand->getType()->isPtrOrPtrVectorTy();
                   })) {
            return obstacleAt(instruction, "it uses an address as a value");
        }
        return std::nullopt;
    }

    /* Backwards, and from "everything" down, so that a loop keeps what its exits are sure of. */
    Span touchedOnEveryPath(const PlaceName &name) const
    {
        DenseMap<const BasicBlock *, Span> own, ahead;
        auto add = [&](const Instruction &instruction, Span span) {
            own[instruction.getParent()] = span.hull(own.lookup(instruction.getParent()));
        };
        for (const Access &access : all)
            if (access.place == name)
                add(access.instruction(), access.sure);
        for (auto &[load, proof] : proofs)
            if (proof.first == name)
                add(*load, proof.second);
        auto returning = blocksThatMayReturn(body);
        for (bool changed = true; changed;) {
            changed = false;
            for (const BasicBlock *block : post_order(&body)) {
                Span later = succ_empty(block) || !returning.contains(block)
                                 ? Span{}
                                 : Span{-2 * farthest, 2 * farthest};
                for (const BasicBlock *next : successors(block))
                    if (auto known = ahead.find(next); known != ahead.end())
                        later = later.meet(known->second);
                Span now = later.hull(own.lookup(block));
                auto [entry, isNew] = ahead.try_emplace(block, now);
                changed |= isNew || !(entry->second == now.meet(entry->second));
                entry->second = now.meet(entry->second);
            }
        }
        return ahead.lookup(&body.getEntryBlock());
    }
};

} // namespace memo

#endif
