/* How values of any plain type lie in the 64-bit words of a key or a result. */
#ifndef MEMO_PASS_WORDS_H
#define MEMO_PASS_WORDS_H

#include "impls/pass/llvm.h"

namespace memo
{

constexpr unsigned mostWords = 64; /* MEMO_MAX_WORDS */

inline unsigned memberCount(Type *aggregate)
{
    return aggregate->isStructTy() ? aggregate->getStructNumElements()
                                   : aggregate->getArrayNumElements();
}

/* Numbers, and vectors, structs and arrays of them: no address. */
inline bool isPlain(Type *type)
{
    if (type->isAggregateType())
        return memberCount(type) <= 8 * mostWords && all_of(type->subtypes(), isPlain);
    return !type->isScalableTy() && (type->isIntOrIntVectorTy() || type->isFPOrFPVectorTy());
}

inline bool isPlain(FunctionType *type)
{
    return !type->isVarArg() && isPlain(type->getReturnType()) &&
           all_of(type->params(), [](Type *parameter) { return isPlain(parameter); });
}

/* Small numbers share a word, and none straddles one that it need not. Padding has no place. */
class Words
{
  public:
    struct Field {
        Type *type;
        unsigned byte, bytes;
    };
    SmallVector<Field> fields;

    unsigned firstApart = 0; /* the word at which the last `apart` types begin, or count() */

    explicit Words(ArrayRef<Type *> types, unsigned apart = 0)
    {
        for (Type *type : types.drop_back(apart))
            place(type);
        firstApart = count();
        end = apart ? 8 * firstApart : end;
        for (Type *type : types.take_back(apart))
            place(type);
    }

    /* A function of nothing still has a key. */
    unsigned count() const
    {
        return std::max(1U, (end + 7) / 8);
    }

    /* Undefined bits are given some value, so that the key and the computation see the same. */
    SmallVector<Value *> pack(IRBuilderBase &build, ArrayRef<Value *> values) const
    {
        SmallVector<Value *> numbers, words(count(), build.getInt64(0));
        for (Value *value : values)
            takeApart(build, value, numbers);
        for (auto [field, number] : zip(fields, numbers)) {
            Value *bits = build.CreateBitCast(build.CreateFreeze(number), bitsOf(field.type));
            for (unsigned at = 0; at < field.bytes; at += 8) {
                Value *part =
                    build.CreateZExtOrTrunc(build.CreateLShr(bits, 8 * at), words[0]->getType());
                Value *&word = words[(field.byte + at) / 8];
                word = build.CreateOr(word, build.CreateShl(part, 8 * (field.byte % 8)));
            }
        }
        return words;
    }

    void store(IRBuilderBase &build, ArrayRef<Value *> values, Value *memory) const
    {
        unsigned at = 0;
        for (Value *word : pack(build, values))
            build.CreateStore(word,
                              build.CreateConstInBoundsGEP1_32(word->getType(), memory, at++));
    }

    SmallVector<Value *> load(IRBuilderBase &build, ArrayRef<Type *> types, Value *memory) const
    {
        const Field *next = fields.begin();
        SmallVector<Value *> values;
        for (Type *type : types)
            values.push_back(putTogether(build, type, memory, next));
        return values;
    }

    static void takeApart(IRBuilderBase &build, Value *value, SmallVectorImpl<Value *> &numbers)
    {
        if (!value->getType()->isAggregateType())
            return numbers.push_back(value);
        for (unsigned i = 0; i < memberCount(value->getType()); i++)
            takeApart(build, build.CreateExtractValue(value, i), numbers);
    }

  private:
    unsigned end = 0; /* in bytes */

    static IntegerType *bitsOf(Type *type)
    {
        return IntegerType::get(type->getContext(), type->getPrimitiveSizeInBits());
    }

    void place(Type *type)
    {
        if (type->isAggregateType()) {
            for (unsigned i = 0; i < memberCount(type); i++)
                place(ExtractValueInst::getIndexedType(type, i));
            return;
        }
        unsigned bytes = divideCeil(bitsOf(type)->getBitWidth(), 8);
        if (end % 8 + bytes > 8)
            end = alignTo(end, 8);
        fields.push_back({type, end, bytes});
        end += bytes;
    }

    static Value *putTogether(IRBuilderBase &build, Type *type, Value *memory, const Field *&next)
    {
        if (type->isAggregateType()) {
            Value *whole = PoisonValue::get(type);
            for (unsigned i = 0; i < memberCount(type); i++) {
                Type *member = ExtractValueInst::getIndexedType(type, i);
                whole = build.CreateInsertValue(whole, putTogether(build, member, memory, next), i);
            }
            return whole;
        }
        const Field &field = *next++;
        Type *wordType = build.getInt64Ty();
        Value *bits = ConstantInt::get(bitsOf(type), 0);
        for (unsigned at = 0; at < field.bytes; at += 8) {
            Value *word = build.CreateLoad(wordType, build.CreateConstInBoundsGEP1_32(
                                                         wordType, memory, (field.byte + at) / 8));
            Value *part = build.CreateZExtOrTrunc(build.CreateLShr(word, 8 * (field.byte % 8)),
                                                  bits->getType());
            bits = build.CreateOr(bits, build.CreateShl(part, 8 * at));
        }
        return build.CreateBitCast(bits, type);
    }
};

inline unsigned keyWords(FunctionType *type)
{
    return Words(type->params()).count();
}

inline unsigned valueWords(FunctionType *type)
{
    return Words(type->getReturnType()).count();
}

} // namespace memo

#endif
