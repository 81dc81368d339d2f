/* Tells whether a profile was made from this code. Names of locals and line numbers do not count.
 */
#ifndef MEMO_PASS_REGIONS_CHECKSUM_H
#define MEMO_PASS_REGIONS_CHECKSUM_H

#include "impls/pass/regions/candidates.h"

namespace memo
{

class Checksums
{
  public:
    Checksums(const Versions &itsVersions, EffectsOf &itsEffectsOf)
        : versions(itsVersions), effectsOf(itsEffectsOf)
    {
    }

    /* What is a candidate also depends on the rest of the file, and on the flags. */
    std::string of(const Host &host)
    {
        std::string text = ofCode(host.version);
        for (const Candidate &candidate : host.candidates)
            text +=
                " " + candidate.kind + candidate.inputs + std::to_string(candidate.members.size());
        return digest(text + std::to_string(host.sites.size()));
    }

  private:
    const Versions &versions;
    EffectsOf &effectsOf;
    DenseMap<const Version *, std::string> known;

    static std::string digest(StringRef text)
    {
        return utohexstr(xxh3_64bits(text), true, 16);
    }

    static void spell(raw_ostream &text, const Constant &constant)
    {
        if (auto *global = dyn_cast<GlobalValue>(&constant))
            text << (global->hasPrivateLinkage() ? "" : global->getName());
        else if (auto *number = dyn_cast<ConstantInt>(&constant))
            text << number->getValue();
        else if (auto *real = dyn_cast<ConstantFP>(&constant))
            text << real->getValue().bitcastToAPInt();
        else
            for (const Value *part : constant.operands())
                if (isa<Constant>(part))
                    spell(text, *cast<Constant>(part));
    }

    /* With the callees that a region may hold. None of those is recursive. */
    std::string ofCode(const Version &version)
    {
        if (auto found = known.find(&version); found != known.end())
            return found->second;
        DenseMap<const Value *, unsigned> numbers;
        std::string code;
        raw_string_ostream text(code);
        for (Instruction &instruction : instructions(*version.work)) {
            if (isa<DbgInfoIntrinsic>(instruction))
                continue;
            numbers.try_emplace(&instruction, numbers.size());
            text << ';' << instruction.getOpcode() << ' ' << instruction.getType()->getTypeID()
                 << ' ' << instruction.getType()->getScalarSizeInBits();
            if (auto *test = dyn_cast<CmpInst>(&instruction))
                text << ' ' << test->getPredicate();
            auto *call = dyn_cast<CallBase>(&instruction);
            Version *callee = call ? versions.reachedBy(*call) : nullptr;
            if (callee && !effectsOf.ofVersion(*callee).barrier)
                text << ofCode(*callee);
            for (Value *operand : instruction.operands()) {
                text << ',';
                if (auto *constant = dyn_cast<Constant>(operand))
                    spell(text, *constant);
                else
                    text << '%' << numbers.try_emplace(operand, numbers.size()).first->second;
            }
        }
        return known[&version] = digest(code);
    }
};

} // namespace memo

#endif
