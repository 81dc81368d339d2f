/*
 * What a region would gain, and with which table. At each execution that is R C - O, for its reuse
 * rate R, its cost C and the table's overhead O (Ding and Li, 2.2).
 */
#ifndef MEMO_PASS_REGIONS_VERDICT_H
#define MEMO_PASS_REGIONS_VERDICT_H

#include "impls/pass/regions/candidates.h"
#include "impls/pass/regions/profile.h"

namespace memo
{

struct Verdict {
    Figures figures;
    double reuse = 0, costNs = 0, overheadNs = 0;
    double gainNs = 0;          /* over the whole profile */
    std::string rejection = {}; /* empty if it is chosen */

    StringRef strategy = {};
    unsigned entries = 0, breakEvenHits = 0; /* as in struct memo_config */
    BitVector steady = {};                   /* the inputs that never changed */

    std::string inWords() const
    {
        if (!figures.observed)
            return "";
        return formatv("{0:F0} executions, {1:F0} distinct of {2:F0} seen, {3:F0} collisions, "
                       "reuse {4:P1}, cost {5:F1} ns, overhead {6:F1} ns",
                       figures.executions, figures.distinct, figures.observed, figures.collisions,
                       reuse, costNs, overheadNs);
    }
};

/* Regions with the same inputs share a table (Ding and Li, 2.5), while its entries stay short. */
inline bool mayJoin(const Candidate &candidate, ArrayRef<Candidate *> table)
{
    constexpr unsigned mostMergedWords = 16;
    unsigned words = 1 + valueWords(candidate.type());
    for (Candidate *member : table)
        words += valueWords(member->type());
    return candidate.slice && table[0]->slice && table[0]->inputs == candidate.inputs &&
           table[0]->watched == candidate.watched &&
           table[0]->type()->params() == candidate.type()->params() && words <= mostMergedWords;
}

/* The words of its table's value, if the other regions that could join it are chosen too. */
inline unsigned mergedValueWords(Candidate &candidate, Host &host)
{
    SmallVector<Candidate *> table = {&candidate};
    unsigned words = valueWords(candidate.type());
    for (Candidate &other : host.candidates) {
        auto overlaps = [&](Candidate *member) {
            return any_of(other.members, [&](auto *it) { return member->members.contains(it); });
        };
        if (&other != &candidate && mayJoin(other, table) && none_of(table, overlaps)) {
            table.push_back(&other);
            words += valueWords(other.type());
        }
    }
    return words + (table.size() > 1);
}

class Judge
{
  public:
    Verdict verdict;

    Judge(const Candidate &itsCandidate, unsigned itsValueWords, const Figures &figures,
          const TableCosts &itsCosts, double cpuNs)
        : verdict{figures}, candidate(itsCandidate), wordsOfValue(itsValueWords), costs(itsCosts)
    {
        if (!figures.observed || !figures.executions) {
            verdict.rejection = "it ran seldom or never";
            return;
        }
        verdict.costNs = figures.totalNs / figures.executions / candidate.discount;
        findSteadyInputs();
        Verdict whole = withWholeTable();
        Verdict near = withTable("sized", nearEntries / 2, figures.nearHits / figures.observed);
        verdict = setting("MEMO_PASS_STRATEGY").empty() && figures.mostDistinct > nearEntries &&
                          near.gainNs > whole.gainNs
                      ? near
                      : whole;
        verdict.gainNs = std::min(verdict.gainNs, cpuNs);
        if (verdict.reuse * verdict.costNs <= margin * verdict.overheadNs)
            verdict.rejection = "reuse x cost is not clearly above the overhead";
    }

  private:
    /* A region runs alongside the code around it, so a hit saves less than a replay takes. */
    static constexpr double margin = 1.25;
    static constexpr double nearEntries = 1024, mostEntries = 1 << 24, mostScatteredEntries = 4096;
    const Candidate &candidate;
    unsigned wordsOfValue;
    const TableCosts &costs;
    SmallVector<Type *> varying;

    bool hasDenseKey() const
    {
        return varying.size() == 1 && varying[0]->isIntegerTy();
    }

    /* They are worth a comparison of their own only if the key becomes shorter, or dense. */
    void findSteadyInputs()
    {
        constexpr unsigned mostProfiledWords = 8, mostSteadyWords = 7;
        ArrayRef<Type *> inputs = candidate.type()->params();
        Words layout(inputs);
        SmallVector<Type *> steady;
        verdict.steady.resize(inputs.size());
        if (candidate.slice && layout.count() <= mostProfiledWords &&
            none_of(inputs, [](Type *type) { return type->isAggregateType(); }))
            for (auto [i, field] : enumerate(layout.fields))
                verdict.steady[i] = !(verdict.figures.variedBytes >> field.byte &
                                      maskTrailingOnes<uint64_t>(field.bytes));
        for (auto [i, type] : enumerate(inputs))
            (verdict.steady[i] ? steady : varying).push_back(type);
        if ((Words(varying).count() == layout.count() && !hasDenseKey()) ||
            Words(steady).count() > mostSteadyWords) {
            verdict.steady.reset();
            varying.assign(inputs.begin(), inputs.end());
        }
    }

    /* `adaptive` is for large sets of keys, which it can follow in their order. */
    Verdict withWholeTable() const
    {
        const Figures &figures = verdict.figures;
        bool isDense = hasDenseKey();
        StringRef strategy = setting("MEMO_PASS_STRATEGY");
        if (strategy.empty())
            strategy = candidate.slice && (isDense || figures.mostDistinct <= mostScatteredEntries)
                           ? "sized"
                           : "adaptive";
        bool collides = strategy == "direct" || strategy == "sized";
        /* A small table can afford to be sparse, and then has few collisions. */
        double keys = std::max(figures.mostDistinct, 1.0);
        double room =
            !collides || isDense ? 1 : std::clamp(mostScatteredEntries / keys, 2.0, 2 + keys / 8);
        double lost = figures.distinct + (collides && !isDense ? figures.collisions / room : 0);
        return withTable(strategy, room * figures.mostDistinct, 1 - lost / figures.observed);
    }

    /* A look-up in a table that has outgrown the nearer caches takes several times longer. */
    Verdict withTable(StringRef strategy, double entries, double reuse) const
    {
        unsigned words = Words(varying).count() + wordsOfValue;
        auto atWords = [&](double shortNs, double longNs) {
            return shortNs + std::max(longNs - shortNs, 0.0) * (words - 2) / 30;
        };
        double bytes = 8 * words * std::min(entries, verdict.figures.mostDistinct);
        double farNs = costs.hitNs * (bytes > 8 << 20     ? 10
                                      : bytes > 2 << 20   ? 3
                                      : bytes > 512 << 10 ? 1
                                                          : 0);
        /* The costs are those of `sized`. `adaptive` has a log and an index to keep. */
        bool isAdaptive = strategy == "adaptive";
        double hitNs =
            atWords(costs.hitNs, costs.longHitNs) + (isAdaptive ? costs.hitNs / 2 : 0) + farNs;
        double missNs = atWords(costs.missNs, costs.longMissNs) * (isAdaptive ? 3 : 1) + farNs +
                        (farNs ? costs.hitNs : 0);
        Verdict with = verdict;
        with.strategy = strategy;
        with.entries = unsigned(std::clamp(entries, 1.0, mostEntries));
        with.breakEvenHits =
            unsigned(std::clamp(256 * missNs / std::max(with.costNs - hitNs, 0.1), 1.0, 65536.0));
        with.reuse = std::clamp(reuse, 0.0, 1.0);
        with.overheadNs = with.reuse * hitNs + (1 - with.reuse) * missNs;
        with.gainNs = (with.reuse * with.costNs - with.overheadNs) * with.figures.executions;
        return with;
    }
};

} // namespace memo

#endif
