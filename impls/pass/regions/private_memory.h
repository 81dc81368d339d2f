/*
 * Globals that no other file can reach, and whose every store is known. One that has none needs no
 * key. One that has some gets an *epoch*, which stands in the key for its contents: a store makes
 * it odd, and the next look-up makes it even again by adding one. So no older entry is found again.
 *
 * That holds with threads too. A thread that reads what another wrote has synchronised with it, and
 * so sees the store's epoch or a later one. And each thread has its own tables.
 */
#ifndef MEMO_PASS_REGIONS_PRIVATE_MEMORY_H
#define MEMO_PASS_REGIONS_PRIVATE_MEMORY_H

#include "impls/pass/accesses.h"
#include "impls/pass/regions/versions.h"

namespace memo
{

class PrivateMemory
{
  public:
    PrivateMemory(Workshop &itsShop, Versions &itsVersions) : shop(itsShop), versions(itsVersions)
    {
        for (GlobalVariable &global : shop.module.globals()) {
            if (global.isConstant() || !global.hasLocalLinkage() || global.isThreadLocal() ||
                global.isExternallyInitialized() || global.hasSection())
                continue;
            Reach reach = follow(global, true);
            if (reach.escapes)
                continue;
            if (reach.stores.empty())
                unchanging.insert(&global);
            else
                parameters[&global] = std::move(reach.parameters);
        }
    }

    bool isConstant(const Value *object) const
    {
        auto *global = dyn_cast_or_null<GlobalVariable>(object);
        return global &&
               ((global->isConstant() && global->hasInitializer()) || unchanging.contains(global));
    }

    /*
     * The globals that a region may read without a key. Those that need an epoch go into `watched`:
     * arrays that it indexes and cannot write. `arguments` are the host's, for `body`'s parameters.
     */
    Keyless keylessIn(Function &body, ArrayRef<Value *> arguments,
                      SmallVectorImpl<GlobalVariable *> &watched) const
    {
        Keyless keyless;
        SetVector<const GlobalVariable *> indexed;
        SmallPtrSet<const Value *, 8> written;
        for (Instruction &instruction : instructions(body))
            for (Use &address : instruction.operands()) {
                if (!address->getType()->isPointerTy() ||
                    !isa<LoadInst, StoreInst, MemIntrinsic, ICmpInst>(instruction))
                    continue;
                for (const Value *object : objectsOf(address)) {
                    auto *global = dyn_cast<GlobalVariable>(object);
                    if (isWrittenThrough(address))
                        written.insert(object);
                    else if (unchanging.contains(global))
                        keyless.insert(global);
                    else if (parameters.contains(global) && !isa<Constant>(address))
                        indexed.insert(global);
                }
            }
        for (const GlobalVariable *global : indexed)
            if (!written.contains(global) &&
                body.getDataLayout().getTypeAllocSize(global->getValueType()) > mostComparedBytes &&
                none_of(body.args(), [&](Argument &parameter) {
                    return written.contains(&parameter) &&
                           mayPointInto(arguments[parameter.getArgNo()], *global);
                })) {
                keyless.insert(global);
                watched.push_back(const_cast<GlobalVariable *>(global));
            }
        return keyless;
    }

    /* Each only grows, so their sum changes whenever one does. */
    Value *emitEpoch(Instruction &at, ArrayRef<GlobalVariable *> watched)
    {
        Value *sum = BuilderAt(at).getInt64(0);
        for (GlobalVariable *global : watched) {
            GlobalVariable *&epoch = epochs[global];
            if (!epoch) {
                epoch = new GlobalVariable(
                    shop.module, sum->getType(), false, GlobalValue::InternalLinkage,
                    Constant::getNullValue(sum->getType()), global->getName() + ".epoch");
                epoch->setAlignment(Align(8));
            }
            Value *even = emitStep(at, *epoch, true);
            sum = BuilderAt(at).CreateAdd(even, sum);
        }
        return sum;
    }

    /* Once all regions are in place, for they move stores. */
    void markStores()
    {
        for (auto [global, epoch] : epochs)
            for (Instruction *store : follow(*global).stores) {
                if (Version *version = versions.holding(*store))
                    version->isChanged = true;
                emitStep(*store, *epoch, false);
                shop.changed(*store->getFunction());
            }
    }

  private:
    static constexpr uint64_t mostComparedBytes = 32;
    using Parameters = SmallPtrSet<const Value *, 4>;

    struct Reach {
        bool withFallbacks; /* whose calls, being copies, reach no specialised version */
        bool escapes = false;
        SetVector<Instruction *> stores = {}; /* all that may write it */
        Parameters parameters = {};           /* that may point into it */
        SetVector<Value *> addresses = {};
    };

    Workshop &shop;
    Versions &versions;
    SmallPtrSet<const GlobalVariable *, 16> unchanging;
    DenseMap<const GlobalVariable *, Parameters> parameters; /* of each that is written */
    MapVector<GlobalVariable *, GlobalVariable *> epochs;

    static SmallVector<const Value *> objectsOf(const Value *address)
    {
        SmallVector<const Value *> objects;
        getUnderlyingObjects(address, objects, nullptr, 0);
        return objects;
    }

    static bool isWrittenThrough(const Use &address)
    {
        return isa<StoreInst>(address.getUser())
                   ? address.getOperandNo() == StoreInst::getPointerOperandIndex()
                   : isa<MemIntrinsic>(address.getUser()) && address.getOperandNo() == 0;
    }

    bool mayPointInto(const Value *address, const GlobalVariable &global) const
    {
        return any_of(objectsOf(address), [&](const Value *object) {
            return object == &global || parameters.find(&global)->second.contains(object);
        });
    }

    bool followCall(CallBase &call, const Use &use, Reach &reach) const
    {
        Function *callee = call.getCalledFunction();
        if (!callee || !call.isArgOperand(&use))
            return false;
        if (call.isByValArgument(use.getOperandNo()))
            return true;
        if (!reachesItsDefinition(call) || !callee->hasExactDefinition() ||
            callee->hasFnAttribute(Attribute::Naked) || use.getOperandNo() >= callee->arg_size())
            return false;
        auto enter = [&](Version *version) {
            Argument *parameter = (version ? version->work : callee)->getArg(use.getOperandNo());
            reach.parameters.insert(parameter);
            reach.addresses.insert(parameter);
        };
        enter(versions.reachedBy(call));
        if (reach.withFallbacks)
            enter(versions.unspecialised(call));
        return true;
    }

    /* Returns false if the address escapes here. */
    bool followUse(const Use &use, Reach &reach) const
    {
        auto *instruction = dyn_cast<Instruction>(use.getUser());
        if (instruction && versions.isShelved(*instruction->getFunction()))
            return true;
        if (isa<GEPOperator, PHINode, SelectInst>(use.getUser())) {
            reach.addresses.insert(use.getUser());
            return use.getUser()->getType()->isPointerTy();
        }
        if (!instruction || instruction->isVolatile() || instruction->isAtomic())
            return false;
        if (isWrittenThrough(use))
            reach.stores.insert(instruction);
        if (isWrittenThrough(use) || isa<LoadInst, ICmpInst, MemIntrinsic>(instruction))
            return true;
        auto *call = dyn_cast<CallBase>(instruction);
        return call && followCall(*call, use, reach);
    }

    Reach follow(GlobalVariable &global, bool withFallbacks = false) const
    {
        Reach reach = {withFallbacks};
        global.removeDeadConstantUsers();
        reach.addresses.insert(&global);
        for (size_t i = 0; i < reach.addresses.size(); i++)
            for (const Use &use : reach.addresses[i]->uses())
                reach.escapes |= !followUse(use, reach);
        return reach;
    }

    /* Adds one if the epoch is odd, or if it is even. Where two threads try, one will do. */
    static Value *emitStep(Instruction &at, GlobalVariable &epoch, bool ifOdd)
    {
        BuilderAt build(at);
        LoadInst *seen = build.CreateAlignedLoad(build.getInt64Ty(), &epoch, Align(8));
        seen->setAtomic(AtomicOrdering::Monotonic);
        Value *step = build.CreateAnd(ifOdd ? seen : build.CreateNot(seen), 1);
        Value *next = build.CreateAdd(seen, step);
        Instruction *rarely =
            SplitBlockAndInsertIfThen(build.CreateIsNotNull(step), &at, false,
                                      MDBuilder(at.getContext()).createUnlikelyBranchWeights());
        BuilderAt(*rarely).CreateAtomicCmpXchg(
            &epoch, seen, next, Align(8), AtomicOrdering::Monotonic, AtomicOrdering::Monotonic);
        return next;
    }
};

} // namespace memo

#endif
