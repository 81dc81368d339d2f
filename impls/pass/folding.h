/*
 * Calls that must stay the compiler's. Given constants, it rewrites pow(x, 2) as x * x and works
 * out sinf in double, and either may differ from libm in the last bit. Whether it does depends on
 * what it inlines, so the only way to the plain build's bits is to leave such a function as it is.
 */
#ifndef MEMO_PASS_FOLDING_H
#define MEMO_PASS_FOLDING_H

#include "impls/pass/survey.h"

namespace memo
{

/* Follows the constant arguments of one call through its callee. */
class ConstantFlow
{
  public:
    /* The functions through which some call's constants reach such a fold. */
    static DenseMap<Function *, Obstacle> functionsThatFold(const Survey &survey)
    {
        Search search;
        for (auto &[function, finding] : survey.findings)
            if (any_of(callsIn(*function), [&](CallBase *call) {
                    return isFoldable(*call) ||
                           search.leadToFolds.contains(call->getCalledFunction());
                }))
                search.leadToFolds.insert(function);
        for (auto &[function, finding] : survey.findings)
            for (CallBase *call : search.leadToFolds.contains(function)
                                      ? callsIn(*function)
                                      : SmallVector<CallBase *>()) {
                search.origin = call;
                search.steps = 0;
                ConstantFlow(search, {}, 0).entersFolding(*call);
            }
        return std::move(search.found);
    }

    static bool isFoldable(const CallBase &call)
    {
        const LibmFunction *libm = calledLibm(call);
        if (!libm)
            return call.getIntrinsicID() == Intrinsic::fmuladd;
        return libm->name.starts_with("pow") ||
               (call.getType()->isFloatTy() && !(libm->flags & LibmFunction::ON_REQUEST));
    }

  private:
    struct Search {
        SmallPtrSet<const Function *, 32> leadToFolds;
        DenseMap<Function *, Obstacle> found;
        const CallBase *origin = nullptr;
        unsigned steps = 0;
    };

    static constexpr unsigned deepestCall = 4, mostSteps = 64, deepestExpression = 12;
    Search &search;
    SmallVector<Value *> given; /* for each parameter: a constant, some known value, or null */
    unsigned depth;

    ConstantFlow(Search &itsSearch, SmallVector<Value *> itsGiven, unsigned itsDepth)
        : search(itsSearch), given(std::move(itsGiven)), depth(itsDepth)
    {
    }

    /* The constant that `value` comes to, if that is simple to tell; else `value`. */
    Value *asGiven(Value *value, unsigned levels = deepestExpression) const
    {
        if (auto *parameter = dyn_cast<Argument>(value))
            return depth && given[parameter->getArgNo()] ? given[parameter->getArgNo()] : value;
        if (auto *load = dyn_cast<LoadInst>(value); load && levels) {
            Value *literal = literalIn(asGiven(load->getPointerOperand(), 0));
            return literal && literal->getType() == load->getType() ? literal : value;
        }
        auto *instruction = dyn_cast<Instruction>(value);
        if (!levels || !isa<BinaryOperator, UnaryOperator, CastInst, CallInst>(value))
            return value;
        SmallVector<Constant *> operands;
        for (Value *operand : instruction->operands()) {
            operands.push_back(dyn_cast<Constant>(asGiven(operand, levels - 1)));
            if (!operands.back())
                return value;
        }
        Constant *result =
            ConstantFoldInstOperands(instruction, operands, instruction->getDataLayout());
        return result ? result : value;
    }

    /* Fortran passes a literal as a local that is written once. */
    static Value *literalIn(Value *pointer)
    {
        Value *literal = nullptr;
        if (!isa<AllocaInst>(pointer))
            return nullptr;
        for (User *user : pointer->users())
            if (auto *store = dyn_cast<StoreInst>(user)) {
                if (literal || !isa<Constant>(store->getValueOperand()))
                    return nullptr;
                literal = store->getValueOperand();
            }
        return literal;
    }

    /*
     * Whether the compiler may know `value`. `byCaller` is set if that is the caller's doing: a
     * loop's counter is known once a constant bound lets the loop be unrolled.
     */
    bool isKnown(Value *value, bool &byCaller) const
    {
        SmallPtrSet<Value *, 16> seen;
        SmallVector<Value *> pending = {value};
        while (!pending.empty()) {
            Value *next = pending.pop_back_val();
            if (!seen.insert(next).second || isa<Function>(next))
                continue;
            if (auto *global = dyn_cast<GlobalVariable>(next); global && !global->isConstant())
                return false;
            if (auto *parameter = dyn_cast<Argument>(next)) {
                if (!depth || !given[parameter->getArgNo()])
                    return false;
                byCaller = true;
            } else if (auto *instruction = dyn_cast<Instruction>(next)) {
                if (isa<AllocaInst>(next) ? !literalIn(next) : isa<PHINode>(next) && !depth)
                    return false;
                if (isa<PHINode>(next))
                    byCaller |= any_of(given, [](Value *known) {
                        return known && !known->getType()->isFloatingPointTy();
                    });
                append_range(pending, instruction->operands());
            }
        }
        return true;
    }

    bool callerMakesKnown(ArrayRef<Value *> values) const
    {
        bool byCaller = false;
        return all_of(values, [&](Value *value) { return isKnown(value, byCaller); }) && byCaller;
    }

    bool mayBeRewrittenExponent(Value *exponent) const
    {
        auto *number = dyn_cast<ConstantFP>(asGiven(exponent));
        return !number || any_of(ArrayRef<double>{-1, -0.5, 0.5, 2},
                                 [&](double special) { return number->isExactlyValue(special); });
    }

    /* a * b + c is folded with one rounding, even for a processor that takes two. */
    bool roundsOtherwise(ArrayRef<Value *> operands) const
    {
        SmallVector<APFloat, 3> numbers;
        for (Value *operand : operands)
            if (auto *number = dyn_cast<ConstantFP>(asGiven(operand)))
                numbers.push_back(number->getValue());
        if (numbers.size() < 3)
            return false;
        APFloat fused = numbers[0];
        fused.fusedMultiplyAdd(numbers[1], numbers[2], RoundingMode::NearestTiesToEven);
        return !fused.bitwiseIsEqual(numbers[0] * numbers[1] + numbers[2]);
    }

    /* A double is folded by the same libm that would have been called. */
    bool folds(const CallBase &call) const
    {
        SmallVector<Value *> arguments(call.args());
        const LibmFunction *libm = calledLibm(call);
        if (!libm)
            return roundsOtherwise(arguments) && callerMakesKnown(arguments);
        if (libm->name.starts_with("pow") &&
            (callerMakesKnown(arguments[0]) ||
             (callerMakesKnown(arguments[1]) && mayBeRewrittenExponent(arguments[1]))))
            return true;
        return call.getType()->isFloatTy() && callerMakesKnown(arguments);
    }

    bool entersFolding(const CallBase &call) const
    {
        Function *callee = call.getCalledFunction();
        if (!search.leadToFolds.contains(callee) || depth == deepestCall ||
            search.steps > mostSteps)
            return false;
        SmallVector<Value *> known;
        bool byCaller = !depth;
        for (Value *argument : call.args())
            known.push_back(isKnown(argument, byCaller) ? asGiven(argument) : nullptr);
        if (!byCaller || count(known, nullptr) == ptrdiff_t(known.size()))
            return false;
        search.steps++;
        ConstantFlow inside(search, known, depth + 1);
        bool reachesFold = false;
        for (CallBase *inner : callsIn(*callee))
            reachesFold |= isFoldable(*inner) ? inside.folds(*inner) : inside.entersFolding(*inner);
        if (reachesFold)
            search.found.try_emplace(
                callee,
                obstacleAt(
                    *search.origin,
                    "the compiler may fold a call's constants into it, and round otherwise"));
        return reachesFold;
    }
};

} // namespace memo

#endif
