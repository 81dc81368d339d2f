/*
 * What a region would gain, and with which table. At each execution that is R C - O, for its reuse
 * rate R, its cost C and the table's overhead O (Ding and Li, 2.2).
 */
#ifndef MEMO_PASS_REGIONS_VERDICT_H
#define MEMO_PASS_REGIONS_VERDICT_H

#include "impls/pass/regions/candidates.h"
#include "impls/pass/regions/index.h"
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
    Axes axes = {};                          /* of the others, if it has an array */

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

    /* `heldNs` is the time of the chosen regions within it. */
    Judge(const Candidate &itsCandidate, unsigned itsValueWords, const Figures &figures,
          const TableCosts &itsCosts, double cpuNs, double heldNs)
        : verdict{figures}, candidate(itsCandidate), wordsOfValue(itsValueWords), costs(itsCosts)
    {
        if (!figures.observed || !figures.executions) {
            verdict.rejection = "it ran seldom or never";
            return;
        }
        verdict.costNs = figures.totalNs / figures.executions / candidate.discount;
        verdict.costNs =
            std::clamp(heldNs / figures.executions, verdict.costNs, mostNoise * verdict.costNs);
        findSteadyInputs();
        std::optional<Verdict> array = withArray();
        keepSteadyInputsIfTheyPay();
        Verdict whole = withWholeTable();
        Verdict near = withTable("sized", nearEntries / 2, figures.nearHits / figures.observed);
        verdict = setting("MEMO_PASS_STRATEGY").empty() && figures.mostDistinct > nearEntries &&
                          near.gainNs > whole.gainNs
                      ? near
                      : whole;
        if (array && array->gainNs >= verdict.gainNs)
            verdict = *array;
        verdict.gainNs = std::min(verdict.gainNs, cpuNs);
        if (verdict.reuse * verdict.costNs <= margin * verdict.overheadNs)
            verdict.rejection = "reuse x cost is not clearly above the overhead";
    }

  private:
    /* A region runs alongside the code around it, so a hit saves less than a replay takes. */
    static constexpr double margin = 1.25;
    /* A region takes no less than its parts. Up to this factor, timings that say so are noise. */
    static constexpr double mostNoise = 2;
    static constexpr double nearEntries = 1024, mostEntries = 1 << 24, mostScatteredEntries = 4096;
    const Candidate &candidate;
    unsigned wordsOfValue;
    const TableCosts &costs;
    SmallVector<Type *> varying;

    /* The profile then has the bits of each input. */
    bool hasShortKey() const
    {
        return 64 * keyWords(candidate.type()) <= shortKeyBits &&
               none_of(candidate.type()->params(), [](Type *it) { return it->isAggregateType(); });
    }

    bool hasDenseKey() const
    {
        return varying.size() == 1 && varying[0]->isIntegerTy();
    }

    void findSteadyInputs()
    {
        constexpr unsigned mostSteadyWords = 7;
        ArrayRef<Type *> inputs = candidate.type()->params();
        Words layout(inputs);
        SmallVector<Type *> steady;
        verdict.steady.resize(inputs.size());
        if (candidate.slice && hasShortKey())
            for (auto [i, field] : enumerate(layout.fields))
                verdict.steady[i] = !(verdict.figures.variedBytes >> field.byte &
                                      maskTrailingOnes<uint64_t>(field.bytes));
        for (auto [i, type] : enumerate(inputs))
            (verdict.steady[i] ? steady : varying).push_back(type);
        if (Words(steady).count() > mostSteadyWords)
            dropSteadyInputs();
    }

    void dropSteadyInputs()
    {
        verdict.steady.reset();
        varying.assign(candidate.type()->param_begin(), candidate.type()->param_end());
    }

    /* They are worth a comparison of their own only if the key becomes shorter, or dense. */
    void keepSteadyInputsIfTheyPay()
    {
        if (Words(varying).count() == keyWords(candidate.type()) && !hasDenseKey())
            dropSteadyInputs();
    }

    /* The narrowest that holds all that the profile saw of an input. */
    Axis axisOf(const Words::Field &field) const
    {
        unsigned width = field.type->getIntegerBitWidth();
        unsigned plain = verdict.figures.oneBits.extractBits(width, 8 * field.byte).getActiveBits();
        unsigned withSign =
            verdict.figures.edgeBits.extractBits(width, 8 * field.byte).getActiveBits();
        return {std::max(std::min(plain, withSign), 1U), width > 1 && withSign < plain};
    }

    /* None unless all that varies is integers. The epoch of watched memory is no small one. */
    Axes profiledAxes() const
    {
        Axes axes;
        if (!candidate.slice || !hasShortKey() ||
            (!candidate.watched.empty() && !verdict.steady.back()) ||
            !all_of(varying,
                    [](Type *it) { return it->isIntegerTy() && it->getIntegerBitWidth() <= 64; }))
            return axes;
        Words layout(candidate.type()->params());
        for (auto [i, field] : enumerate(layout.fields))
            if (!verdict.steady[i])
                axes.push_back(axisOf(field));
        return axes;
    }

    /*
     * An array must be small, or spread over no more than a cache line a key. For inputs that were
     * not profiled each axis gets a bit to spare, and the last all that are left.
     */
    std::optional<Verdict> withArray() const
    {
        constexpr double smallBytes = 256 << 10, lineBytes = 64, mostBytes = 32 << 20;
        Axes axes = profiledAxes();
        if (axes.empty() || !setting("MEMO_PASS_STRATEGY").empty())
            return std::nullopt;
        unsigned bits = 0;
        for (auto [axis, type] : zip(MutableArrayRef(axes).drop_back(), varying))
            bits += axis.bits = std::min(axis.bits + 1, type->getIntegerBitWidth());
        Words value(candidate.type()->getReturnType());
        bool isNarrow = all_of(value.fields, [](auto &it) { return it.byte + it.bytes <= 4; });
        const Figures &figures = verdict.figures;
        double bytes = std::ldexp(isNarrow ? 4 : 8 * value.count(), int(bits + axes.back().bits));
        if (bytes > std::clamp(lineBytes * figures.mostDistinct, smallBytes, mostBytes))
            return std::nullopt;
        axes.back().bits = 64 - bits;
        double farNs = farNsAt(std::min(bytes, lineBytes * figures.mostDistinct));
        unsigned words = 1 + value.count();
        Verdict with =
            priced(figures.mostDistinct, 1 - figures.distinct / figures.observed,
                   atWords(words, std::min(costs.arrayHitNs, costs.hitNs), costs.longHitNs) + farNs,
                   atWords(words, costs.missNs, costs.longMissNs) + farNs);
        with.strategy = isNarrow ? "narrow_array" : "array";
        with.axes = axes;
        return with;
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

    static double atWords(unsigned words, double shortNs, double longNs)
    {
        return shortNs + std::max(longNs - shortNs, 0.0) * (words - 2) / 30;
    }

    /* A look-up in a table that has outgrown the nearer caches takes several times longer. */
    double farNsAt(double bytes) const
    {
        return costs.hitNs * (bytes > 8 << 20 ? 10 : bytes > 2 << 20 ? 3 : bytes > 512 << 10);
    }

    Verdict withTable(StringRef strategy, double entries, double reuse) const
    {
        unsigned words = Words(varying).count() + wordsOfValue;
        double farNs = farNsAt(8 * words * std::min(entries, verdict.figures.mostDistinct));
        /* The costs are those of `sized`. `adaptive` has a log and an index to keep. */
        bool isAdaptive = strategy == "adaptive";
        double hitNs = atWords(words, costs.hitNs, costs.longHitNs) +
                       (isAdaptive ? costs.hitNs / 2 : 0) + farNs;
        double missNs = atWords(words, costs.missNs, costs.longMissNs) * (isAdaptive ? 3 : 1) +
                        farNs + (farNs ? costs.hitNs : 0);
        Verdict with = priced(entries, reuse, hitNs, missNs);
        with.strategy = strategy;
        return with;
    }

    Verdict priced(double entries, double reuse, double hitNs, double missNs) const
    {
        Verdict with = verdict;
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
