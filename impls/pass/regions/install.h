/* -fmemo-profile-use: makes units of a function's chosen regions, and calls them in their place. */
#ifndef MEMO_PASS_REGIONS_INSTALL_H
#define MEMO_PASS_REGIONS_INSTALL_H

#include "impls/pass/regions/selection.h"

namespace memo
{

class Installer
{
  public:
    Installer(Workshop &itsShop, Versions &itsVersions, PrivateMemory &itsMemory,
              const Selection &itsSelection)
        : shop(itsShop), versions(itsVersions), memory(itsMemory), selection(itsSelection)
    {
    }

    void install(Host &host)
    {
        std::vector<Table> tables;
        for (Candidate &candidate : host.candidates) {
            const Verdict &verdict = verdictOn(candidate);
            if (selection.chooses(candidate))
                tableFor(candidate, tables).push_back(&candidate);
            else
                remarkMissed(candidate.subject,
                             {candidate.kind + "; " + verdict.rejection +
                              (verdict.figures.observed ? "; " : "") + verdict.inWords()});
        }
        for (const Table &table : tables)
            for (Candidate *candidate : table) {
                remarkMemoized(candidate->subject, describe(host, *candidate, table));
                placeMarker(*candidate, *host.version.work);
                if (candidate->slice)
                    dropLifetimes(*candidate->slice);
            }
        for (const Table &table : tables)
            for (Candidate *candidate : table)
                callInstead(*candidate, makeUnit(*candidate, table));
        if (tables.empty())
            return;
        for (CallBase *call : callsIn(*host.version.work))
            if (call->isLifetimeStartOrEnd() && isa<PoisonValue>(call->getArgOperand(1)))
                call->eraseFromParent();
        host.version.isChanged = true;
        shop.changed(*host.version.work);
    }

  private:
    using Table = SmallVector<Candidate *>;
    Workshop &shop;
    Versions &versions;
    PrivateMemory &memory;
    const Selection &selection;

    const Verdict &verdictOn(const Candidate &candidate) const
    {
        return selection.verdicts.find(&candidate)->second;
    }

    /* An array holds no keys, so there is nothing to share. */
    Table &tableFor(const Candidate &candidate, std::vector<Table> &tables) const
    {
        for (Table &table : tables)
            if (verdictOn(candidate).axes.empty() && verdictOn(table).axes.empty() &&
                mayJoin(candidate, table))
                return table;
        return tables.emplace_back();
    }

    static std::string nameOf(const Table &table)
    {
        std::string name = table[0]->subject.name;
        for (Candidate *member : drop_begin(table))
            name += "+" + StringRef(member->subject.name).rsplit('#').second.str();
        return name;
    }

    /* That of the region with the most keys. */
    const Verdict &verdictOn(const Table &table) const
    {
        return verdictOn(**max_element(table, [&](Candidate *a, Candidate *b) {
            return verdictOn(*a).entries < verdictOn(*b).entries;
        }));
    }

    std::string describe(const Host &host, const Candidate &candidate, const Table &table) const
    {
        std::string text = candidate.kind + "; " + shapeInWords(candidate.type());
        if (size_t fixed = count_if(host.version.constants, [](Constant *it) { return it; }))
            text += ", specialised for " + counted(fixed, "constant argument");
        for (GlobalVariable *global : candidate.watched)
            text += ", until a store to '" + variableName(*global) + "'";
        if (unsigned steady = verdictOn(table).steady.count())
            text += ", with " + counted(steady, "steady input");
        text += "; " + verdictOn(candidate).inWords() + "; " + verdictOn(table).strategy.str() +
                " table for " + counted(verdictOn(table).entries, "key");
        return table.size() == 1 ? text : text + ", merged as '" + nameOf(table) + "'";
    }

    Unit makeUnit(Candidate &candidate, const Table &table)
    {
        const Verdict &verdict = verdictOn(table);
        candidate.lifter().moveToEnd(verdict.steady);
        Function &core = candidate.lifter().release();
        Function *self = candidate.recursion ? candidate.recursion->self : nullptr;
        Unit unit = newUnit(core, nameOf(table), unsigned(dearestPath(shop, core)), true, self);
        core.addFnAttr("memo-strategy", verdict.strategy);
        core.addFnAttr("memo-entries", std::to_string(verdict.entries));
        core.addFnAttr("memo-break-even", std::to_string(verdict.breakEvenHits));
        core.addFnAttr("memo-steady", std::to_string(verdict.steady.count()));
        if (!verdict.axes.empty())
            setAxes(core, verdict.axes);
        if (table.size() > 1)
            core.addFnAttr("memo-merged", std::to_string(numberOf(table)));
        if (self)
            tieRecursion(unit, *self, branchesOut(shop, core, *self));
        /* Stores to what the core reads must stay on their side of the call. */
        if (!candidate.watched.empty()) {
            core.addFnAttr("memo-watches");
            unit.placeholder->removeFnAttr(Attribute::NoCallback);
            unit.placeholder->setMemoryEffects(unit.placeholder->getMemoryEffects() |
                                               MemoryEffects::readOnly());
        }
        return unit;
    }

    /* A number for each merged table of the module. */
    unsigned numberOf(const Table &table)
    {
        return mergedTables.try_emplace(table[0], mergedTables.size() + 1).first->second;
    }

    DenseMap<const Candidate *, unsigned> mergedTables;

    void callInstead(Candidate &candidate, const Unit &unit)
    {
        Instruction &marker = *candidate.marker;
        BasicBlock *before = marker.getParent(), *after = before->splitBasicBlock(&marker);
        Instruction &at = *before->getTerminator();
        at.setDebugLoc(marker.getDebugLoc());
        Caller caller = callerOf(candidate, at, memory);
        if (candidate.recursion) {
            Value *result = caller.emit(at, *unit.placeholder, after);
            BuilderAt(at).CreateRet(result);
            at.eraseFromParent();
            marker.eraseFromParent();
            if (!caller.isGuarded)
                for (Instruction *member : candidate.members)
                    versions.forget(*member);
            EliminateUnreachableBlocks(*before->getParent());
            return;
        }
        BasicBlock *fallback = BasicBlock::Create(at.getContext(), "", after->getParent(), after);
        Value *results = caller.emit(at, *unit.placeholder, fallback);
        if (caller.isGuarded)
            results = addFallback(candidate, *fallback, at, results);
        else
            fallback->eraseFromParent();
        replaceSlice(*candidate.slice, candidate.outputs, results, marker, versions);
        marker.eraseFromParent();
    }

    static Value *addFallback(Candidate &candidate, BasicBlock &fallback, Instruction &joining,
                              Value *results)
    {
        IRBuilder<> build(&fallback);
        build.SetCurrentDebugLocation(joining.getDebugLoc());
        SmallVector<Value *> arguments(candidate.arguments.begin(), candidate.arguments.end());
        Value *plain = build.CreateCall(candidate.body, arguments);
        build.CreateBr(candidate.marker->getParent());
        if (!results)
            return nullptr;
        PHINode *merged = BuilderAt(*candidate.marker).CreatePHI(results->getType(), 2);
        merged->addIncoming(results, joining.getParent());
        merged->addIncoming(plain, &fallback);
        return merged;
    }
};

} // namespace memo

#endif
