/* The key of a region with an array (array/array.h): its small integers, side by side in a word. */
#ifndef MEMO_PASS_REGIONS_INDEX_H
#define MEMO_PASS_REGIONS_INDEX_H

#include "impls/pass/words.h"

namespace memo
{

/*
 * One input's part of an index. A signed one counts 0, -1, 1, -2 and so on, so that all small
 * numbers come first, whatever the array's length.
 */
struct Axis {
    unsigned bits;
    bool isSigned;

    Value *placeOf(IRBuilderBase &build, Value *number) const
    {
        unsigned top = number->getType()->getIntegerBitWidth() - 1;
        if (isSigned)
            number = build.CreateXor(build.CreateShl(number, 1), build.CreateAShr(number, top));
        return build.CreateZExt(number, build.getInt64Ty());
    }

    Value *numberAt(IRBuilderBase &build, Value *place, Type *type) const
    {
        place = build.CreateAnd(place, maskTrailingOnes<uint64_t>(bits));
        if (isSigned)
            place = build.CreateXor(build.CreateLShr(place, 1),
                                    build.CreateNeg(build.CreateAnd(place, 1)));
        return build.CreateTrunc(place, type);
    }
};

/* The first takes an index's lowest bits. Together they have at most 64. */
using Axes = SmallVector<Axis>;

inline void setAxes(Function &core, const Axes &axes)
{
    std::string text;
    for (Axis axis : axes)
        text += (axis.isSigned ? "s" : "u") + std::to_string(axis.bits) + " ";
    core.addFnAttr("memo-axes", text);
}

inline Axes axesOf(const Function &core)
{
    Axes axes;
    for (StringRef text = core.getFnAttribute("memo-axes").getValueAsString(); !text.empty();
         text = text.split(' ').second) {
        axes.push_back({0, text[0] == 's'});
        text.split(' ').first.drop_front().getAsInteger(10, axes.back().bits);
    }
    return axes;
}

/* How a core's inputs lie in its key. Those with an axis come first, and make one word. */
class KeyWords : public Words
{
  public:
    KeyWords(const Function &core, unsigned apart)
        : Words(stored(core.getFunctionType()->params(), axesOf(core).size()), apart),
          axes(axesOf(core))
    {
    }

    /* Inputs for which this holds have no key. They must be frozen. */
    Value *isBeyondAxes(IRBuilderBase &build, ArrayRef<Value *> inputs) const
    {
        Value *any = build.getFalse();
        for (auto [axis, input] : zip(axes, inputs))
            if (axis.bits < input->getType()->getIntegerBitWidth())
                any = build.CreateOr(build.CreateICmpUGE(axis.placeOf(build, input),
                                                         build.getInt64(uint64_t(1) << axis.bits)),
                                     any);
        return any;
    }

    void store(IRBuilderBase &build, ArrayRef<Value *> inputs, Value *memory) const
    {
        SmallVector<Value *> values(inputs.drop_front(axes.size()));
        Value *index = nullptr;
        unsigned shift = 0;
        for (auto [axis, input] : zip(axes, inputs)) {
            Value *place = axis.placeOf(build, input);
            index = index ? build.CreateOr(index, build.CreateShl(place, shift)) : place;
            shift += axis.bits;
        }
        if (index)
            values.insert(values.begin(), index);
        Words::store(build, values, memory);
    }

    SmallVector<Value *> load(IRBuilderBase &build, ArrayRef<Type *> types, Value *memory) const
    {
        SmallVector<Value *> values = Words::load(build, stored(types, axes.size()), memory),
                             inputs;
        unsigned shift = 0;
        for (auto [axis, type] : zip(axes, types)) {
            inputs.push_back(axis.numberAt(build, build.CreateLShr(values[0], shift), type));
            shift += axis.bits;
        }
        append_range(inputs, drop_begin(values, !axes.empty()));
        return inputs;
    }

  private:
    Axes axes;

    static SmallVector<Type *> stored(ArrayRef<Type *> types, size_t indexed)
    {
        SmallVector<Type *> all(types.drop_front(indexed));
        if (indexed)
            all.insert(all.begin(), Type::getInt64Ty(types[0]->getContext()));
        return all;
    }
};

} // namespace memo

#endif
